import { looksNumeric } from "../reading/cells.js";
import type { Reading } from "../reading/reading.js";
import { EDGE_WITH_ATTRIBUTES, RecordSyntax } from "../text/record-syntax.js";
import { isRule, type SampleRow, sampleOf, usualWidth } from "../text/sample.js";
import { isTuple } from "../text/tuples.js";

/** In order of preference: a comma is the likeliest to stand in a cell by chance. */
const SEPARATORS = new Map([
  ["\t", "tabs"],
  [";", "semicolons"],
  ["|", "bars"],
  [",", "commas"],
]);

const SEPARATOR_OF_EXTENSION = new Map([
  ["csv", ","],
  ["tsv", "\t"],
  ["tab", "\t"],
]);

export const separatorName = (separator: string) =>
  SEPARATORS.get(separator) ?? (separator === "blanks" ? separator : `"${separator}"`);

/** The dialect that cuts the first rows most evenly, and how many cells it gives them. */
export function guessSyntax(text: string, skip: number, declared: string | undefined, reading: Reading) {
  const { quoting = "double", separator = declared } = reading.options;
  const pads = reading.options.shortRows === "pad";
  const tryOut = (candidate: string, hasTuples = false): SyntaxTrial => {
    const all = sampleOf(text, skip, new RecordSyntax(candidate, quoting, false, hasTuples)).filter(
      (row) => !isRule(row.text),
    );
    const rows = all.some((row) => !row.marked)
      ? all.filter((row) => !row.marked)
      : all.filter((row) => /^.\w/.test(row.text));
    return { separator: candidate, rows, ...(pads ? paddedWidth(rows) : usualWidth(rows)) };
  };
  const withTuples = /^\(.*,|[\s,]\(.*,/m.test(text.slice(0, NEAR_THE_TOP))
    ? (separator === undefined ? ["\t", "blanks", ","] : [separator])
        .map((each) => tryOut(each, true))
        .find(hasTuplesAsNodes)
    : undefined;
  if (withTuples)
    return { syntax: new RecordSyntax(withTuples.separator, quoting, false, true), width: withTuples.width };

  const chosen = separator === undefined ? guessSeparator(text, tryOut, reading) : tryOut(separator);
  const width = splits(chosen, chosen.separator) ? chosen.width : 1;
  const trim = reading.options.trim ?? guessTrim(chosen, reading);
  return { syntax: new RecordSyntax(chosen.separator, quoting, trim), width };
}

const NEAR_THE_TOP = 2 ** 12;

function hasTuplesAsNodes({ rows, share }: SyntaxTrial): boolean {
  const nodes = rows.filter(({ cells }) => cells.slice(0, 2).some(isTuple));
  return (
    share === 1 &&
    nodes.length >= rows.length / 2 &&
    !rows.some(({ cells }) => cells.some((cell) => cell.startsWith('"')))
  );
}

/** Where rows may be short, the longest tells the width, and each with several cells fits. */
function paddedWidth(rows: readonly SampleRow[]): { width: number; share: number } {
  const several = rows.filter(({ cells }) => cells.length > 1);
  return {
    width: Math.max(1, ...several.map(({ cells }) => cells.length)),
    share: several.length / Math.max(1, rows.length),
  };
}

interface SyntaxTrial {
  readonly separator: string;
  readonly rows: readonly SampleRow[];
  readonly width: number;
  readonly share: number;
}

/** Whether a separator makes several columns. The expected one does so if it is in the first row, lest a short row pass. */
function splits({ separator, rows, share }: SyntaxTrial, expected: string): boolean {
  const inSeveral = rows.filter(({ cells }) => cells.length > 1).length;
  const inMost = share > 0 && inSeveral > rows.length / 2;
  return inMost || (separator === expected && (rows[0]?.cells.length ?? 0) > 1);
}

function guessSeparator(text: string, tryOut: (separator: string) => SyntaxTrial, reading: Reading): SyntaxTrial {
  const expected = SEPARATOR_OF_EXTENSION.get(reading.extension);
  const trials = [...SEPARATORS.keys()]
    .filter((separator) => text.includes(separator))
    .map((separator) => tryOut(separator))
    .filter((trial) => splits(trial, expected ?? ","));
  const [best, second] = trials.sort(
    (left, right) =>
      right.share - left.share || headerFits(right) - headerFits(left) || hasNumbers(right) - hasNumbers(left),
  );
  const mayBeBlanks = !best || best.separator === "\t" || best.rows.some((row) => row.text.includes("}"));
  const blanks = mayBeBlanks ? tryOut("blanks") : undefined;
  const chosen =
    blanks && prefersBlanks(blanks, best, expected !== undefined) ? blanks : (best ?? tryOut(expected ?? ","));

  const rival = second && second.share === chosen.share && chosen !== blanks;
  const isUsual = expected ? chosen.separator === expected : ["\t", ",", "blanks"].includes(chosen.separator);
  const hasWords = chosen === blanks && !mostlyNumeric(chosen.rows);
  if (rival || hasWords || !isUsual) {
    reading.note(`separated by ${separatorName(chosen.separator)} (else ${reading.flag("separator", "CHARACTER")})`);
  }
  return chosen;
}

const headerFits = ({ rows, width }: SyntaxTrial) => Number(rows[0]?.cells.length === width);
const hasNumbers = ({ rows }: SyntaxTrial) => Number(rows.some(({ cells }) => cells.some(looksNumeric)));

function mostlyNumeric(rows: readonly SampleRow[]): boolean {
  return rows.filter(({ cells }) => cells.every(looksNumeric)).length >= rows.length / 2;
}

/** Blanks also stand inside names and dates, so they separate only where nothing else does, or where they mix with tabs. */
function prefersBlanks(blanks: SyntaxTrial, best: SyntaxTrial | undefined, extensionSaysOtherwise: boolean): boolean {
  if (blanks.share <= 0.5) return false;
  if (blanks.rows.every(({ text }) => EDGE_WITH_ATTRIBUTES.exec(text)?.[2] === " ")) return true;
  const plainNumbers = blanks.rows.filter(({ cells }) => cells.every((cell) => Number.isFinite(Number(cell))));
  if (best) {
    const uneven = best.rows.some(
      ({ cells, line }) => cells.length !== best.width && plainNumbers.some((row) => row.line === line),
    );
    return best.separator === "\t" && uneven && plainNumbers.every(({ cells }) => cells.length === blanks.width);
  }
  const evenFromTheTop = blanks.rows[0]?.cells.length === blanks.width;
  return (evenFromTheTop && !extensionSaysOtherwise) || plainNumbers.length >= blanks.rows.length / 2;
}

/** A blank beside the separator is part of the text, unless every row has one. */
function guessTrim({ separator, rows, width }: SyntaxTrial, reading: Reading): boolean {
  const body = rows.filter(({ cells }) => cells.length === width);
  if (separator === "blanks" || body.length === 0) return false;
  const padding = [`${separator} `, ` ${separator}`];
  const isPadded = ({ text }: SampleRow) =>
    padding.some((pair) => outsideQuotes(text).includes(pair)) || /^ | \r*$/.test(text);
  const trim = body.filter(isPadded).length >= Math.max(body.length - 1, Math.min(body.length, 2));
  if (trim) reading.note(`blanks around cells dropped (else ${reading.flag("trim", "no")})`);
  return trim;
}

const outsideQuotes = (text: string) => text.replace(/"[^"]*"/g, '""');
