import { test } from "uvu";
import * as assert from "uvu/assert";
import { progressText } from "../../packages/cli/src/run/progress-line.js";
import { folderWith, jaguar } from "../support/cli.js";
import { range } from "../support/random-cases.js";

const data = folderWith({
  "small.csv": "a,b\n1,1\n",
  "big.csv": `a,b,c\n${range(1000)
    .map((at) => `${at >> 1},${at >> 1},${at}\n`)
    .join("")}`,
});
const QUERY = "Q(a, b, c) :- small(a, b), big(a, b, c).";

test("predict prints a forecast as JSON, and needs data", () => {
  const { N, answers, largestRelation, work, plan } = JSON.parse(
    jaguar(["predict", QUERY, "--data", data, "--json"]).stdout,
  );
  assert.equal([N, answers.atMost, answers.low, answers.high, largestRelation.atMost], [1001, 2, 2, 2, 1000]);
  assert.equal([work.estimate > 0, work.method], [true, "counted"]);
  assert.equal(plan, [{ variables: ["a", "b", "c"], parent: -1, atMost: 2 }]);
  const { status, stderr } = jaguar(["predict", QUERY]);
  assert.is(status, 2);
  assert.match(stderr, "predict needs data");
});

test("a report leads with answers, work and largest relation, and does not blame the run for an input table", () => {
  const lines = jaguar(["run", QUERY, "--data", data, "--count"]).stderr.split("\n");
  assert.match(lines[0], /^answers +2; predicted 2, at most 2$/);
  assert.match(lines[1], /^work +[\d,]+; not predicted$/);
  assert.match(lines[2], /^largest +no relation outgrew the input tables/);
  assert.ok(Number(/^ratio +(\S+)/m.exec(lines.join("\n"))[1]) <= 1);
});

test("the progress line says what is known", () => {
  assert.is(progressText(3, undefined, 0), "running for 3 seconds");
  assert.is(
    progressText(130, { work: 5e9, share: 0.004, secondsLeft: 32_370 }, 1200),
    "running for 2 minutes, 1,200 answers, 0% done, about 9 hours left",
  );
});

test.run();
