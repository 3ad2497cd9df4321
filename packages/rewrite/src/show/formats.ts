import { InputError } from "#hypergraph";
import type { WholePlan } from "../format/plan.js";
import { outlineOf, type PlanOutline } from "./outline.js";

const SHAPES: Record<PlanOutline["kind"], string> = {
  block: "shape=plaintext",
  term: "shape=note",
  negation: "shape=note",
  split: "shape=hexagon",
  leaf: "shape=ellipse",
  bag: "shape=box, style=rounded",
};

/** A plan as `jaguar plan` prints it. */
export function formatPlan(plan: WholePlan, format: "text" | "json" | "dot" = "text"): string {
  if (format === "json") return `${JSON.stringify(plan)}\n`;
  if (format === "dot") return asDot(outlineOf(plan));
  if (format === "text")
    return outlineOf(plan)
      .map((block) => `${linesOf(block).join("\n")}\n`)
      .join("\n");
  throw new InputError(`the format must be text, json or dot, not ${format}`);
}

function linesOf({ kind, side, title, details, children }: PlanOutline): string[] {
  const below = children.flatMap((child, at) => {
    const [lead, indent] = at < children.length - 1 ? ["├ ", "│ "] : ["└ ", "  "];
    return linesOf(child).map((line, row) => (row === 0 ? lead : indent) + line);
  });
  if (kind === "block") return [title, details.join("; "), ...below];
  return [`${side ? `${side}: ` : ""}${title}${details.length > 0 ? `  ${details.join("; ")}` : ""}`, ...below];
}

function asDot(blocks: readonly PlanOutline[]): string {
  const escaped = (text: string) => text.replace(/["\\]/g, "\\$&").replaceAll("&", "&amp;");
  const lines: string[] = [];
  let nodes = 0;
  const draw = ({ kind, title, details, children }: PlanOutline): string => {
    const name = `n${++nodes}`;
    lines.push(`${name} [${SHAPES[kind]}, label="${[title, ...details].map(escaped).join("\\n")}"];`);
    for (const child of children)
      lines.push(`${name} -> ${draw(child)}${child.side ? ` [label="${child.side}"]` : ""};`);
    return name;
  };
  blocks.forEach(draw);
  return `digraph {\n${lines.map((line) => `  ${line}\n`).join("")}}\n`;
}
