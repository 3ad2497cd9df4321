import type { PlanOutline } from "#rewrite";
import { shortened } from "./text.js";
import { type Box, Tree } from "./tree.js";

interface OutlineBox extends Box<OutlineBox> {}

const MOST_CHARACTERS = 44;

/** One block of a plan: its splits, and each leaf's bags below them. A side's colour goes down to the next split. */
export function PlanPicture({ outline }: { outline: PlanOutline }) {
  const boxOf = ({ title, details, side, children }: PlanOutline, inherited?: string): OutlineBox => ({
    lines: [side ? `${side}: ${title}` : title, ...details.slice(0, -1)].map((line) =>
      shortened(line, MOST_CHARACTERS),
    ),
    note: details.at(-1) && shortened(details.at(-1) ?? "", MOST_CHARACTERS),
    classes: side ?? inherited,
    children: children.map((child) => boxOf(child, side ?? inherited)),
  });
  return <Tree root={boxOf(outline)} label="The plan" />;
}
