// The direction of imports, between packages and inside them.
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { root } from "./support/cli.js";

const ORDER = ["hypergraph", "solver", "planner", "io", "drawing", "playground", "cli", "release", "bench"];
const FOR_BROWSERS = ["hypergraph", "solver", "planner", "drawing", "playground"];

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
  assert.ok(imports.some(({ file, target }) => file === "planner/src/database.ts" && target === "#hypergraph"));
  assert.ok(imports.length > 2 * files.length);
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

test("no file imports itself by way of others, not even for a type", () => {
  const targetsOf = new Map(files.map((file) => [moduleOf(file), []]));
  for (const { file, target } of imports.filter(({ target }) => target.startsWith("."))) {
    targetsOf.get(moduleOf(file)).push(moduleOf(join(dirname(file), target)));
  }
  const [cleared, cycles] = [new Set(), []];
  const visit = (module, path) => {
    if (path.includes(module)) cycles.push([...path.slice(path.indexOf(module)), module].join(" → "));
    else if (!cleared.has(module)) for (const target of targetsOf.get(module) ?? []) visit(target, [...path, module]);
    cleared.add(module);
  };
  for (const module of targetsOf.keys()) visit(module, []);
  assert.equal(cycles, []);
});

test.run();
