import { test } from "uvu";
import * as assert from "uvu/assert";
import { folderWith, jaguar } from "../support/cli.js";

const CYCLE = "Q(x, y, z, w) :- E(x, y), E(y, z), E(z, w), E(w, x).";

function compared(...args) {
  const { status, stdout, stderr } = jaguar(["compare", ...args, "--json"]);
  assert.is(status, 0, stderr);
  return stdout
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
}

/** A hub with its edges both ways. It has 2 · leaves² closed walks of four steps. */
function star(leaves) {
  const edges = Array.from({ length: leaves }, (_, leaf) => `0,${leaf + 1}\n${leaf + 1},0\n`);
  return folderWith({ "E.csv": `a,b\n${edges.join("")}` });
}

test("each query gets its bounds with sizes alone and with degrees", () => {
  const triangle = "Q(a, b, c) :- R(a, b), S(b, c), T(c, a). a -> b. N = 10000.";
  const [cycle, keyed] = compared(CYCLE, triangle);
  assert.equal([cycle.N, cycle.sizesAlone.fhw.exact, cycle.withDegrees.subw.exact], [null, "2", "3/2"]);
  assert.equal(keyed.sizesAlone.agm, { lower: 1.5, upper: 1.5, exact: "3/2", tuples: 1e6 });
  assert.equal(keyed.withDegrees.polymatroid, { lower: 1, upper: 1, exact: "1", tuples: 1e4 });
  assert.not("runs" in keyed);
});

test("bars are as long as their exponents, and an unbounded one has none", () => {
  const { stdout } = jaguar(["compare", CYCLE, "Q(a, b) :- R(a), S(a, b). size(S) <= inf. a -> b."]);
  assert.match(stdout, /^ {2}fhw +2 {2}█{28}$/m);
  assert.match(stdout, /^ {2}subw +3\/2 {2}█{21}$/m);
  assert.match(stdout, /^ {2}subw, sizes alone +unbounded$/m);
});

test("--run gives the same count by each algorithm, within the measured bounds", () => {
  const [{ N, sizesAlone, withDegrees, runs }] = compared(CYCLE, "--data", star(200), "--run");
  assert.equal([N, sizesAlone.agm.tuples, sizesAlone.subw.tuples], [1600, 400 ** 2, 400 ** 1.5]);
  assert.equal(Object.keys(runs), ["jaguar", "single", "paper"]);
  for (const { answers, stopped } of Object.values(runs)) assert.equal([answers, stopped], ["80000", null]);
  assert.ok(runs.jaguar.largestRelation <= withDegrees.subw.tuples);
  assert.is(runs.paper.boundedBy, "subw");
  assert.ok(runs.paper.largestRelation <= withDegrees.subw.tuples);
  assert.is(runs.single.boundedBy, "fhw");
  assert.ok(runs.single.largestRelation > withDegrees.subw.tuples);
});

test("a hopeless algorithm is shown as stopped, and one that cannot start as refused", () => {
  const stopped = jaguar(["compare", CYCLE, "--data", star(100_000), "--run", "--timeout", "0.3"]);
  assert.is(stopped.status, 0);
  assert.match(stopped.stdout, /^ {2}single .* stopped, out of time$/m);
  const path = `Q() :- ${Array.from({ length: 11 }, (_, at) => `E(x${at}, x${at + 1})`).join(", ")}.`;
  const [{ runs }] = compared(path, "--data", star(3), "--run");
  assert.is(runs.jaguar.answers, "1");
  assert.match(runs.paper.refused, "at most 10 variables");
});

test("empty tables compare without a hole", () => {
  const { status, stdout } = jaguar(["compare", CYCLE, "--data", star(0), "--run"]);
  assert.is(status, 0);
  assert.match(stdout, "0 answers");
  assert.not.match(stdout, /NaN|undefined|∞/);
});

test("with data, the ladder goes from AGM down to the truth", () => {
  const { stdout } = jaguar([
    "compare",
    "Q(a, b, c) :- E(a, b), E(b, c), a > $least.",
    "--data",
    star(20),
    "--param",
    "least=0",
    "--run",
    "--threads",
    "1",
  ]);
  const rungs = [...stdout.split("largest relation")[0].matchAll(/^ {2}(\S.*?) {2,}\S+ +([\d,]+) /gm)];
  assert.equal([rungs[0][1], rungs.at(-2)[1], rungs.at(-1)[1]], ["agm, sizes alone", "estimate", "actual"]);
  const tuples = rungs.map((rung) => Number(rung[2].replaceAll(",", "")));
  assert.equal([tuples.length, tuples[0], Math.min(...tuples), tuples.at(-1)], [8, 800, 400, 400]);
});

test("any SELECT is compared block by block", () => {
  const sql = "SELECT x.a FROM E x, E y WHERE x.b = y.a AND x.a > (SELECT AVG(z.a) FROM E z)";
  const [{ blocks, ignored }] = compared(sql, "--data", star(3));
  assert.is(blocks.length, 2);
  assert.ok(ignored.length > 0);
});

test("--run without data is bad input, and control characters stay off the terminal", () => {
  const { status, stderr } = jaguar(["compare", CYCLE, "--run"]);
  assert.is(status, 2);
  assert.match(stderr, "--run needs data");
  assert.match(jaguar(["compare", "Q() :- `\x1b[2J`(a)."]).stdout, "`\\x1b[2J`");
});

test.run();
