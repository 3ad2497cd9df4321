import { readFileSync } from "node:fs";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { verify } from "#checker";
import { parseQuery } from "#hypergraph";
import { certify, widths } from "#solver";
import { shared, withShared } from "../support/shared.js";

const read = (path) => readFileSync(shared(path), "utf8");

async function verified(text, only) {
  const { widths: found, certificate } = await certify(parseQuery(text), { only });
  assert.equal(await verify(JSON.parse(JSON.stringify(certificate))), { valid: true, widths: found }, text);
  return found;
}

withShared(test)("all 180 listed queries get their values, exact and verified", async () => {
  const listed = JSON.parse(read("data/widths.json"));
  assert.is(listed.length, 180);
  for (const entry of listed) {
    const only = ["subw", "fhw", "polymatroid"].filter((name) => name in entry);
    const found = await verified(entry.query, only);
    for (const name of only) assert.is(found[name].exact, entry[name], `${name} of ${entry.name}`);
  }
});

withShared(test)("the frontier is exact and verified", async () => {
  // Those of the last four are this solver's own, and rest on the checker.
  const expected = ["9/5", "9/5", "11/6", "5/2", "35/16", "15/8", "8/3"];
  const found = [];
  for (const { query } of JSON.parse(read("data/widths-frontier.json"))) {
    found.push((await verified(query, ["subw"])).subw.exact);
  }
  assert.equal(found, expected);
});

withShared(test)("real queries get their published ghw, fhw and tw", async () => {
  const rows = read("data/hypergraphs/widths.csv").trim().split(/\r?\n/).slice(1);
  const queries = rows.map((row) => row.split(",")).filter(([file]) => !/^(csp|pace2017)/.test(file));
  assert.ok(queries.length > 250);
  for (const [file, , , , ghw, fhw, tw] of queries) {
    const published = Object.entries({ ghw, fhw, tw }).filter(([, value]) => value !== "");
    const found = await widths(parseQuery(read(`data/hypergraphs/${file}`)), { only: published.map(([name]) => name) });
    for (const [name, value] of published) {
      assert.ok(found[name].exact !== null && Math.abs(found[name].upper - value) < 6e-4, `${name} of ${file}`);
    }
  }
});

test.run();
