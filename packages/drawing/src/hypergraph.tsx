import { VARIABLE_RADIUS } from "./hypergraph-layout.js";
import type { PictureLayout, Spot } from "./layout.js";
import { Picture } from "./picture.js";

interface HypergraphProps {
  readonly layout: PictureLayout;
  readonly label: string;
  /** The variables that are filled in. */
  readonly marked: readonly string[];
}

const MARGIN = 4;
const HUES = [205, 35, 150, 330, 265, 85];

/** Each edge is a band that runs from its name to its variables, so that it never seems to hold any other. */
export function HypergraphPicture({ layout: { variables, edges }, label, marked }: HypergraphProps) {
  const spots = [...variables, ...edges.map(({ spot }) => spot)];
  const left = Math.min(...spots.map(({ x, halfWidth }) => x - halfWidth)) - MARGIN;
  const right = Math.max(...spots.map(({ x, halfWidth }) => x + halfWidth)) + MARGIN;
  const top = Math.min(...spots.map(({ y }) => y)) - VARIABLE_RADIUS - MARGIN;
  const bottom = Math.max(...spots.map(({ y }) => y)) + VARIABLE_RADIUS + MARGIN;
  // Where every edge has two ends, colour would tell nothing.
  const needsHues = edges.some(({ ends }) => ends.length > 2);
  return (
    <Picture label={label} box={[left, top, right - left, bottom - top]}>
      {edges.map(({ edge, spot, ends }, index) => (
        <path
          key={index}
          class={edge.isComparison ? "comparison" : "band"}
          style={{ "--hue": String(HUES[needsHues ? index % HUES.length : 0]) }}
          d={bandOf(spot, ends)}
        />
      ))}
      {edges.map(({ spot }, index) => (
        <text key={index} class="edge-name" x={spot.x} y={spot.y}>
          {spot.label}
        </text>
      ))}
      {variables.map(({ name, label, x, y, halfWidth }) => (
        <g key={name} class={marked.includes(name) ? "variable filled" : "variable"} transform={`translate(${x} ${y})`}>
          <title>{name}</title>
          <rect x={-halfWidth} y={-VARIABLE_RADIUS} width={2 * halfWidth} height={2 * VARIABLE_RADIUS} rx="15" />
          <text>{label}</text>
        </g>
      ))}
    </Picture>
  );
}

function bandOf({ x, y }: Spot, ends: readonly Spot[]): string {
  const [from, to] = ends;
  if (!from || !to || ends.length > 2)
    return `M${x},${y}h0${ends.map((end) => `M${x},${y}L${end.x},${end.y}`).join("")}`;
  // This control point makes the curve pass through the name.
  return `M${from.x},${from.y}Q${2 * x - (from.x + to.x) / 2},${2 * y - (from.y + to.y) / 2} ${to.x},${to.y}`;
}
