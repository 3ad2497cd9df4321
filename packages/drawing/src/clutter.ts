import type { PictureLayout, Spot } from "./layout.js";

type LabelLine = readonly [from: Spot, to: Spot];

/** How near to the middle of a band a name may stand and still seem to be off it. */
const CLEARANCE = 25;

const linesOf = ({ edges }: PictureLayout) =>
  edges.flatMap(({ spot, ends }) => ends.map((end): LabelLine => [spot, end]));

/** Counts the bands that cross, and more heavily the names that lie on a band to which they do not belong. */
export function clutterOf(layout: PictureLayout): number {
  const crossings = linesOf(layout).flatMap((line, index, lines) =>
    lines.slice(0, index).filter((other) => straddles(line, other) && straddles(other, line)),
  );
  return crossings.length + 2 * strays(layout, CLEARANCE).length;
}

/** A force that moves names off the bands to which they do not belong. */
export function stepAside(layout: PictureLayout): void {
  const room = 1.5 * CLEARANCE;
  for (const { spot, dx, dy } of strays(layout, room)) {
    const push = room / (Math.hypot(dx, dy) + 1) - 1;
    spot.vx = (spot.vx ?? 0) + (push * dx) / 2;
    spot.vy = (spot.vy ?? 0) + (push * dy) / 2;
  }
}

/** Each spot that is this near to a band of others, with the way from the band to it. */
function strays(layout: PictureLayout, near: number) {
  const spots = [...layout.variables, ...layout.edges.map(({ spot }) => spot)];
  const found: { spot: Spot; dx: number; dy: number }[] = [];
  for (const [from, to] of linesOf(layout)) {
    const [x, y] = [to.x - from.x, to.y - from.y];
    for (const spot of spots) {
      const along = Math.max(0, Math.min(1, ((spot.x - from.x) * x + (spot.y - from.y) * y) / (x * x + y * y)));
      const dx = spot.x - from.x - along * x;
      const dy = spot.y - from.y - along * y;
      if (spot !== from && spot !== to && dx * dx + dy * dy < near * near) found.push({ spot, dx, dy });
    }
  }
  return found;
}

/** Whether the ends of the second line are on opposite sides of the first. */
function straddles([from, to]: LabelLine, [one, other]: LabelLine): boolean {
  const side = ({ x, y }: Spot) => (to.x - from.x) * (y - from.y) - (to.y - from.y) * (x - from.x);
  return side(one) * side(other) < 0;
}
