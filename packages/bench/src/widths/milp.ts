import type { Highs } from "highs";
import { decompositions, hypergraphOf, type Query } from "#hypergraph";

/**
 * subw of a query with sizes N, as one big-M program: a column for each set, the elemental Shannon inequalities, and a
 * switch for each bag. `ceiling` is a bound on the width, and serves as M. Undefined if `cap` seconds are not enough.
 */
export function subwByMilp(highs: Highs, query: Query, ceiling: number, cap: number): number | undefined {
  const graph = hypergraphOf(query);
  const choices = [...decompositions(graph)].map(({ bags }) => bags);
  const bags = [...new Set(choices.flat())];
  const program = [
    "Maximize\nt\nSubject To",
    ...shannonRows(graph.vertices.length),
    ...graph.edges.map((edge) => `h${edge} <= 1`),
    ...bags.map((bag) => `t - h${bag} + ${ceiling} on${bag} <= ${ceiling}`),
    ...choices.map((choice) => `${choice.map((bag) => `on${bag}`).join(" + ")} >= 1`),
    `Bounds\nh0 = 0\nt <= ${ceiling}\nBinary`,
    ...bags.map((bag) => `on${bag}`),
    "End",
  ];
  const { Status, ObjectiveValue } = highs.solve(program.join("\n"), { output_flag: false, time_limit: cap });
  if (Status === "Optimal") return ObjectiveValue;
  if (Status === "Time limit reached") return undefined;
  throw new Error(`HiGHS ended with "${Status}"`);
}

function* shannonRows(count: number): Generator<string> {
  const everything = 2 ** count - 1;
  for (let one = 1; one <= everything; one *= 2) {
    yield `h${everything} - h${everything ^ one} >= 0`;
    for (let other = 1; other < one; other *= 2) {
      for (let set = 0; set <= everything; set++) {
        if ((set & (one | other)) === 0) yield `h${set | one} + h${set | other} - h${set | one | other} - h${set} >= 0`;
      }
    }
  }
}
