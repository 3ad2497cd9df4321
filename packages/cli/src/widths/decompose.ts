import {
  allDecompositions,
  Deadline,
  hypergraphOf,
  InputError,
  printable,
  type Query,
  type TreeDecomposition,
  type Width,
} from "#hypergraph";
import { decompose } from "#solver";
import { withBlocks } from "../inputs/inputs.js";
import type { ParameterFlags } from "../inputs/parameters.js";
import { describeWidth, print } from "../output/print.js";
import { interruptSignal } from "../process/interrupt.js";
import { tell } from "../process/terminal.js";

interface DecomposeFlags extends ParameterFlags {
  readonly all?: boolean;
  readonly by: "fhw" | "ghw" | "tw";
  readonly format: keyof typeof FORMATS;
  readonly schema?: string;
  readonly timeout?: number;
}

/** A decomposition to print: the best by some width, or one of all. */
interface Shown extends TreeDecomposition {
  readonly vertices: readonly string[];
  readonly title: string;
  readonly widths?: Record<string, Width>;
  /** Its join block, where the query has several. */
  readonly block?: string;
}

type Format = (decomposition: TreeDecomposition, title: string, widths?: Record<string, Width>) => string;

const FORMATS = { text: asText, json: asJson, dot: asDot, td: asTd };
const BEST_TIMEOUT = 10;
const LEAST_SECONDS = 0.01;
const MS_BETWEEN_WRITES = 20;

export async function printDecompositions(argument: string, flags: DecomposeFlags): Promise<void> {
  const [input] = await withBlocks([argument], { schema: flags.schema, param: flags.param }, async (inputs) => inputs);
  if (!input || "error" in input) return;
  const { blocks, ignored } = input;
  if (blocks.length > 1 && flags.format === "td") {
    throw new InputError(
      `the format td holds one graph, and this query has ${blocks.length} join blocks; choose another format`,
    );
  }
  if (ignored.length > 0) tell(`This leaves out ${ignored.join("; ")}.`);
  const seconds = flags.timeout ?? (flags.all ? undefined : BEST_TIMEOUT);
  const deadline = new Deadline({ timeout: seconds });
  const signal = flags.all ? undefined : interruptSignal();
  for (const [at, { name, query }] of blocks.entries()) {
    if (at > 0 && !(await print(flags.format === "json" ? "" : "\n"))) return;
    const { vertices } = hypergraphOf(query);
    const block = blocks.length > 1 ? name : undefined;
    const format: Format = (decomposition, title, widths) =>
      FORMATS[flags.format]({ ...decomposition, vertices, widths, block, title: block ? `${block}: ${title}` : title });
    const timeout = at === 0 ? seconds : seconds && Math.max(deadline.secondsLeft, LEAST_SECONDS);
    if (flags.all) await printAll(query, format, flags.format === "json" ? "" : "\n", timeout);
    else {
      const share = timeout && timeout / Math.min(2, blocks.length - at);
      const { width, ...decomposition } = await decompose(query, { by: flags.by, timeout: share, signal });
      await print(format(decomposition, `${flags.by} ${describeWidth(width)}`, { [flags.by]: width }));
    }
  }
}

async function printAll(query: Query, format: Format, gap: string, timeout: number | undefined): Promise<void> {
  let [count, waiting, due] = [0, "", 0];
  try {
    for await (const decomposition of allDecompositions(query, { timeout })) {
      waiting += (count++ > 0 ? gap : "") + format(decomposition, `decomposition ${count}`);
      if (performance.now() < due) continue;
      const isRead = await print(waiting);
      [waiting, due] = ["", performance.now() + MS_BETWEEN_WRITES];
      if (!isRead) return;
    }
  } finally {
    if (waiting !== "") await print(waiting);
  }
}

function asText({ title, bags, parents }: Shown): string {
  const lines = [printable(title)];
  const draw = (node: number, lead: string, indent: string) => {
    lines.push(`${lead}{${printable((bags[node] ?? []).join(", "))}}`);
    const children = parents.flatMap((parent, child) => (parent === node ? [child] : []));
    for (const child of children) {
      const isLast = child === children.at(-1);
      draw(child, indent + (isLast ? "└ " : "├ "), indent + (isLast ? "  " : "│ "));
    }
  };
  draw(0, "", "");
  return `${lines.join("\n")}\n`;
}

function asJson({ bags, parents, widths, block }: Shown): string {
  return `${JSON.stringify({ bags, parents, widths, block })}\n`;
}

function asDot({ title, bags, parents }: Shown): string {
  const quoted = (text: string) => `"${printable(text).replace(/["\\]/g, "\\$&").replaceAll("&", "&amp;")}"`;
  const nodes = bags.map((bag, node) => `  b${node + 1} [label=${quoted(bag.join(", "))}];\n`);
  const edges = parents.map((parent, node) => (parent < 0 ? "" : `  b${parent + 1} -- b${node + 1};\n`));
  return `graph {\n  label=${quoted(title)};\n  node [shape=box, style=rounded];\n${nodes.join("")}${edges.join("")}}\n`;
}

/** PACE's format. Vertices named 1 to n keep their numbers; others are numbered in comments. */
function asTd({ vertices, title, bags, parents }: Shown): string {
  const isNumbered = vertices.every((name) => /^[1-9]\d*$/.test(name) && Number(name) <= vertices.length);
  const numbers = new Map(vertices.map((name, vertex) => [name, isNumbered ? Number(name) : vertex + 1]));
  const numbered = bags.map((bag) => bag.map((name) => numbers.get(name) ?? 0));
  const lines = [
    `c ${title}`,
    ...(isNumbered ? [] : vertices.map((name, vertex) => `c vertex ${vertex + 1} is ${printable(name)}`)),
    `s td ${bags.length} ${Math.max(...numbered.map(({ length }) => length))} ${vertices.length}`,
    ...numbered.map((members, node) => ["b", node + 1, ...members.sort((a, b) => a - b)].join(" ")),
    ...parents.flatMap((parent, node) => (parent < 0 ? [] : [`${parent + 1} ${node + 1}`])),
  ];
  return `${lines.join("\n")}\n`;
}
