import { excerpt, folded, indexOfName, listed } from "#hypergraph";
import type { Name, Syntax, Where } from "../syntax/syntax.js";
import type { SqlReading } from "./reading.js";
import { type ColumnFormula, constant, mention, type Output, type TableUse } from "./selection.js";

/** One item of FROM, as names see it: a table, or the columns of a subquery that was flattened. */
export interface Range {
  readonly alias: string;
  /** Unknown for a table that neither a schema nor the data tell of. */
  readonly names: readonly string[] | undefined;
  readonly source: TableUse | readonly ColumnFormula[];
  /** The columns that USING has merged into earlier ones, so that only the alias reaches them. */
  readonly merged: Set<string>;
  /** What such an earlier column stands for without the alias, if a RIGHT JOIN has merged it. */
  readonly replaced: Map<string, ColumnFormula>;
  /** Null where an outer join has found no row of it. */
  readonly presence?: ColumnFormula;
}

const GIVE_COLUMNS = "give --schema, or the data";
const quoteHint = ({ isQuoted }: Name) => (isQuoted ? "; text goes in 'single quotes'" : "");
const tableOf = ({ source, alias }: Range) => excerpt("table" in source ? source.table : alias);

/** What the names in one SELECT refer to. */
export class Scope {
  /** `outputs` is the select list, in the clauses that may use its aliases. */
  constructor(
    private readonly reading: SqlReading,
    private readonly syntax: Syntax,
    readonly ranges: readonly Range[],
    private readonly outer?: Scope,
    private readonly outputs: readonly Output[] = [],
  ) {}

  /** The column that a name such as `id` or `orders.id` stands for. */
  column(name: Name, qualifier?: Name): ColumnFormula {
    if (qualifier) return this.columnOf(this.range(qualifier), name);
    return this.find(name) ?? this.missing(name);
  }

  /** The columns that `*` or `t.*` stands for. */
  star(where: Where, qualifier?: Name): Output[] {
    return (qualifier ? [this.range(qualifier)] : this.ranges).flatMap((range) => {
      if (!range.names)
        this.syntax.fail(`* needs the columns of ${tableOf(range)}; list them, or ${GIVE_COLUMNS}`, where);
      return range.names.flatMap((name, at) => {
        if (qualifier) return { name, formula: formulaAt(range, at) };
        const formula = range.replaced.get(folded(name)) ?? formulaAt(range, at);
        return range.merged.has(folded(name)) ? [] : { name, formula };
      });
    });
  }

  /** What `COUNT(t.*)` counts. */
  presence(qualifier: Name): ColumnFormula {
    return this.range(qualifier).presence ?? constant(1);
  }

  /** The name of a column as its table declares it. */
  spelling(name: Name, qualifier?: Name): string {
    const [range] = qualifier ? [this.range(qualifier)] : this.holders(name);
    const mentioned = range && "table" in range.source ? range.source.columns.get(folded(name.text))?.name : undefined;
    return (range?.names ? range.names[this.indexIn(range.names, name)] : mentioned) ?? name.text;
  }

  /** The ranges that are known to have a column of this name. */
  holders(name: Name): Range[] {
    const has = ({ names, source }: Range) =>
      names ? this.indexIn(names, name) >= 0 : "table" in source && source.columns.has(folded(name.text));
    return this.ranges.filter((range) => has(range) && !range.merged.has(folded(name.text)));
  }

  private find(name: Name): ColumnFormula | undefined {
    const qualified = (range?: Range) => excerpt(`${range?.alias}.${name.text}`);
    const [holders, text] = [this.holders(name), excerpt(name.text)];
    const output =
      this.outputs[
        this.indexIn(
          this.outputs.map((output) => output.name),
          name,
        )
      ];
    if (holders.length !== 1 && output) return output.formula;
    if (holders.length > 1) {
      this.syntax.fail(
        `the column ${text} is ambiguous; write ${holders.slice(0, 3).map(qualified).join(" or ")}`,
        name,
      );
    }
    if (holders[0]) return holders[0].replaced.get(folded(name.text)) ?? this.columnOf(holders[0], name);

    const [open, other] = this.ranges.filter(({ names }) => !names);
    if (other)
      this.syntax.fail(`which table has the column ${text}? Write it as ${qualified(open)}, or ${GIVE_COLUMNS}`, name);
    if (!open) return this.outer?.find(name);
    if (this.outer?.hasRanges())
      this.reading.note("any correlation by a column without its table's name (give --schema)");
    return this.columnOf(open, name);
  }

  private missing(name: Name): never {
    const [only, other] = this.ranges;
    const text = excerpt(name.text);
    if (only && !other) this.noColumn(only, name);
    const cause = only
      ? `none of ${listed(this.ranges.map(({ alias }) => alias))} has a column ${text}`
      : `no table in FROM has a column ${text}`;
    return this.syntax.fail(cause + quoteHint(name), name);
  }

  private columnOf(range: Range, name: Name): ColumnFormula {
    const { names, source } = range;
    if (!names && "table" in source) return mention(source, name.text);
    const at = this.indexIn(names ?? [], name);
    if (at < 0) this.noColumn(range, name);
    if (!("table" in source) && names?.lastIndexOf(names[at] ?? "") !== at) {
      this.syntax.fail(`${tableOf(range)} has two columns named ${excerpt(name.text)}; give one an alias`, name);
    }
    return formulaAt(range, at);
  }

  private noColumn(range: Range, name: Name): never {
    const cause = `${tableOf(range)} has no column ${excerpt(name.text)}; it has ${listed(range.names ?? [])}`;
    return this.syntax.fail(cause + quoteHint(name), name);
  }

  private indexIn(names: readonly string[], name: Name): number {
    return indexOfName(names, this.reading.stored(name));
  }

  private range(name: Name): Range {
    const aliases: string[] = [];
    for (let scope: Scope | undefined = this; scope; scope = scope.outer) {
      const own = scope.ranges.map(({ alias }) => alias);
      const range = scope.ranges[indexOfName(own, name.text)];
      if (range) return range;
      aliases.push(...own);
    }
    return this.syntax.fail(
      `no table here is called ${excerpt(name.text)}; there are ${listed([...new Set(aliases)])}`,
      name,
    );
  }

  private hasRanges(): boolean {
    return this.ranges.length > 0 || (this.outer?.hasRanges() ?? false);
  }
}

function formulaAt({ source }: Range, at: number): ColumnFormula {
  return "table" in source ? mention(source, source.declared?.[at] ?? "") : (source[at] as ColumnFormula);
}
