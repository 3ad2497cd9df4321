import { shortened } from "./text.js";
import { type Box, Tree } from "./tree.js";

/** A bag of a tree decomposition. The first is the root. */
export interface Bag {
  readonly variables: readonly string[];
  /** The position of its parent. */
  readonly parent: number;
  readonly note?: string;
  readonly isMarked?: boolean;
}

interface BagBox extends Box<BagBox> {}

const LINE_CHARACTERS = 24;

export function DecompositionTree({ bags, label }: { bags: readonly Bag[]; label: string }) {
  const boxesBelow = (position: number): BagBox[] =>
    bags.flatMap(({ variables, parent, note, isMarked }, at) =>
      parent === position
        ? [{ lines: linesOf(variables), note, classes: isMarked ? "marked" : "", children: boxesBelow(at) }]
        : [],
    );
  const [root] = boxesBelow(-1);
  return root ? <Tree root={root} label={label} /> : null;
}

function linesOf(variables: readonly string[]): string[] {
  const lines: string[] = [];
  for (const name of variables.map((variable) => shortened(variable, LINE_CHARACTERS))) {
    const last = lines.at(-1);
    if (last !== undefined && last.length + name.length < LINE_CHARACTERS) lines[lines.length - 1] = `${last} ${name}`;
    else lines.push(name);
  }
  return lines.length > 0 ? lines : ["∅"];
}
