// What a release promises. surface.txt may gain lines, and must never lose one.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { reportPage } from "#drawing";
import { folderWith, jaguar, root } from "../support/cli.js";

const read = (...path) => readFileSync(join(root, ...path), "utf8");
const QUERY = "examples/cycle/query.cq";
const DATA = ["--data", "examples/cycle"];
const PINNED = read("test/release/surface.txt").trimEnd().split("\n");
const SAVED_REPORT = JSON.parse(read("test/fixtures/report-v1.json"));

function assertPinned(kind, found) {
  const pinned = PINNED.filter((line) => line.startsWith(`${kind} `));
  assert.equal([...new Set(found.map((line) => `${kind} ${line}`))].sort(), pinned.sort());
}

const entryPoints = Object.entries(JSON.parse(read("package.json")).exports).filter(([, { types }]) => types);
const exported = entryPoints.flatMap(([path, { types }]) =>
  [...read(types).matchAll(/^export (?:(?:type )?\{([^}]*)\}|declare \w+ (\w+))/gm)]
    .flatMap(([, list, single]) => single ?? list.match(/\w+(?: as \w+)?/g))
    .map((written) => written.split(" as "))
    .map(([declared, name = declared]) => ({ entryPoint: join("jaguar-cq", path), name, declared })),
);

test("the exports are the pinned ones", () => {
  assertPinned(
    "export",
    exported.map(({ entryPoint, name }) => `${entryPoint} ${name}`),
  );
});

test("every export has a doc comment", () => {
  const declarations = readdirSync(join(root, "dist/types"), { recursive: true })
    .filter((file) => file.endsWith(".d.ts"))
    .map((file) => read("dist/types", file))
    .join("\n");
  const isDocumented = ({ declared }) => new RegExp(`\\*/\\nexport (declare )?\\w+ ${declared}\\b`).test(declarations);
  assert.equal(
    exported.filter((found) => !isDocumented(found)),
    [],
  );
});

test("the commands and flags are the pinned ones, and each is in the manual", () => {
  const commands = [...jaguar(["--help"]).stdout.matchAll(/^ {2}(?!help)([a-z]+) /gm)].map(([, name]) => name);
  const flags = commands.flatMap((name) =>
    [...jaguar([name, "--help"]).stdout.matchAll(/^ {2}(--[a-z-]+)/gm)].map(([, flag]) => [name, flag]),
  );
  assertPinned("command", [...commands, ...flags.map((words) => words.join(" "))]);

  const manual = readdirSync(join(root, "docs")).flatMap((page) => (page.endsWith(".md") ? read("docs", page) : []));
  assert.equal(
    flags.filter(([, flag]) => !manual.some((page) => page.includes(flag))),
    [],
  );
});

/** The path of every field. The items of a list, and the calls of a trace, share theirs. */
function fieldsOf(value, path) {
  if (Array.isArray(value)) return value.flatMap((item) => fieldsOf(item, path.replace(/\.children$/, "")));
  if (value === null || typeof value !== "object") return [];
  return Object.entries(value).flatMap(([key, inner]) => [`${path}.${key}`, ...fieldsOf(inner, `${path}.${key}`)]);
}

function freshReport() {
  const file = join(folderWith(), "report.json");
  jaguar(["run", QUERY, ...DATA, "--algorithm", "paper", "--report", file]);
  return JSON.parse(readFileSync(file, "utf8"));
}

test("the JSON fields are the pinned ones", () => {
  const printed = (...args) => fieldsOf(JSON.parse(jaguar(args).stdout), args[0]);
  assertPinned("field", [
    ...printed("width", QUERY, ...DATA, "--json"),
    ...printed("width", "SELECT r.a FROM r UNION SELECT s.a FROM s", "--only", "subw,emb,omega-subw", "--json"),
    ...printed("width", "Q(x) :- R(x). size(R) <= N^$t.", "--vary", "t=0..1", "--only", "subw,omega-subw", "--json"),
    ...printed("predict", QUERY, ...DATA, "--json"),
    ...printed("decompose", QUERY, "--format", "json"),
    ...printed("compare", QUERY, ...DATA, "--run", "--json"),
    ...fieldsOf(freshReport(), "report"),
    ...printed("plan", QUERY, ...DATA, "--format", "json"),
  ]);
});

test("a saved report of format 1 has no field that today's lack, and still opens as a page", () => {
  const today = fieldsOf(freshReport(), "report");
  assert.is(SAVED_REPORT.formatVersion, 1);
  assert.equal(
    fieldsOf(SAVED_REPORT, "report").filter((field) => !today.includes(field)),
    [],
  );
  const page = reportPage(SAVED_REPORT);
  for (const text of ["R(x, y)", "17", "heavy"]) assert.match(page, text);
});

test.run();
