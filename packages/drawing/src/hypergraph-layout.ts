import { forceCollide, forceLink, forceSimulation } from "d3-force";
import { clutterOf, stepAside } from "./clutter.js";
import type { PictureLayout, Shape, Spot } from "./layout.js";
import { pixelsOf, shortened } from "./text.js";

export const VARIABLE_RADIUS = 15;
const MOST_SPOTS = 160;
const MOST_CHARACTERS = 14;
const STEP = 48;
const TICKS = 240;
/** Small graphs are laid out from several starts, within this many pulls in all. */
const PULLS = 1_500_000;
const FEWEST_STARTS = 4;
const MOST_STARTS = 24;

/** Lays out the graph of variables and edges so that distances on the page follow those in it. Undefined if too large. */
export function layoutOf(shape: Shape): PictureLayout | undefined {
  const count = shape.variables.length + shape.edges.length;
  if (count > MOST_SPOTS) return undefined;
  const starts = Math.min(MOST_STARTS, Math.ceil(PULLS / (TICKS * count ** 2 + 1)));
  let best = settled(shape, 0);
  for (let start = 1; start < starts && (start < FEWEST_STARTS || best.cost >= 1); start++) {
    const other = settled(shape, start);
    if (other.cost < best.cost - 1e-5) best = other;
  }
  best.simulation.alphaDecay(0.004).tick(2 * TICKS);
  turnLevel(best.layout, best.spots);
  return best.layout;
}

function settled(shape: Shape, start: number) {
  let placed = 0;
  const spotOf = (name: string): Spot => {
    const label = shortened(name, MOST_CHARACTERS);
    // A spiral that each start winds differently: scattered, yet the same on every visit.
    const [angle, radius] = [++placed * (2.4 + start * 0.83), STEP * Math.sqrt(placed)];
    const halfWidth = Math.max(VARIABLE_RADIUS, pixelsOf(label) / 2 + 7);
    return { name, label, halfWidth, x: radius * Math.cos(angle), y: radius * Math.sin(angle) };
  };
  const variables = shape.variables.map(spotOf);
  const edges = shape.edges.map((edge) => {
    return { edge, spot: spotOf(edge.name), ends: variables.filter(({ name }) => edge.variables.includes(name)) };
  });
  const spots = [...variables, ...edges.map(({ spot }) => spot)];
  const springs = springsOf({ variables, edges }, spots);
  // Where far pairs pull hard the drawing is even, and where they pull little it has fewer crossings.
  const falloff = 2 + (start % 2);
  const pull = forceLink(springs)
    .distance(({ length }) => length)
    .strength(({ hops }) => 1 / hops ** falloff);
  const room = forceCollide<Spot>(({ halfWidth }) => halfWidth + 4).iterations(2);
  // The labels keep apart only toward the end, so that they can pass one another before.
  const simulation = forceSimulation(spots).stop().alphaDecay(0.002).force("pull", pull);
  simulation.force("straighten", () => straighten({ variables, edges }));
  simulation.tick((2 * TICKS) / 3);
  simulation.alphaDecay(0.01).force("room", room);
  simulation.force("aside", () => stepAside({ variables, edges }));
  simulation.tick(TICKS / 3);
  const strain = ({ source, target, length }: (typeof springs)[number]) =>
    (Math.hypot(source.x - target.x, source.y - target.y) / length - 1) ** 2;
  const stress = springs.reduce((sum, spring) => sum + strain(spring), 0) / (springs.length + 1);
  return { layout: { variables, edges }, spots, simulation, cost: clutterOf({ variables, edges }) + stress };
}

/** Draws the name of an edge with two ends to the middle between them. */
function straighten({ edges }: PictureLayout): void {
  for (const { spot, ends } of edges) {
    const [from, to] = ends;
    if (!from || !to || ends.length > 2) continue;
    spot.vx = (from.x + to.x) / 2 - spot.x;
    spot.vy = (from.y + to.y) / 2 - spot.y;
  }
}

/** A spring between every two spots, as long as the path between them. */
function springsOf({ edges }: PictureLayout, spots: readonly Spot[]) {
  const neighbours = new Map(spots.map((spot): [Spot, Spot[]] => [spot, []]));
  for (const { spot, ends } of edges) {
    neighbours.get(spot)?.push(...ends);
    for (const end of ends) neighbours.get(end)?.push(spot);
  }
  const meanHalfWidth = spots.reduce((sum, { halfWidth }) => sum + halfWidth, 0) / spots.length;
  const crowding = Math.max(0, edges.reduce((sum, { ends }) => sum + ends.length, 0) / spots.length - 1.1);
  const step = STEP + 1.4 * (meanHalfWidth - VARIABLE_RADIUS) + STEP * Math.min(1.2, 1.6 * crowding);
  return spots.flatMap((source, index) => {
    const reached = new Map([[source, 0]]);
    for (const [spot, hops] of reached) {
      for (const next of neighbours.get(spot) ?? []) if (!reached.has(next)) reached.set(next, hops + 1);
    }
    return spots.slice(index + 1).map((target) => {
      const hops = reached.get(target) ?? Math.sqrt(spots.length) + 1;
      return { source, target, hops, length: hops * step };
    });
  });
}

/** Turns the drawing so that some edge lies level and it is least tall, with the first variable at the top left. */
function turnLevel({ edges }: PictureLayout, spots: readonly Spot[]): void {
  const turned = ({ x, y }: Spot, angle: number) => ({
    x: x * Math.cos(angle) + y * Math.sin(angle),
    y: y * Math.cos(angle) - x * Math.sin(angle),
  });
  const heightAt = (angle: number) => {
    const heights = spots.map((spot) => turned(spot, angle).y);
    return Math.max(...heights) - Math.min(...heights);
  };
  const angles = edges.flatMap(({ ends: [from, to] }) =>
    from && to ? [Math.atan2(to.y - from.y, to.x - from.x)] : [],
  );
  const angle = angles.reduce((best, other) => (heightAt(other) < heightAt(best) - 2 ? other : best), angles[0] ?? 0);
  for (const spot of spots) Object.assign(spot, turned(spot, angle));
  for (const axis of ["x", "y"] as const) {
    const middle = spots.reduce((sum, spot) => sum + spot[axis], 0) / spots.length;
    if ((spots[0]?.[axis] ?? 0) > middle) for (const spot of spots) spot[axis] *= -1;
  }
}
