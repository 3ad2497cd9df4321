// Runs the samples of the README and the docs. docs/architecture.md says how to write one.
import { spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { transformSync } from "esbuild";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { duckdb } from "./stores/engines.js";
import { command, folderWith, root } from "./support/cli.js";

const GRAPH = "CREATE TABLE E (a INTEGER, b INTEGER); INSERT INTO E VALUES (1, 2), (2, 3), (3, 1)";

const inFolder = (folder, pattern) =>
  readdirSync(join(root, folder), { recursive: true })
    .filter((file) => pattern.test(file))
    .map((file) => join(folder, file));
const pages = ["README.md", ...inFolder("docs", /\.md$/), ...inFolder("examples", /\.md$/)];
const textOf = (page) => readFileSync(join(root, page), "utf8");

/** A folder with the examples, where `jaguar` and `jaguar-cq` are installed. */
function project() {
  const folder = folderWith();
  writeFileSync(join(folder, "jaguar.sh"), `jaguar() { "${process.execPath}" "${command}" "$@"; }\n`);
  cpSync(join(root, "examples"), join(folder, "examples"), { recursive: true });
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(root, join(folder, "node_modules/jaguar-cq"));
  symlinkSync(join(root, "node_modules/graphology"), join(folder, "node_modules/graphology"));
  return folder;
}

/** `…` stands for any text, and a line of it for any lines. */
function assertShown(actual, shown, what) {
  const literal = (text) => text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
  const lines = shown.split("\n").slice(0, -1);
  const pattern = lines.map((line) => (line === "…" ? "(?:.*\n)*" : `${literal(line).replaceAll("…", ".*")} *\n`));
  assert.ok(
    new RegExp(`^${pattern.join("")}$`).test(actual),
    `${what}\nprinted\n${actual}\nbut the page shows\n${shown}`,
  );
}

function checkConsole(block, cwd) {
  for (const [, line, shown] of block.matchAll(/^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)/gm)) {
    const { stdout, stderr } = spawnSync("bash", ["-c", `. ./jaguar.sh; ${line}`], { cwd, encoding: "utf8" });
    assertShown(stdout + stderr, shown, line);
  }
}

function checkProgram(source, shown, cwd) {
  writeFileSync(join(cwd, "sample.mjs"), transformSync(source, { loader: "ts" }).code);
  const { stdout, stderr, status } = spawnSync(process.execPath, ["sample.mjs"], { cwd, encoding: "utf8" });
  assert.is(status, 0, stderr);
  assertShown(stdout, shown, source);
}

for (const page of pages) {
  const blocks = [...textOf(page).matchAll(/^```(\w*)\n([\s\S]*?)^```$/gm)].map(([, kind, body]) => ({ kind, body }));
  if (!blocks.some(({ kind }) => kind === "console" || kind === "ts")) continue;
  const needsGraph = textOf(page).includes("graph.duckdb");
  (needsGraph ? duckdb.only(test) : test)(`the samples of ${page} print what it shows`, async () => {
    const cwd = project();
    if (needsGraph) await duckdb.change(`duckdb:${join(cwd, "graph.duckdb")}`, GRAPH);
    for (const [at, { kind, body }] of blocks.entries()) {
      if (kind === "console") checkConsole(body, cwd);
      if (kind === "ts") checkProgram(body, blocks[at + 1]?.kind === "text" ? blocks[at + 1].body : "", cwd);
    }
  });
}

test("every link between pages leads to a file and a heading", () => {
  const slug = (heading) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\d _-]/gu, "")
      .replaceAll(" ", "-");
  const broken = pages.flatMap((page) =>
    [...textOf(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)].flatMap(([link, path, anchor]) => {
      const target = path ? join(dirname(page), path) : page;
      if (!existsSync(join(root, target))) return `${page}: ${link}`;
      const headings = anchor ? [...textOf(target).matchAll(/^#+ (.*)/gm)].map(([, heading]) => slug(heading)) : [];
      return !anchor || headings.includes(anchor) ? [] : `${page}: ${link}`;
    }),
  );
  assert.equal(broken, []);
});

test("every example is named on a page", () => {
  const everything = pages.map(textOf).join("\n");
  const examples = readdirSync(join(root, "examples")).filter((name) => name !== "README.md");
  assert.equal(
    examples.filter((name) => !everything.includes(`examples/${name}`)),
    [],
  );
});

test.run();
