import {
  Deadline,
  type Decomposition,
  decompositions,
  type Hypergraph,
  hypergraphOf,
  membersOf,
  namesOf,
} from "#hypergraph";
import { printable } from "#io";
import { bestDecomposition, type Width } from "#solver";
import { withInputs } from "../inputs.js";
import { interruptSignal } from "../interrupt.js";
import { describeWidth, print } from "./output.js";

interface DecomposeFlags {
  readonly all?: boolean;
  readonly by: "fhw" | "ghw" | "tw";
  readonly format: keyof typeof FORMATS;
  readonly schema?: string;
  readonly timeout?: number;
}

/** A decomposition to print: the best by some width, or one of all. */
interface Shown extends Decomposition {
  readonly graph: Hypergraph;
  readonly title: string;
  readonly widths?: Record<string, Width>;
}

const FORMATS = { text: asText, json: asJson, dot: asDot, td: asTd };
const BEST_TIMEOUT = 10;
const CHARACTERS_PER_WRITE = 16_384;

export async function decompose(argument: string, flags: DecomposeFlags): Promise<void> {
  const { query } = (await withInputs([argument], { schema: flags.schema }, async (inputs) => inputs))[0] ?? {};
  if (!query) return;
  const [graph, format] = [hypergraphOf(query), FORMATS[flags.format]];
  if (!flags.all) {
    const limits = { timeout: flags.timeout ?? BEST_TIMEOUT, signal: interruptSignal() };
    const { decomposition, width } = await bestDecomposition(query, flags.by, limits);
    await print(
      format({ ...decomposition, graph, title: `${flags.by} ${describeWidth(width)}`, widths: { [flags.by]: width } }),
    );
    return;
  }

  const deadline = new Deadline({ timeout: flags.timeout });
  let [count, waiting] = [0, ""];
  for (const decomposition of decompositions(graph, { deadline })) {
    const gap = count++ > 0 && flags.format !== "json" ? "\n" : "";
    waiting += gap + format({ ...decomposition, graph, title: `decomposition ${count}` });
    if (waiting.length < CHARACTERS_PER_WRITE && !deadline.wantsPause) continue;
    if (!(await print(waiting))) return;
    waiting = "";
    await deadline.pause();
  }
  await print(waiting);
}

function asText({ graph, title, bags, parents }: Shown): string {
  const lines = [title];
  const draw = (node: number, lead: string, indent: string) => {
    lines.push(`${lead}{${printable(namesOf(graph, bags[node] ?? 0n).join(", "))}}`);
    const children = parents.flatMap((parent, child) => (parent === node ? [child] : []));
    for (const child of children) {
      const isLast = child === children.at(-1);
      draw(child, indent + (isLast ? "└ " : "├ "), indent + (isLast ? "  " : "│ "));
    }
  };
  draw(0, "", "");
  return `${lines.join("\n")}\n`;
}

function asJson({ graph, bags, parents, widths }: Shown): string {
  return `${JSON.stringify({ bags: bags.map((bag) => namesOf(graph, bag)), parents, widths })}\n`;
}

function asDot({ graph, title, bags, parents }: Shown): string {
  const quoted = (text: string) => `"${printable(text).replace(/["\\]/g, "\\$&").replaceAll("&", "&amp;")}"`;
  const nodes = bags.map((bag, node) => `  b${node + 1} [label=${quoted(namesOf(graph, bag).join(", "))}];\n`);
  const edges = parents.map((parent, node) => (parent < 0 ? "" : `  b${parent + 1} -- b${node + 1};\n`));
  return `graph {\n  label=${quoted(title)};\n  node [shape=box, style=rounded];\n${nodes.join("")}${edges.join("")}}\n`;
}

/** PACE's format. Vertices named 1 to n keep their numbers; others are numbered in comments. */
function asTd({ graph: { vertices }, title, bags, parents }: Shown): string {
  const isNumbered = vertices.every((name) => /^[1-9]\d*$/.test(name) && Number(name) <= vertices.length);
  const numbered = bags.map((bag) =>
    membersOf(bag).map((vertex) => (isNumbered ? Number(vertices[vertex]) : vertex + 1)),
  );
  const lines = [
    `c ${title}`,
    ...(isNumbered ? [] : vertices.map((name, vertex) => `c vertex ${vertex + 1} is ${printable(name)}`)),
    `s td ${bags.length} ${Math.max(...numbered.map(({ length }) => length))} ${vertices.length}`,
    ...numbered.map((members, node) => ["b", node + 1, ...members.sort((a, b) => a - b)].join(" ")),
    ...parents.flatMap((parent, node) => (parent < 0 ? [] : [`${parent + 1} ${node + 1}`])),
  ];
  return `${lines.join("\n")}\n`;
}
