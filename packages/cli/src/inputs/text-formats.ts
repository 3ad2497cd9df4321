import { folded, InputError } from "#hypergraph";
import type { TextFormat } from "#tables";
import type { DataFlags } from "./data-flags.js";

const SEPARATOR_OF_WORD = new Map([
  ["tab", "\t"],
  ["\\t", "\t"],
  ["comma", ","],
  ["semicolon", ";"],
  ["space", "blanks"],
]);

const SCOPED = /^([^=]+)=(.+)$/s;

/** The tables that format flags such as `--header E=no` name. */
export function tablesInFormatFlags(flags: DataFlags): string[] {
  const { header, separator, quoting, encoding, skip, trim, decimal, emptyRows } = flags;
  const settings = [header, separator, quoting, encoding, skip, trim, decimal, emptyRows].flatMap(
    (texts) => texts ?? [],
  );
  return settings.flatMap((text) => SCOPED.exec(text)?.[1] ?? []);
}

/** What the flags settle about one table. `NAME=VALUE` goes before a plain `VALUE`. */
export function textFormatOf(relation: string, flags: DataFlags): TextFormat {
  const setting = (texts: readonly string[] = []) => {
    const own = texts
      .map((text) => SCOPED.exec(text))
      .findLast((match) => match && folded(match[1] ?? "") === folded(relation));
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
  };
}
