import { shortened } from "./text.js";
import { type Box, Tree } from "./tree.js";

/** A bag of a tree decomposition. The first is the root. */
export interface DrawnBag {
  readonly variables: readonly string[];
  /** The position of its parent. */
  readonly parent: number;
  readonly note?: string;
  readonly isMarked?: boolean;
}

interface BagBox extends Box<BagBox> {
  readonly size: number;
}

const LINE_CHARACTERS = 24;

export function DecompositionTree({ bags, label }: { bags: readonly DrawnBag[]; label: string }) {
  const boxesBelow = (position: number): BagBox[] =>
    bags.flatMap(({ variables, parent, note, isMarked }, at) => {
      if (parent !== position) return [];
      const children = balanced(boxesBelow(at));
      const size = children.reduce((sum, child) => sum + child.size, 1);
      return [{ lines: linesOf(variables), note, classes: isMarked ? "marked" : "", children, size }];
    });
  const [root] = boxesBelow(-1);
  return root ? <Tree root={root} label={label} /> : null;
}

/** Puts the largest subtree in the middle, so that a deep tree hangs straight and stays narrow. */
function balanced(boxes: readonly BagBox[]): BagBox[] {
  const largestFirst = boxes.toSorted((one, other) => other.size - one.size);
  const side = (parity: number) => largestFirst.filter((_, rank) => rank % 2 === parity);
  return [...side(0).reverse(), ...side(1)];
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
