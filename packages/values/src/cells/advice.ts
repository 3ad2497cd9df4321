// What a message tells the user to do about a column. Flags are named only if, with them, all of its cells can be read.
import {
  canonicalBoolean,
  canonicalInstant,
  canonicalTime,
  type DateOrder,
  excerpt,
  type Value,
  type ValueType,
} from "#hypergraph";
import { currencyIn, numberIn, numbersIn } from "./amount.js";
import { flagFor, isUsualMark } from "./cells.js";
import type { Cells, ColumnRules, DecimalMark, Doubt } from "./column.js";

/** With more words than this, a column is not one of values with some marks among them. */
const MOST_MARKS = 4;

const EXAMPLES: Record<Exclude<ValueType, "text" | "interval">, string> = {
  number: "1250.5",
  date: "2024-01-31",
  timestamp: "2024-01-31 09:30:00",
  time: "09:30:00",
  boolean: "true",
};

type WantedType = keyof typeof EXAMPLES;

/** One way to read cells, and the flag that chooses it. */
interface CellSyntax {
  readonly flag?: readonly ["decimal", DecimalMark] | readonly ["dates", DateOrder];
  read(text: string): Value | undefined;
}

/** The sets of flags with which the column is of this type, one for each way to read it. */
export function flagsToRead(column: Cells, rules: ColumnRules, type: WantedType, needsType = true): string[] {
  const given = type === "number" ? rules.decimal : rules.dates;
  const syntaxes = syntaxesOf(type, rules);
  const ways = syntaxes.flatMap((syntax) => {
    const strays = straysOf(column, syntax);
    // A cell that another way would read is no mark for a missing value.
    const isValue = (text: string) =>
      syntaxes.some(({ read }) => read(text.trim()) !== undefined) ||
      (type === "number" && numbersIn(text, ["point", "comma"]).length > 0);
    return strays && !strays.some(isValue) ? [{ syntax, strays }] : [];
  });
  const [first, second] = ways;
  const isAmbiguous = (cell: Value) =>
    cell !== null && first?.syntax.read(`${cell}`.trim()) !== second?.syntax.read(`${cell}`.trim());
  const isOpen = second !== undefined && first?.syntax.flag?.[1] !== given && column.cells.some(isAmbiguous);
  const flagsOf = ({ syntax: { flag }, strays }: (typeof ways)[number]) => [
    ...(needsType ? [flagFor(rules, "type", type)] : []),
    ...(flag && (given ? flag[1] !== given : isOpen) ? [flagFor(rules, flag[0], flag[1])] : []),
    ...strays.map((stray) => flagFor(rules, "null", stray)),
  ];
  return (isOpen ? ways : ways.slice(0, 1)).map((way) => flagsOf(way).join(" ")).filter((flags) => flags !== "");
}

/** Such as `give --null t=gone`, or where no flag would do, what to change in the file. */
export function adviceOf(flags: readonly string[], type: WantedType): string {
  return flags.length > 0 ? `give ${flags.join(" or ")}` : `write each of its cells as ${EXAMPLES[type]} is written`;
}

function syntaxesOf(type: WantedType, { decimal, dates }: ColumnRules): CellSyntax[] {
  if (type === "time") return [{ read: canonicalTime }];
  if (type === "boolean") return [{ read: canonicalBoolean }];
  if (type !== "number") {
    const orders = dates === "mdy" ? (["mdy", "dmy"] as const) : (["dmy", "mdy"] as const);
    return orders.map((order) => ({ flag: ["dates", order], read: (text) => canonicalInstant(text, order) }));
  }
  const marks = decimal === "point" ? (["point", "comma"] as const) : (["comma", "point"] as const);
  return marks.map((mark) => {
    let currency: string | undefined;
    const read = (text: string) => {
      const number = numberIn(text, mark);
      if (number !== undefined) currency ??= currencyIn(text);
      return (currencyIn(text) ?? currency) === currency ? number : undefined;
    };
    return { flag: ["decimal", mark], read };
  });
}

/** The cells that do not fit, if they are few and short, and some others do. */
function straysOf({ cells, numbers }: Cells, { read, flag }: CellSyntax): string[] | undefined {
  if (numbers && flag?.[0] !== "decimal") return undefined;
  const strays = new Set<string>();
  let hasValues = numbers !== undefined;
  for (const cell of cells) {
    const text = String(cell);
    if (cell === null || isUsualMark(text)) continue;
    if (read(text.trim()) !== undefined) hasValues = true;
    else if (strays.add(text).size > MOST_MARKS || excerpt(text) !== text) return undefined;
  }
  return hasValues ? [...strays] : undefined;
}

/** What to tell of a doubt. `mayBeText` says that the use at hand would be served by text too. */
export function explained({ cause, mend, textFlag }: Doubt, mayBeText: boolean): string {
  const asText = textFlag && mayBeText ? `, or ${mend.startsWith("give") ? "" : "give "}${textFlag}` : "";
  return `${cause}; ${mend}${asText}`;
}
