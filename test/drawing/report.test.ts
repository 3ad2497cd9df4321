import { readFileSync } from "node:fs";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { callsOf, numberText, reportPage, widthText } from "#drawing";
import { parseQuery } from "#hypergraph";
import { Database } from "#memory";

const HOSTILE = "<img src=x onerror=alert(1)>";
const star = Array.from({ length: 300 }, (_, leaf) => [
  [leaf + 2, 1],
  [1, leaf + 2],
]).flat();

async function reportOn(variable, options) {
  const query = parseQuery(`Q(${variable}, y, z, w) :- E(${variable}, y), E(y, z), E(z, w), E(w, ${variable}).`);
  return (await new Database().add("E", star).count(query, options)).report();
}

test("the report shows the query, the costs and each call, and needs no other file", async () => {
  const report = await reportOn("x", { algorithm: "paper" });
  const page = reportPage(report);
  assert.match(page, "Q(x, y, z, w) :- E(x, y), E(y, z), E(z, w), E(w, x).");
  assert.match(page, "<h3>Call 1:");
  assert.match(page, "<dd>180,000</dd>");
  assert.match(page, numberText(report.predicted.tuples));
  assert.match(page, "heavy: 300 tuples of 1 value");
  assert.is(page.match(/<article/g).length, callsOf(report.trace).length);
  assert.not.match(page, /<script|https?:|url\(|NaN|undefined/);
});

test("the page has the ladder of bounds, and a saved report without a forecast has its top", async () => {
  const page = reportPage(JSON.parse(JSON.stringify(await reportOn("x"))));
  assert.match(page, /sizes alone \(AGM\).*with two-sided moments.*estimate.*actual.*<h2>Plan/s);
  const saved = reportPage(JSON.parse(readFileSync(new URL("../fixtures/report-v1.json", import.meta.url), "utf8")));
  assert.match(saved, /AGM bound.*polymatroid bound.*actual/s);
  assert.not.match(saved, /NaN|undefined|<h2>Plan/);
});

test("names stay text in the report", async () => {
  const page = reportPage(await reportOn(`\`</title>${HOSTILE}\``, { algorithm: "paper" }));
  assert.match(page, "&lt;img src=x onerror=alert(1)");
  assert.not.match(page, "<img");
  assert.is(page.match(/<\/title>/g).length, 1);
});

test("a report on empty tables has no hole", async () => {
  const count = await new Database().add("E", { a: [], b: [] }).count(parseQuery("Q(a) :- E(a, b)."));
  assert.not.match(reportPage(await count.report()), /NaN|undefined|Infinity/);
});

test("siblings that took the same steps are folded, and none is lost", () => {
  const leaf = (branch, ...bags) => ({ branch, step: { kind: "finish", bags }, children: [] });
  const children = [leaf("light", ["a"]), leaf("light", ["b"]), leaf("light", ["a"]), leaf("heavy", ["a"])];
  const calls = callsOf({ branch: "root", step: { kind: "stopped" }, children });
  assert.equal(
    calls.map(({ number, branch, times }) => `${number} ${branch} ${times}`),
    ["1 root 1", "2 light 2", "3 light 1", "4 heavy 1"],
  );
});

test("widths are fractions only where proved, and intervals round outward", () => {
  assert.is(widthText({ lower: 1.5, upper: 1.5, exact: "3/2" }), "3/2");
  assert.is(widthText({ lower: 1.5, upper: 1.5 + 1e-10, exact: null }), "≈ 1.500");
  assert.is(widthText({ lower: 5 / 3, upper: 1.751, exact: null }), "1.66 to 1.76");
  assert.is(widthText({ lower: 0, upper: null, exact: null }), "∞");
  assert.is(numberText(9.99e14), "1.0 × 10¹⁵");
});

test.run();
