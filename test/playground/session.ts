import { readFileSync } from "node:fs";
import * as assert from "uvu/assert";
import { when } from "../support/shared.js";
import { browserPath, launch, serve } from "./browser.js";

const MS_TO_WAIT = 60_000;

/**
 * Gives a way to register tests that each get a tab of their own and the playground's address.
 * Any console error, dialog or request to another origin fails the test.
 */
export function inBrowser(test) {
  let [server, browser] = [];
  test.after(() => Promise.all([browser?.close(), server?.stop()]));
  const register = when(browserPath, "no Chromium on PATH or in CHROMIUM", test);
  return (name, body, options = {}) =>
    register(name, async () => {
      server ??= await serve();
      browser ??= await launch();
      const context = await browser.newContext(options);
      context.setDefaultTimeout(MS_TO_WAIT);
      const faults = [];
      const isOwn = (url) => /^(?:blob|data|file):|^http:\/\/127\.0\.0\.1:/.test(url);
      context.on("console", (message) => /error|warning/.test(message.type()) && faults.push(message.text()));
      context.on("weberror", (error) => faults.push(String(error.error())));
      context.on("dialog", (dialog) => faults.push(`dialog: ${dialog.message()}`) && dialog.dismiss());
      context.on("request", (request) => isOwn(request.url()) || faults.push(`request: ${request.url()}`));
      try {
        await body(new Tab(await context.newPage(), server.url));
      } finally {
        await context.close();
      }
      assert.equal(faults, []);
    });
}

/** What a user does on the page. */
export class Tab {
  constructor(page, url) {
    Object.assign(this, { page, url });
  }

  async open(fields = {}) {
    await this.page.goto(`${this.url}#${new URLSearchParams(fields)}`);
    await this.status("done");
  }

  status(name) {
    return this.page.locator(`.widths[data-status=${name}]`).waitFor();
  }

  /** Does something that changes the query, and waits for the new analysis to reach a status. */
  async after(change, status = "done") {
    const hasBegun = await this.page.locator(".widths").evaluateHandle((widths) => {
      const begun = Promise.withResolvers();
      new MutationObserver(begun.resolve).observe(widths, { attributeFilter: ["data-status"] });
      return begun;
    });
    await change();
    await hasBegun.evaluate(({ promise }) => promise.then(() => true));
    await this.status(status);
  }

  get editor() {
    return this.page.getByRole("textbox", { name: "Query" });
  }

  /** Puts text in place of the query. */
  async enter(text, status) {
    await this.editor.press("ControlOrMeta+a");
    await this.after(() => this.page.keyboard.insertText(text), status);
  }

  press(name) {
    return this.page.getByRole("button", { name, exact: true }).click();
  }

  show(view) {
    return this.page.getByRole("tab", { name: view }).click();
  }

  /** One of the numbers in large type. */
  figure(name) {
    return this.page.locator(`.figures dt:text-is("${name}") + dd`).innerText();
  }

  async choose(files) {
    const chosen = Object.entries(files).map(([name, text]) => ({ name, mimeType: "", buffer: Buffer.from(text) }));
    await this.page.locator("input[type=file]").setInputFiles(chosen);
  }

  async drop(name, text) {
    const dataTransfer = await this.page.evaluateHandle(
      ([name, text]) => {
        const transfer = new DataTransfer();
        transfer.items.add(new File([text], name));
        return transfer;
      },
      [name, text],
    );
    await this.editor.dispatchEvent("drop", { dataTransfer });
  }

  /** Presses Run or Count, and gives the answers that are shown. */
  async run(button = "Run") {
    await this.press(button);
    await this.page.locator(".run[data-status=done]").waitFor();
    const rows = this.page.locator(".answers tbody tr");
    return rows.evaluateAll((all) => all.map(({ cells }) => [...cells].map((cell) => cell.textContent)));
  }

  async download(button) {
    const [download] = await Promise.all([this.page.waitForEvent("download"), this.press(button)]);
    return readFileSync(await download.path(), "utf8");
  }
}
