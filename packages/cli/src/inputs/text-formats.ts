import { folded, InputError, VALUE_TYPES } from "#hypergraph";
import type { TextFormat } from "#tables";
import type { TypeOptions } from "#values";
import type { DataFlags } from "./data-flags.js";

const SEPARATOR_OF_WORD = new Map([
  ["tab", "\t"],
  ["\\t", "\t"],
  ["comma", ","],
  ["semicolon", ";"],
  ["space", "blanks"],
]);

const SCOPED = /^([^=]+)=(.+)$/s;

/** `--type TABLE.COLUMN=TYPE`, taken apart. */
function typeSettings({ type = [] }: DataFlags) {
  return type.map((text) => {
    const [, table = "", column = "", word] = /^([^.]+)\.(.+)=([^=]*)$/s.exec(text) ?? [];
    const type = VALUE_TYPES.find((each) => each === word?.toLowerCase());
    if (type) return { table, column, type };
    throw new InputError(
      `--type takes TABLE.COLUMN=TYPE, where TYPE is one of ${VALUE_TYPES.join(", ")}, not "${text}"`,
    );
  });
}

/** The tables that format flags such as `--header E=no` name. */
export function tablesInFormatFlags(flags: DataFlags): string[] {
  const { header, separator, quoting, encoding, skip, trim, decimal, emptyRows, shortRows, dates } = flags;
  const settings = [
    header,
    separator,
    quoting,
    encoding,
    skip,
    trim,
    decimal,
    emptyRows,
    shortRows,
    dates,
    flags.null,
  ].flatMap((texts) => texts ?? []);
  return [
    ...settings.flatMap((text) => SCOPED.exec(text)?.[1] ?? []),
    ...typeSettings(flags).map(({ table }) => table),
  ];
}

/** What the flags settle about one table. `NAME=VALUE` goes before a plain `VALUE`. */
export function textFormatOf(relation: string, flags: DataFlags): TextFormat & TypeOptions {
  const isOwn = (table = "") => folded(table) === folded(relation);
  const setting = (texts: readonly string[] = []) => {
    const own = texts.map((text) => SCOPED.exec(text)).findLast((match) => match && isOwn(match[1]));
    return own?.[2] ?? texts.findLast((text) => !SCOPED.test(text));
  };
  const choice = <Choice extends string>(flag: string, texts: readonly string[] | undefined, ...choices: Choice[]) => {
    const text = setting(texts);
    const chosen = choices.find((each) => each === text);
    if (text !== undefined && !chosen) throw new InputError(`${flag} takes ${choices.join(" or ")}, not "${text}"`);
    return chosen;
  };
  const yesOrNo = (flag: string, texts: readonly string[] | undefined) => {
    const chosen = choice(flag, texts, "yes", "no");
    return chosen && chosen === "yes";
  };
  const [separator, skip] = [setting(flags.separator), setting(flags.skip)];
  return {
    header: yesOrNo("--header", flags.header),
    separator: separator && (SEPARATOR_OF_WORD.get(separator) ?? separator),
    quoting: choice("--quoting", flags.quoting, "double", "backslash", "none"),
    encoding: setting(flags.encoding),
    skip: skip === undefined ? undefined : Number(skip),
    trim: yesOrNo("--trim", flags.trim),
    decimal: choice("--decimal", flags.decimal, "point", "comma"),
    emptyRows: choice("--empty-rows", flags.emptyRows, "keep", "skip"),
    shortRows: choice("--short-rows", flags.shortRows, "pad", "refuse"),
    dates: choice("--dates", flags.dates, "dmy", "mdy"),
    nulls: flags.null?.flatMap((text) => {
      const [, table, mark = text] = SCOPED.exec(text) ?? [];
      return table === undefined || isOwn(table) ? mark : [];
    }),
    types: Object.fromEntries(
      typeSettings(flags).flatMap(({ table, column, type }) => (isOwn(table) ? [[column, type]] : [])),
    ),
  };
}
