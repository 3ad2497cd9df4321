import type { Fraction } from "#hypergraph";

/** A value of the parameter, and a function's value there. */
export interface Knot {
  readonly at: Fraction;
  readonly value: Fraction;
}

/** The linear function through a knot. */
export interface Line extends Knot {
  readonly slope: Fraction;
}

/** A continuous piecewise-linear function on the parameter's range: its two ends and its corners, in order. */
export type Polyline = readonly Knot[];

export type CurveSpan = readonly [from: Fraction, to: Fraction];

export function valueOnLine({ at, value, slope }: Line, where: Fraction): Fraction {
  return value.add(slope.mul(where.sub(at)));
}

/** Undefined if they are parallel. */
export function crossingOf(one: Line, other: Line): Fraction | undefined {
  if (one.slope.equals(other.slope)) return undefined;
  return one.at.add(valueOnLine(other, one.at).sub(one.value).div(one.slope.sub(other.slope)));
}

function lineThrough(one: Knot, other: Knot): Line {
  return { ...one, slope: other.value.sub(one.value).div(other.at.sub(one.at)) };
}

export function polylineOf(line: Line, span: CurveSpan): Polyline {
  return span.map((at) => ({ at, value: valueOnLine(line, at) }));
}

export function valueOnPolyline(polyline: Polyline, where: Fraction): Fraction {
  const next = polyline.findIndex(({ at }, position) => position > 0 && at.gte(where));
  const [left, right] = [polyline[next - 1], polyline[next]];
  if (!left || !right) throw new RangeError(`${where.toFraction()} lies outside a curve's range`);
  return valueOnLine(lineThrough(left, right), where);
}

/** Both functions, wherever either has a knot. Between these places both are linear. */
export function sideBySide(one: Polyline, other: Polyline): (readonly [Knot, Knot])[] {
  const places = [...one, ...other].map(({ at }) => at).sort((a, b) => a.compare(b));
  return places
    .filter((at, position) => !places[position - 1]?.equals(at))
    .map((at) => [
      { at, value: valueOnPolyline(one, at) },
      { at, value: valueOnPolyline(other, at) },
    ]);
}

export const higherOf = (one: Polyline, other: Polyline): Polyline => envelopeOf(one, other, 1);
export const lowerOf = (one: Polyline, other: Polyline): Polyline => envelopeOf(one, other, -1);

function envelopeOf(one: Polyline, other: Polyline, sign: 1 | -1): Polyline {
  const pairs = sideBySide(one, other);
  const knots = pairs.flatMap(([first, second], position) => {
    const [outer, before] = [first.value.compare(second.value) * sign > 0 ? first : second, pairs[position - 1]];
    if (!before || before[0].value.compare(before[1].value) * first.value.compare(second.value) >= 0) return [outer];
    const line = lineThrough(before[0], first);
    const at = crossingOf(line, lineThrough(before[1], second));
    return at ? [{ at, value: valueOnLine(line, at) }, outer] : [outer];
  });
  return keptWhere(knots, (turn) => turn !== 0);
}

/** The least concave function that is nowhere below these knots. They lie at different places. */
export function concaveHullOf(knots: readonly Knot[]): Polyline {
  return keptWhere(
    knots.toSorted((a, b) => a.at.compare(b.at)),
    (turn) => turn < 0,
  );
}

/** Drops knots until each inner one passes the test. `turn` is the sign of the change of slope there. */
function keptWhere(knots: readonly Knot[], stays: (turn: number) => boolean): Polyline {
  const kept: Knot[] = [];
  for (const next of knots) {
    const slopeFrom = (knot: Knot) => lineThrough(knot, next).slope;
    const goes = ([before, last]: Knot[]) => before && last && !stays(slopeFrom(last).compare(slopeFrom(before)));
    while (goes(kept.slice(-2))) kept.pop();
    kept.push(next);
  }
  return kept;
}
