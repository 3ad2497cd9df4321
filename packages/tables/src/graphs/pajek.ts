// Pajek's networks: `*Vertices` with a label for each, and then sections of edges, which have no direction, or of arcs.
import { excerpt } from "#hypergraph";
import type { TableBuilder } from "../reading/builder.js";
import type { Reading } from "../reading/reading.js";
import type { TextPiece } from "../text/text.js";
import { EdgeTable, forEachLine } from "./edges.js";

const SECTIONS = ["network", "vertices", "edges", "arcs", "edgeslist", "arcslist", "matrix"];
const VERTEX = /^(\d+)(?:\s+(?:"([^"]*)"|(\S+)))?/;

export const isPajek = (start: string): boolean =>
  /^\*(?:network\b|vertices\s+\d)/i.test(/^[ \t]*([^\s%].*)/m.exec(start)?.[1] ?? "");

export async function readPajek(_: string, pieces: AsyncIterable<TextPiece>, reading: Reading): Promise<TableBuilder> {
  const network = new PajekNetwork(reading);
  await forEachLine(pieces, reading, (text, line) => network.take(text, line));
  return network.finish();
}

class PajekNetwork {
  private readonly edges: EdgeTable;
  private section = "";
  private size?: number;
  /** Of a network of two kinds of vertices, how many are of the first. */
  private firstKind = 0;
  private readonly labels: string[] = [];
  private usesLabels?: boolean;
  private matrixCells = 0;
  private hasArcs = false;
  /** To be held reversed too, if there are arcs beside them. */
  private readonly undirected: { readonly cells: readonly string[]; readonly line: number }[] = [];

  constructor(private readonly reading: Reading) {
    this.edges = new EdgeTable(reading);
  }

  take(text: string, line: number): void {
    if (text.startsWith("%")) return;
    if (text.startsWith("*")) this.open(text, line);
    else if (this.section === "vertices") {
      const [, id, quoted, bare] = VERTEX.exec(text) ?? [];
      const label = quoted ?? bare;
      const vertex = this.vertexOf(id ?? text, line);
      if (label) this.labels[vertex] = label;
    } else if (this.section === "matrix") for (const weight of text.split(/\s+/)) this.addEntry(weight, line);
    else {
      const [source = "", ...rest] = text.split(/\s+/);
      if (this.section.endsWith("list")) for (const target of rest) this.add(source, target, undefined, line);
      else this.add(source, rest[0] ?? "", /^[-+.\d]/.test(rest[1] ?? "") ? rest[1] : undefined, line);
    }
  }

  finish(): TableBuilder {
    const { edges, reading, undirected } = this;
    if (this.usesLabels) reading.note("a Pajek network, whose vertices go by their labels");
    if (undirected.length === 0) return edges.table;
    if (!this.hasArcs) edges.noteUndirected("an undirected network");
    else {
      for (const { cells, line } of undirected) {
        const [source = "", target = "", ...rest] = cells;
        if (source !== target) edges.add([target, source, ...rest], line);
      }
      reading.note("it has both arcs and edges, so each edge is held both ways");
    }
    return edges.table;
  }

  private open(text: string, line: number): void {
    const [name = "", size, firstKind = "0"] = text.slice(1).toLowerCase().split(/\s+/);
    if (!SECTIONS.includes(name) || (name === "vertices" && this.size !== undefined)) {
      const cause = `"${excerpt(text)}" is not part of one Pajek network; save the network alone, as a .net file`;
      throw this.reading.error(cause, line);
    }
    if (name === "vertices") [this.size, this.firstKind] = [Number(size), Number(firstKind)];
    [this.section, this.matrixCells] = [name, 0];
  }

  private addEntry(weight: string, line: number): void {
    const width = (this.size ?? 0) - this.firstKind;
    const [row, column] = [Math.floor(this.matrixCells / width), this.matrixCells++ % width];
    if (Number(weight) !== 0) this.add(`${row + 1}`, `${this.firstKind + column + 1}`, weight, line);
  }

  private add(source: string, target: string, weight: string | undefined, line: number): void {
    // Labels stand for the vertices only if each has one of its own.
    this.usesLabels ??= new Set(Object.values(this.labels)).size === this.size;
    const ends = [source, target].map((id) => this.vertexOf(id, line));
    const cells = ends.map((vertex) => (this.usesLabels ? (this.labels[vertex] ?? "") : `${vertex}`));
    if (weight !== undefined) cells.push(weight);
    this.edges.add(cells, line);
    if (this.section.startsWith("edges")) this.undirected.push({ cells, line });
    else this.hasArcs = true;
  }

  private vertexOf(id: string, line: number): number {
    if (/^\d+$/.test(id) && Number(id) <= (this.size ?? -1)) return Number(id);
    throw this.reading.error(`"${excerpt(id)}" is not the number of one of the ${this.size ?? 0} vertices`, line);
  }
}
