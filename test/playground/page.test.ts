import { once } from "node:events";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { folderWith, jaguar, root } from "../support/cli.js";
import { inBrowser, Tab } from "./session.js";

const browse = inBrowser(test);
const CYCLE = "Q(a, b, c, d) :- E(a, b), E(b, c), E(c, d), E(d, a).";
const HOSTILE = "<img src=x onerror=alert(1)>";
const VIEWS = ["Bounds", "Decompositions", "Worst case", "Proof", "Run", "Rewrite"];

/** A ring of 40 variables with chords. Its subw is far beyond what the solver can settle. */
const TANGLE = `Q() :- ${Array.from({ length: 40 }, (_, at) => `E(v${at}, v${(at + 1) % 40}), E(v${at}, v${(at * 7 + 3) % 40})`)}.`;

browse("the typed 4-cycle has subw 3/2, and constraints make it fall", async (tab) => {
  await tab.open({ q: "Q(a) :- R(a)." });
  assert.is(await tab.figure("subw"), "1");
  await tab.editor.press("ControlOrMeta+a");
  await tab.after(() => tab.page.keyboard.type(CYCLE));
  await tab.page.getByText("4 variables · 4 atoms").waitFor();
  await tab.status("done");
  assert.equal([await tab.figure("subw"), await tab.figure("fhw")], ["3/2", "2"]);
  await tab.after(() => tab.page.keyboard.insertText("\ndeg(b | a) <= N^(1/4). deg(d | c) <= N^(1/4)."));
  assert.is(await tab.figure("subw"), "5/4");
  assert.match(await tab.page.locator(".bar", { hasText: "subw, sizes alone" }).innerText(), "3/2");
});

browse("the slider moves along the curves, and the worst polymatroid and the widths follow", async (tab) => {
  const degrees = "deg(b | a) <= N^$t. deg(c | b) <= N^$t. deg(d | c) <= N^$t. deg(a | d) <= N^$t.";
  await tab.open({ q: `${CYCLE} ${degrees}` });
  const { page } = tab;
  await page.locator(".curves-view[data-status=done]").waitFor();
  assert.equal(await page.locator(".curves .chip").allInnerTexts(), ["0", "1/2", "1"]);
  await tab.after(() => page.getByRole("slider").fill("40"));
  await page.getByText("a bag that reaches 4/3").waitFor();
  assert.equal(await page.locator(".curve-legend b").allInnerTexts(), ["4/3", "4/3", "5/3", "2"]);
  assert.is(await tab.figure("subw"), "4/3");
  await tab.press("1");
  await page.getByText("a bag that reaches 3/2").waitFor();
  await page.getByLabel("t from").fill("-1");
  await page.keyboard.press("Enter");
  assert.match(await page.getByRole("alert").innerText(), "the exponent -1");
});

browse("a disjunctive rule shows its bound and its proof sequence, and does not run", async (tab) => {
  await tab.open({ q: "A(x, y, z) | B(y, z, w) :- R(x, y), S(y, z), T(z, w).", view: "proof" });
  assert.equal([await tab.figure("polymatroid"), await tab.figure("subw")], ["3/2", "–"]);
  assert.match(await tab.page.locator(".proof").innerText(), "by submodularity");
  await tab.show("Run");
  await tab.page.getByText("a disjunctive rule has no one set of answers").waitFor();
});

browse(
  "pasted SQL is rewritten for the chosen engine, with splits once there are tables, and can be copied",
  async (tab) => {
    const { page } = tab;
    const q = "SELECT COUNT(*) FROM e a, e b, e c, e d WHERE a.t = b.s AND b.t = c.s AND c.t = d.s AND d.t = a.s";
    const statement = page.getByLabel("Statement");
    await tab.open({ q, view: "rewrite" });
    await statement.getByText("count_by_").waitFor();
    await page.getByLabel("Dialect").selectOption("mysql");
    await statement.getByText("`e`").waitFor();
    await tab.press("Copy SQL");
    await page.getByRole("button", { name: "Copied" }).waitFor();
    assert.is(await page.evaluate(() => navigator.clipboard.readText()), await statement.textContent());

    await tab.drop("e.csv", `s,t\n${Array.from({ length: 2000 }, (_, at) => `0,${at + 1}\n${at + 1},0\n`).join("")}`);
    await page.getByRole("checkbox", { name: "header" }).waitFor();
    await tab.show("Rewrite");
    await statement.getByText("-- Split on").waitFor();
    await page.locator(".rewrite .box.heavy").first().waitFor();
  },
  { permissions: ["clipboard-read", "clipboard-write"] },
);

browse("an error is underlined at its place, and goes when it is mended", async (tab) => {
  await tab.open();
  await tab.enter("Q(a) :-\n  R(a, b) oops(b).", "failed");
  assert.match(await tab.page.getByRole("alert").innerText(), "line 2, column 11");
  assert.is(
    await tab.page
      .locator(".cm-lintRange-error")
      .allInnerTexts()
      .then((texts) => texts.join("")),
    "oops",
  );
  await tab.enter("Q(a) :- R(a, b).");
  assert.is(await tab.page.locator("[role=alert], .cm-lintRange-error").count(), 0);
});

browse("each example has its known width, a certificate that holds, and a worst case to run", async (tab) => {
  await tab.open();
  const known = { Triangle: "3/2", Boat: "2", "Loomis–Whitney": "4/3", "Projected path": "2", "SQL with keys": "1" };
  for (const title of await tab.page.locator("nav button").allInnerTexts()) {
    await tab.after(() => tab.press(title));
    await tab.show("Proof");
    await tab.page.getByText("Checked here in exact arithmetic").waitFor();
    const subw = await tab.figure("subw");
    if (title in known) assert.is(subw, known[title], title);
    const folder = folderWith({ "proof.json": await tab.download("Download certificate") });
    const { status, stdout } = jaguar(["verify", join(folder, "proof.json")]);
    assert.is(status, 0, title);
    assert.match(stdout, `verified: subw is ${subw}\n`);
    await tab.show("Run");
    await tab.press("Worst case");
    await tab.page
      .locator(".tables + p")
      .filter({ hasText: `subw is ${subw}.` })
      .waitFor();
    await tab.run("Count");
    assert.match(await tab.figure("answers"), /^[1-9]/, title);
    const remove = tab.page.getByRole("button", { name: "Remove" });
    for (let left = await remove.count(); left > 0; left--) await remove.first().click();
  }
});

browse("a dropped CSV gives the answers of nested loops, by each algorithm", async (tab) => {
  const edges = [
    [1, 2],
    [2, 3],
    [3, 4],
    [4, 1],
    [2, 1],
    [3, 5],
    [5, 1],
    [6, 7],
  ];
  const after = (from) => edges.filter(([start]) => start === from).map(([, end]) => end);
  const walks = edges.flatMap(([a, b]) => after(b).flatMap((c) => after(c).map((d) => [a, b, c, d])));
  const expected = walks.filter(([a, , , d]) => after(d).includes(a)).map(String);
  await tab.open({ q: CYCLE });
  await tab.drop("E.csv", `from,to\n${edges.join("\n")}\n`);
  for (const algorithm of ["jaguar", "paper", "single"]) {
    await tab.page.getByLabel("Algorithm").selectOption(algorithm);
    assert.equal((await tab.run()).map(String).sort(), expected.sort());
    assert.match(await tab.page.locator(".outcome").innerText(), algorithm);
  }
  assert.is(await tab.editor.innerText(), CYCLE);
});

browse("a bad file is named and costs no other, and one table can stand for many", async (tab) => {
  await tab.open({ view: "run" });
  await tab.choose({ "broken.json": "[[1, 2], [3", "edges.csv": "from,to\n1,2\n2,1\n" });
  assert.match(await tab.page.getByRole("alert").innerText(), "broken.json");
  await tab.press("Use as R, S, T, U");
  assert.equal((await tab.run()).map(String).sort(), ["1,2,1,2", "2,1,2,1"]);
});

browse("SQL takes its column names from the files", async (tab) => {
  await tab.open({ view: "run" });
  await tab.choose({ "person.csv": "name,city\nAda,Rome\nBo,Oslo\nCy,Rome\n" });
  await tab.page.getByText("3 rows").waitFor();
  await tab.enter("SELECT DISTINCT name FROM person WHERE city = 'Rome'");
  assert.equal((await tab.run()).sort(), [["Ada"], ["Cy"]]);
});

browse("the paper's star splits into a light and a heavy part, to be stepped through", async (tab) => {
  await tab.open({ view: "run" });
  await tab.press("The paper's star");
  await tab.page.getByLabel("Algorithm").selectOption("paper");
  await tab.run("Count");
  // Of two opposite pairs of variables, at least one is the hub twice.
  assert.is(await tab.figure("answers"), (2 * 500 ** 2 - 1).toLocaleString("en-US"));
  const story = tab.page.locator(".call");
  assert.match(await story.innerText(), /\bCall 1: split.*heavy: 500 tuples of 1 value/s);
  await tab.press("Next");
  assert.match(await story.innerText(), /Call 2.*on the light part/);
  await tab.page.locator(".box.heavy").first().click();
  assert.match(await story.innerText(), "on the heavy part");
});

browse("a generated worst case reaches the triangle's bound", async (tab) => {
  await tab.open({ q: "Q(a, b, c) :- R(a, b), S(b, c), T(c, a).", view: "run" });
  await tab.page.getByLabel("generate a database").fill("900");
  await tab.press("Worst case");
  assert.is((await tab.run()).length, 100);
  assert.is(await tab.figure("answers"), "27,000");
});

browse("a long solve is cancelled with its interval proved, and the page goes on", async (tab) => {
  await tab.open({ view: "proof" });
  await tab.enter(TANGLE, "working");
  await tab.page.locator(".figures dd").first().filter({ hasText: " to " }).waitFor();
  await tab.press("Cancel");
  await tab.status("cancelled");
  assert.match(await tab.figure("subw"), /^[\d.]+ to [\d.]+$/);
  await tab.enter(CYCLE);
  assert.is(await tab.figure("subw"), "3/2");
});

browse("a long run is cancelled", async (tab) => {
  await tab.open({ view: "run" });
  await tab.page.getByLabel("generate a database").fill("400000");
  await tab.press("The paper's star");
  await tab.page.getByLabel("Algorithm").selectOption("single");
  await tab.press("Count");
  await tab.press("Cancel");
  await tab.page.locator(".run[data-status=cancelled]").waitFor();
  assert.match(await tab.page.locator(".notice").first().innerText(), /stopped on request|cancelled/);
});

browse(
  "a copied link reopens the query and the view",
  async (tab) => {
    const text = "Q(é) :- R(é, b), S(b, c), T(c, é). % 100% & #1 + more";
    await tab.open();
    await tab.enter(text);
    await tab.show("Proof");
    await tab.press("Copy link");
    await tab.page.getByText("Copied").waitFor();
    const link = await tab.page.evaluate(() => navigator.clipboard.readText());
    await tab.page.waitForURL(link);
    const other = new Tab(await tab.page.context().newPage(), tab.url);
    await other.page.goto(link);
    await other.status("done");
    assert.is(await other.editor.innerText(), text);
    assert.match(await other.page.locator(".proof").innerText(), "subw is at most 3/2");
  },
  { permissions: ["clipboard-read", "clipboard-write"] },
);

browse("markup in names and values stays text in every view and in the report", async (tab) => {
  const name = `\`${HOSTILE}\``;
  const holdsNoImage = async () => assert.is(await tab.page.locator("main img:not(.cm-widgetBuffer)").count(), 0);
  await tab.open({ q: `Q(${name}, b) :- ${name}(${name}, b), ${name}(b, ${name}).`, view: "run" });
  await tab.choose({ [`${HOSTILE}.csv`]: `from,to\n${HOSTILE},${HOSTILE}\n` });
  await tab.page.getByRole("checkbox", { name: "header" }).waitFor();
  assert.equal(await tab.run(), [[HOSTILE, HOSTILE]]);
  for (const view of VIEWS) {
    await tab.show(view);
    await holdsNoImage();
  }
  await tab.show("Run");
  const report = join(folderWith(), "report.html");
  writeFileSync(report, await tab.download("Download report"));
  await tab.enter(`Q(${name}) :- R(a).`, "failed");
  assert.match(await tab.page.getByRole("alert").innerText(), HOSTILE);
  await holdsNoImage();
  await tab.page.goto(pathToFileURL(report).href);
  assert.match(await tab.page.locator(".query").innerText(), HOSTILE);
  await holdsNoImage();
});

browse("the static build works from a folder of a plain file host", async (tab) => {
  const host = createServer(({ url }, response) => {
    const name = url.replace("/some/folder/", "") || "index.html";
    const type = {
      html: "text/html",
      js: "text/javascript",
      css: "text/css",
      svg: "image/svg+xml",
      wasm: "application/wasm",
    };
    const file = join(root, "dist/playground", name);
    if (name.includes("/") || !existsSync(file)) response.writeHead(404).end();
    else response.writeHead(200, { "Content-Type": type[name.split(".").at(-1)] }).end(readFileSync(file));
  });
  await once(host.listen(0, "127.0.0.1"), "listening");
  try {
    tab.url = `http://127.0.0.1:${host.address().port}/some/folder/`;
    await tab.open();
    await tab.after(() => tab.press("Boat"));
    assert.is(await tab.figure("subw"), "2");
  } finally {
    host.close().closeAllConnections();
  }
});

browse("the keyboard leaves the editor and moves through the views", async (tab) => {
  await tab.open();
  await tab.editor.focus();
  const focused = () => tab.page.evaluate(() => document.activeElement.textContent);
  for (let presses = 0; presses < 6 && (await focused()) !== "Bounds"; presses++) await tab.page.keyboard.press("Tab");
  for (const view of [...VIEWS.slice(1), VIEWS[0]]) {
    await tab.page.keyboard.press("ArrowRight");
    await tab.page.getByRole("tabpanel", { name: view }).waitFor();
    assert.is(await focused(), view);
  }
});

browse(
  "no view of an 8-variable query is wider than a phone",
  async (tab) => {
    await tab.open({ view: "run" });
    await tab.after(() => tab.press("Boat"));
    await tab.press("The paper's star");
    await tab.run();
    for (const view of VIEWS) {
      await tab.show(view);
      const spill = await tab.page.locator("html").evaluate((html) => html.scrollWidth - html.clientWidth);
      assert.ok(spill <= 0, `${view} spills by ${spill} pixels`);
    }
  },
  { viewport: { width: 340, height: 700 }, colorScheme: "dark" },
);

browse(
  "SQL of several blocks shows each one's widths, and says what they leave out and why it cannot run",
  async (tab) => {
    const triangle = "SELECT r.a FROM r, s, t WHERE r.b = s.b AND s.c = t.c AND t.a = r.a";
    await tab.open({ q: `${triangle} UNION SELECT u.a + rank() OVER () FROM u`, view: "run" });
    await tab.page.getByText(/cannot be run: .*window/i).waitFor();
    const chips = tab.page.locator(".blocks button");
    const widths = [await tab.figure("subw")];
    await tab.after(() => chips.nth(1).click());
    assert.equal([...widths, await tab.figure("subw")], ["3/2", "1"]);
  },
);

browse("types, aggregates, negation, a parameter and a match combine, and a run can be predicted", async (tab) => {
  const q = "Q(a, count(*)) :- e(a, b, d), e(b, c, _), not e(c, a, _), d > $since.";
  await tab.open({ q, view: "run" });
  await tab.choose({ "e.csv": "s,t,day\n1,2,25/12/2023\n2,3,2/1/2024\n3,2,3/1/2024\n3,4,4/1/2024\n4,5,5/1/2024\n" });
  await tab.page.getByText("5 rows").waitFor();
  await tab.page.getByLabel("$since").fill("2024-01-01");
  assert.equal((await tab.run()).sort(), [
    ["2", "2"],
    ["3", "2"],
  ]);
  await tab.page.getByLabel("Match").selectOption("injective");
  assert.equal((await tab.run()).sort(), [
    ["2", "1"],
    ["3", "1"],
  ]);
  await tab.run("Predict");
  assert.match(await tab.page.getByLabel("Prediction").innerText(), /AGM/);
});

browse("emb meets subw on the 4-cycle, and omega-subw says that it needs a Boolean query", async (tab) => {
  await tab.open();
  assert.match(await tab.page.locator(".bar", { hasText: "emb" }).innerText(), "3/2");
  await tab.page.getByText(/ω-subw does not apply: .*Boolean/).waitFor();
});

test.run();
