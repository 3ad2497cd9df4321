import { type Fraction, parseFraction } from "#hypergraph";
import type { Corners, Curve } from "#solver";

const MARKS = [..."●○×+◆□△◇■▲"];
const [COLUMNS, ROWS] = [61, 13];

/** The curves piece by piece, and then all in one plot. Widths with the same curve share its mark. */
export function curveLines(found: Readonly<Record<string, Curve>>, parameter: string): string[] {
  const drawn = [
    ...new Map(Object.values(found).flatMap(({ exact }) => (exact ? [[String(exact), exact]] : []))).values(),
  ];
  const markOf = (corners: Corners) => MARKS[drawn.findIndex((other) => String(other) === String(corners))] ?? " ";
  const nameWidth = Math.max(...Object.keys(found).map(({ length }) => length));
  const rows = Object.entries(found).flatMap(([name, curve]) =>
    rowsOf(curve, parameter).map((cells, at) => ({
      name: at === 0 ? name : "",
      mark: at === 0 && curve.exact ? markOf(curve.exact) : " ",
      cells,
    })),
  );
  const formulaWidth = Math.max(0, ...rows.map(({ cells: [formula, span] }) => (span ? formula.length : 0)));
  return [
    ...rows.map(({ name, mark, cells: [formula, span = ""] }) =>
      `${name.padEnd(nameWidth)}  ${mark}  ${formula.padEnd(formulaWidth)}  ${span}`.trimEnd(),
    ),
    ...(drawn.length > 0 ? ["", ...plotOf(drawn, parameter)] : []),
  ];
}

function rowsOf({ lower, upper, exact, inapplicable }: Curve, parameter: string): [formula: string, span?: string][] {
  if (inapplicable !== undefined) return [[`does not apply: ${inapplicable}`]];
  if (!upper) return [["unbounded"]];
  const pieces = (corners: Corners, words = "") =>
    corners.slice(1).map((to, at): [string, string] => {
      const from = corners[at] ?? to;
      return [words + formulaOf(from, to, parameter), `from (${from.join(", ")}) to (${to.join(", ")})`];
    });
  return exact ? pieces(exact) : [...pieces(lower, "at least "), ...pieces(upper, "at most ")];
}

/** The line through two corners, as in `1 + 2 t` or `3 - 1/2 t`. */
function formulaOf(from: Corners[number], to: Corners[number], parameter: string): string {
  const [t0, v0, t1, v1] = [...from, ...to].map(parseFraction) as [Fraction, Fraction, Fraction, Fraction];
  const slope = v1.sub(v0).div(t1.sub(t0));
  const constant = v0.sub(slope.mul(t0));
  if (slope.equals(0)) return constant.toFraction();
  const multiple = slope.abs().equals(1) ? parameter : `${slope.abs().toFraction()} ${parameter}`;
  if (constant.equals(0)) return slope.lt(0) ? `-${multiple}` : multiple;
  return `${constant.toFraction()} ${slope.lt(0) ? "-" : "+"} ${multiple}`;
}

function plotOf(curves: readonly Corners[], parameter: string): string[] {
  const numberOf = (text: string) => Number(parseFraction(text));
  const values = curves
    .flatMap((corners) => corners.map(([, value]) => value))
    .sort((a, b) => numberOf(a) - numberOf(b));
  const places = curves.flatMap((corners) => corners.map(([at]) => at)).sort((a, b) => numberOf(a) - numberOf(b));
  const scaleOver = (texts: readonly string[], cells: number) => {
    const [least, most] = [numberOf(texts[0] ?? "0"), numberOf(texts.at(-1) ?? "0")];
    return (text: string) => (most > least ? ((cells - 1) * (numberOf(text) - least)) / (most - least) : 0);
  };
  const height = values[0] === values.at(-1) ? 1 : ROWS;
  const [rowOf, columnOf] = [scaleOver(values, height), scaleOver(places, COLUMNS)];

  const cells = Array.from({ length: height }, () => Array.from({ length: COLUMNS }, (): string[] => []));
  for (const [position, corners] of curves.entries()) {
    const points = corners.map(([at, value]) => ({ x: columnOf(at), y: rowOf(value) }));
    for (let column = 0; column < COLUMNS; column++) {
      const next = Math.max(
        1,
        points.findIndex(({ x }) => x >= column - 1e-9),
      );
      const [left = { x: 0, y: 0 }, right = left] = points.slice(next - 1);
      const row = left.y + ((right.y - left.y) * (column - left.x)) / (right.x - left.x);
      cells[Math.round(row)]?.[column]?.push(MARKS[position] ?? " ");
    }
  }
  // The two extremes come first, so that they keep their labels where several corners fall together.
  const labelled = (texts: readonly string[]) =>
    new Set([texts[0] ?? "", texts.at(-1) ?? "", ...texts.toSorted((a, b) => a.length - b.length)]);
  const labels = cells.map((_, row) => [...labelled(values)].find((value) => Math.round(rowOf(value)) === row) ?? "");
  const margin = Math.max(...labels.map(({ length }) => length));
  const [axis, below] = [Array<string>(COLUMNS).fill("─"), Array<string>(2 * COLUMNS).fill(" ")];
  for (const place of labelled(places)) {
    const column = Math.round(columnOf(place));
    if (below.slice(Math.max(0, column - 1), column + place.length + 1).some((sign) => sign !== " ")) continue;
    axis[column] = "┬";
    below.splice(column, place.length, ...place);
  }
  // Curves that share a stretch take turns along it.
  const lineOf = (row: string[][]) => row.map((marks, column) => marks[column % marks.length] ?? " ").join("");
  return [
    ...cells.map((row, at) => `${labels[at]?.padStart(margin)} ${labels[at] ? "┤" : "│"}${lineOf(row)}`).reverse(),
    `${" ".repeat(margin)} └${axis.join("")} ${parameter}`,
    `${" ".repeat(margin)}  ${below.join("")}`,
  ].map((line) => line.trimEnd());
}
