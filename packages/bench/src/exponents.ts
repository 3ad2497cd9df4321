// How the largest relation grows on worst-case databases, beside the prediction. docs/benchmarks.md gives the method.
import { parseQuery } from "#hypergraph";
import { Database } from "#memory";
import { generate } from "#solver";
import { markdownTable } from "./support/markdown.js";

const CASES = [
  ["triangle", "Q(a, b, c) :- R(a, b), S(b, c), T(c, a).", 256_000],
  ["4-cycle", "Q(a, b, c, d) :- R(a, b), S(b, c), T(c, d), U(d, a).", 256_000],
  ["5-cycle", "Q(a, b, c, d, e) :- R(a, b), S(b, c), T(c, d), U(d, e), V(e, a).", 128_000],
  ["triangle, deg(b \\| a) <= N^(1/4)", "Q(a, b, c) :- R(a, b), S(b, c), T(c, a). deg(b | a) <= N^(1/4).", 256_000],
] as const;
const HALVINGS = [6, 5, 4, 3, 2, 1, 0];

/** The slope of the least-squares line through the points' logarithms. */
function fittedExponent(points: readonly (readonly [number, number])[]): number {
  const mean = (term: (x: number, y: number) => number) =>
    points.reduce((sum, [x, y]) => sum + term(Math.log(x), Math.log(y)), 0) / points.length;
  const [meanX, meanY] = [mean((x) => x), mean((_, y) => y)];
  return mean((x, y) => (x - meanX) * (y - meanY)) / mean((x) => (x - meanX) ** 2);
}

const rows = [];
for (const [name, rule, largestSize] of CASES) {
  const query = parseQuery(rule);
  const points: [number, number][] = [];
  let predicted = "";
  for (const size of HALVINGS.map((halvings) => largestSize / 2 ** halvings)) {
    const { relations, subw } = await generate(query, { size });
    const database = new Database();
    for (const { name, columns } of relations) database.add(name, Object.fromEntries(columns.entries()));
    const { N, actual } = await (await database.count(query)).report({ timeout: 0 });
    points.push([N, actual.largestRelation]);
    predicted = `${subw.exact} = ${subw.upper?.toFixed(3)}`;
  }
  rows.push([name, predicted, fittedExponent(points).toFixed(3), points.at(-1)?.[1].toLocaleString("en") ?? ""]);
}
console.log(markdownTable(["Query", "Predicted", "Fitted", "Largest relation at the largest size"], rows));
