import { type HierarchyPointNode, hierarchy, tree } from "d3-hierarchy";
import { linkVertical } from "d3-shape";
import type { ComponentChildren } from "preact";
import { Picture } from "./picture.js";
import { PICTURE_FONT, pixelsOf } from "./text.js";

/** A node of a tree: some lines of text, and a fainter one below them. */
export interface Box<Self> {
  readonly lines: readonly string[];
  readonly note?: string;
  /** Classes of the box and of the link to its parent. */
  readonly classes?: string;
  readonly children: readonly Self[];
}

interface TreeProps<Node> {
  readonly root: Node;
  readonly label: string;
  /** Puts something around each box, such as a link. */
  readonly wrap?: (node: Node, box: ComponentChildren) => ComponentChildren;
}

const PADDING = { x: 10, y: 6 };
const GAP = { x: 12, y: 26 };
const MARGIN = 4;

const textsOf = ({ lines, note }: Box<unknown>) => (note === undefined ? lines : [...lines, note]);
const widthOf = (box: Box<unknown>) => Math.max(...textsOf(box).map(pixelsOf)) + 2 * PADDING.x;
const heightOf = (box: Box<unknown>) => textsOf(box).length * PICTURE_FONT.height + 2 * PADDING.y;

/** A tree of boxes, from the top down. One that is wider than its place scrolls. */
export function Tree<Node extends Box<Node>>({ root, label, wrap = (_, box) => box }: TreeProps<Node>) {
  const nodes = placed(root);
  const left = Math.min(...nodes.map(({ x, data }) => x - widthOf(data) / 2)) - MARGIN;
  const width = Math.max(...nodes.map(({ x, data }) => x + widthOf(data) / 2)) + MARGIN - left;
  const height = Math.max(...nodes.map(({ y, data }) => y + heightOf(data))) + 2 * MARGIN;
  const linkTo = ({ x, y }: HierarchyPointNode<Node>, parent: HierarchyPointNode<Node>) =>
    linkVertical()({ source: [parent.x, parent.y + heightOf(parent.data)], target: [x, y] }) ?? "";
  return (
    <Picture label={label} box={[left, -MARGIN, width, height]}>
      {nodes.map(
        (node) => node.parent && <path class={`link ${node.data.classes ?? ""}`} d={linkTo(node, node.parent)} />,
      )}
      {nodes.map(({ x, y, data }) => wrap(data, <BoxAt x={x} y={y} box={data} />))}
    </Picture>
  );
}

function placed<Node extends Box<Node>>(root: Node): HierarchyPointNode<Node>[] {
  const layout = tree<Node>()
    .nodeSize([1, 1])
    .separation((one, other) => (widthOf(one.data) + widthOf(other.data)) / 2 + GAP.x);
  const nodes = layout(hierarchy(root, ({ children }) => children)).descendants();
  // The nodes come level by level, and each level starts below the tallest box of the one before.
  const tops = [0];
  for (const node of nodes) {
    node.y = tops[node.depth] ?? 0;
    tops[node.depth + 1] = Math.max(tops[node.depth + 1] ?? 0, node.y + heightOf(node.data) + GAP.y);
  }
  return nodes;
}

function BoxAt({ x, y, box }: { x: number; y: number; box: Box<unknown> }) {
  return (
    <g class={`box ${box.classes ?? ""}`} transform={`translate(${x.toFixed(1)} ${y})`}>
      <rect x={-widthOf(box) / 2} width={widthOf(box)} height={heightOf(box)} rx="7" />
      {textsOf(box).map((text, line) => (
        <text
          key={line}
          class={line < box.lines.length ? undefined : "note"}
          y={PADDING.y + (line + 0.5) * PICTURE_FONT.height}
        >
          {text}
        </text>
      ))}
    </g>
  );
}
