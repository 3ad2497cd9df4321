import { readFileSync } from "node:fs";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { verify } from "#checker";
import { parseQuery } from "#hypergraph";
import { certify } from "#solver";
import { shared, withShared } from "../support/shared.js";

/** Searches until the lower bound reaches a value. Gives the lower bound that the checker then accepts. */
async function lowerBoundOf(text, wanted) {
  const controller = new AbortController();
  const onProgress = ({ width }) => width.lower >= wanted && controller.abort();
  const options = { only: ["subw"], signal: controller.signal, onProgress, timeout: 120 };
  const { certificate } = await certify(parseQuery(text), options);
  const [{ lower }] = certificate.claims;
  const verdict = await verify({ ...certificate, claims: [{ width: "subw", lower }] });
  return { value: verdict.widths.subw.lower, polymatroid: lower.polymatroids[0] };
}

test("the Heawood graph has a polymatroid of width 13/4, which is no sum of steps", async () => {
  const ring = Array.from({ length: 14 }, (_, at) => `E(v${at}, v${(at + 1) % 14})`);
  const chords = Array.from({ length: 7 }, (_, at) => `E(v${2 * at}, v${(2 * at + 5) % 14})`);
  const { value, polymatroid } = await lowerBoundOf(`Q() :- ${[...ring, ...chords]}.`, 13 / 4);
  assert.ok(value >= 13 / 4 && "values" in polymatroid);
});

withShared(test)("a cubic graph with two symmetries gets a lower bound above the listed one", async () => {
  const listed = JSON.parse(readFileSync(shared("data/widths-open.json"), "utf8"));
  const { query, lower } = listed.find(({ name }) => name === "cubic-16a");
  assert.ok((await lowerBoundOf(query, lower + 1e-3)).value > lower);
});

test.run();
