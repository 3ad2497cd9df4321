import { allDecompositions, printable, type TreeDecomposition, variablesOf, type Width } from "#hypergraph";
import { decompose } from "#solver";
import { withInputs } from "../inputs/inputs.js";
import { describeWidth, print } from "../output/print.js";
import { interruptSignal } from "../process/interrupt.js";

interface DecomposeFlags {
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
}

const FORMATS = { text: asText, json: asJson, dot: asDot, td: asTd };
const BEST_TIMEOUT = 10;
const MS_BETWEEN_WRITES = 20;

export async function printDecompositions(argument: string, flags: DecomposeFlags): Promise<void> {
  const { query } = (await withInputs([argument], { schema: flags.schema }, async (inputs) => inputs))[0] ?? {};
  if (!query) return;
  const [vertices, format] = [variablesOf(query), FORMATS[flags.format]];
  if (!flags.all) {
    const limits = { timeout: flags.timeout ?? BEST_TIMEOUT, signal: interruptSignal() };
    const { width, ...decomposition } = await decompose(query, { by: flags.by, ...limits });
    await print(
      format({
        ...decomposition,
        vertices,
        title: `${flags.by} ${describeWidth(width)}`,
        widths: { [flags.by]: width },
      }),
    );
    return;
  }

  let [count, waiting, due] = [0, "", 0];
  try {
    for await (const decomposition of allDecompositions(query, { timeout: flags.timeout })) {
      const gap = count++ > 0 && flags.format !== "json" ? "\n" : "";
      waiting += gap + format({ ...decomposition, vertices, title: `decomposition ${count}` });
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
  const lines = [title];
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

function asJson({ bags, parents, widths }: Shown): string {
  return `${JSON.stringify({ bags, parents, widths })}\n`;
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
