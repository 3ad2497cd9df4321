import { InputError, LimitError } from "../base/errors.js";
import type { Query } from "../query/query.js";
import { queryOfEdges } from "./edge-list.js";

const MOST_VERTICES = 100_000;

/** The words of each line that is neither blank nor a comment. */
function linesOf(text: string): { words: string[]; line: number }[] {
  const lines = text
    .split(/\r\n|\r|\n/)
    .map((content, index) => ({ words: content.trim().split(/\s+/), line: index + 1 }));
  return lines.filter(({ words: [first = ""] }) => first !== "" && !first.startsWith("c"));
}

export function isPace(text: string): boolean {
  const [first, second = ""] = linesOf(text)[0]?.words ?? [];
  return first === "p" && /^[a-z]+$/.test(second);
}

/** Reads a PACE graph (`p tw`) or hypergraph (`p htd`). A vertex that is in no edge gets an atom of its own. */
export function parsePace(text: string, file?: string): Query {
  const [header = { words: [], line: 1 }, ...lines] = linesOf(text);
  const [, kind, ...counts] = header.words;
  const fail = (cause: string, line: number): never => {
    throw new InputError(cause, { file, line });
  };
  if ((kind !== "tw" && kind !== "htd") || counts.length !== 2 || !counts.every(isWhole) || Number(counts[0]) === 0) {
    fail('expected "p tw VERTICES EDGES" or "p htd VERTICES EDGES", with at least one vertex', header.line);
  }
  const [vertexCount = 0, edgeCount] = counts.map(Number);
  if (vertexCount > MOST_VERTICES) throw new LimitError("size", `a graph may have ${MOST_VERTICES} vertices at most`);

  const edges = lines.map(({ words, line }) => {
    const vertices = kind === "tw" ? words : words.slice(1);
    if (!words.every(isWhole) || vertices.length === 0 || (kind === "tw" && vertices.length !== 2)) {
      fail(
        `expected ${kind === "tw" ? "two vertex numbers" : "an edge's number and then its vertices' numbers"}`,
        line,
      );
    }
    const stray = vertices.find((vertex) => Number(vertex) < 1 || Number(vertex) > vertexCount);
    if (stray) fail(`vertex ${stray} is not between 1 and ${vertexCount}; mend it or the "p" line`, line);
    return { name: kind === "tw" ? "E" : `E${words[0]}`, vertices: vertices.map((vertex) => String(Number(vertex))) };
  });
  if (edges.length !== edgeCount) {
    fail(`this line promises ${edgeCount} edges, but ${edges.length} follow; mend the count or the list`, header.line);
  }
  const used = new Set(edges.flatMap(({ vertices }) => vertices));
  const lone = Array.from({ length: vertexCount }, (_, index) => String(index + 1)).filter(
    (vertex) => !used.has(vertex),
  );
  return queryOfEdges([...edges, ...lone.map((vertex) => ({ name: "V", vertices: [vertex] }))]);
}

function isWhole(word: string): boolean {
  return /^\d+$/.test(word);
}
