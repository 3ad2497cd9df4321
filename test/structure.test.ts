// The direction of imports, between packages and inside them.
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { root } from "./support/cli.js";

const ORDER = [
  "hypergraph",
  "checker",
  "solver",
  "sql",
  "values",
  "planner",
  "forecast",
  "engine",
  "memory",
  "tables",
  "dialects",
  "stores",
  "rewrite",
  "drawing",
  "playground",
  "cli",
  "release",
  "bench",
];
const FOR_BROWSERS = [
  "hypergraph",
  "checker",
  "solver",
  "sql",
  "values",
  "planner",
  "forecast",
  "engine",
  "memory",
  "dialects",
  "rewrite",
  "drawing",
  "playground",
];

const files = readdirSync(join(root, "packages")).flatMap((owner) =>
  readdirSync(join(root, "packages", owner, "src"), { recursive: true })
    .filter((file) => /\.tsx?$/.test(file))
    .map((file) => join(owner, "src", file)),
);
const imports = files.flatMap((file) => {
  const source = readFileSync(join(root, "packages", file), "utf8");
  const found = source.matchAll(/^(?:import|export)\s[^;]*?"([^"]+)";$|\bimport\("([^"]+)"\)/gm);
  return [...found]
    .filter(([statement]) => /from "|import[ (]"/.test(statement))
    .map(([, fixed, lazy]) => ({ file, owner: file.split("/")[0], target: fixed ?? lazy }));
});
const offending = (isWrong) => imports.filter(isWrong).map(({ file, target }) => `${file} imports ${target}`);
const moduleOf = (path) => path.replace(/\.(js|tsx?)$/, "");

test("the imports were found", () => {
  assert.ok(imports.some(({ file, target }) => file === "memory/src/database.ts" && target === "#hypergraph"));
  assert.ok(imports.length > 2 * files.length);
});

test("no two types have one name", () => {
  const declared = (file) =>
    readFileSync(join(root, "packages", file), "utf8").matchAll(
      /^(?:export )?(?:abstract )?(?:type|interface|class) (\w+)/gm,
    );
  const names = files.flatMap((file) => [...declared(file)].map(([, name]) => name));
  assert.ok(names.length > 500);
  assert.equal(
    names.filter((name, at) => names.indexOf(name) < at),
    [],
  );
});

test("a package imports only those before it, through their index", () => {
  const isAllowed = ({ file, owner, target }) => {
    if (target.startsWith(".")) return join(dirname(file), target).startsWith(`${owner}/`);
    return !target.startsWith("#") || ORDER.slice(0, ORDER.indexOf(owner)).includes(target.slice(1));
  };
  assert.equal(
    offending((found) => !ORDER.includes(found.owner) || !isAllowed(found)),
    [],
  );
});

test("packages that run in a browser import nothing of Node's", () => {
  assert.equal(
    offending(({ owner, target }) => FOR_BROWSERS.includes(owner) && target.startsWith("node:")),
    [],
  );
});

/** The cycles among the relative imports, where `nodeOf` says what counts as one place. */
function cyclesBy(nodeOf) {
  const targetsOf = new Map(files.map((file) => [nodeOf(file), new Set()]));
  for (const { file, target } of imports.filter(({ target }) => target.startsWith("."))) {
    const [from, to] = [nodeOf(file), nodeOf(join(dirname(file), target))];
    if (from !== to) targetsOf.get(from).add(to);
  }
  const [cleared, cycles] = [new Set(), []];
  const visit = (node, path) => {
    if (path.includes(node)) cycles.push([...path.slice(path.indexOf(node)), node].join(" → "));
    else if (!cleared.has(node)) for (const target of targetsOf.get(node) ?? []) visit(target, [...path, node]);
    cleared.add(node);
  };
  for (const node of targetsOf.keys()) visit(node, []);
  return cycles;
}

test("no file imports itself by way of others, not even for a type", () => {
  assert.equal(cyclesBy(moduleOf), []);
});

test("the folders of a package import one way, and its top counts as a folder", () => {
  assert.equal(cyclesBy(dirname), []);
});

test.run();
