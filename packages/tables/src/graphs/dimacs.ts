// DIMACS and PACE graphs: comments after `c`, a problem line such as `p edge 4 5`, and then an edge on each line. DIMACS
// starts it with `e`, or with `a` if it has a direction.
import { excerpt } from "#hypergraph";
import type { TableBuilder } from "../reading/builder.js";
import type { Reading } from "../reading/reading.js";
import type { TextPiece } from "../text/text.js";
import { EdgeTable, forEachLine } from "./edges.js";

const COMMENT = /^(?:c(?![^\s\p{P}])|[#%])/u;
const PROBLEM = /^p\s+([a-z][\w-]*)((?:\s+\d+){2,4})$/i;
const EDGE = /^(?:([ea])\s+)?(\d+\s+\d+(?:\s+\S+)*)$/;
/** Lines that describe a vertex, or the whole graph. */
const OTHER_LINE = /^[nvdxt]\s/;
/** These problems list sets or clauses, and no pairs. */
const NOT_GRAPHS = ["htd", "hs", "cnf", "wcnf", "sat"];
const ATTRIBUTES_OF_PROBLEM = new Map([
  ["max", ["capacity"]],
  ["min", ["lower", "capacity", "cost"]],
]);

export function isDimacs(start: string): boolean {
  const lines = start
    .slice(0, 2 ** 16)
    .split("\n")
    .map((line) => line.trim());
  const [problem = "", next] = lines.filter((line) => line !== "" && !COMMENT.test(line));
  return PROBLEM.test(problem) && (next === undefined || /^(?:[a-z]\s+)?-?\d+(?:\s|$)/.test(next));
}

export async function readDimacs(_: string, pieces: AsyncIterable<TextPiece>, reading: Reading): Promise<TableBuilder> {
  let [edges, promised, problemLine, hasArcs]: [EdgeTable | undefined, number, number, boolean] = [
    undefined,
    0,
    0,
    false,
  ];
  await forEachLine(pieces, reading, (text, line) => {
    if (COMMENT.test(text) || (edges && OTHER_LINE.test(text))) return;
    if (!edges) {
      const [, problem = "", counts = ""] = PROBLEM.exec(text.toLowerCase()) ?? [];
      if (NOT_GRAPHS.includes(problem))
        throw reading.error(
          `"p ${problem}" starts a hypergraph or a formula, and no graph; give its pairs as CSV`,
          line,
        );
      // A bipartite graph counts the vertices of each side.
      promised = Number(counts.trim().split(/\s+/)[problem === "ocr" ? 2 : 1]);
      [edges, problemLine] = [new EdgeTable(reading, ATTRIBUTES_OF_PROBLEM.get(problem)), line];
      return;
    }
    const [, letter, cells] = EDGE.exec(text) ?? [];
    if (cells === undefined)
      throw reading.error(`"${excerpt(text)}" is no edge of a DIMACS or PACE graph, as "e 1 2" or "1 2" is`, line);
    hasArcs ||= letter === "a";
    edges.add(cells.split(/\s+/), line);
  });
  edges ??= new EdgeTable(reading);
  const { rowCount } = edges.table;
  const mismatch = `the problem line promises ${promised} edges, but there are ${rowCount}`;
  // Some files count each edge in both directions, and list it in one.
  if (rowCount < promised && 2 * rowCount !== promised)
    throw reading.error(`${mismatch}; is the file cut short?`, problemLine);
  if (rowCount !== promised) reading.note(mismatch);
  if (!hasArcs) edges.noteUndirected("a DIMACS or PACE graph");
  return edges.table;
}
