// Questions about the values that two of the user's columns have in common. Each takes one pass over both.

import type { Field } from "#dialects";
import { asText, commonColumn, compare, converted, decoderOf, inColumn, isNumber } from "#dialects";
import { call, input } from "#hypergraph";
import type { ScratchTables } from "../relations/scratch-tables.js";
import { aliased, fieldsOf, select } from "../relations/source.js";
import { type Binding, testsOf } from "./bindings.js";
import { RowReader } from "./rows.js";

// Below this, every type of number holds a whole number exactly, and a double holds the sum of half a billion of them.
const SMALL = 2 ** 24;

/** One column's distinct values, each with the first and the last of its spellings. */
interface MatchedSide {
  readonly from: string;
  readonly value: Field;
  readonly first: string;
  readonly last: string;
}

export class Matches {
  constructor(
    private readonly scratch: ScratchTables,
    /** Whether the atoms' own filters can be applied, which they cannot while parameters are open. */
    private readonly filters: boolean,
  ) {}

  /** Two texts for one value, if there are any. Unless `byText`, numbers may differ in how they are written. */
  async twoSpellings(one: Binding, other: Binding, byText: boolean): Promise<[string, string] | undefined> {
    const { left, right, rest } = this.joined(one, other);
    const differ = `${left.first} <> ${right.last} OR ${left.last} <> ${right.first}`;
    const sql = `SELECT ${left.first}, ${right.last}, ${left.last}, ${right.first} ${rest} WHERE ${differ}`;
    const byValue = !byText && isNumber(one.field) && isNumber(other.field);
    const [ofOne, ofOther] = [one, other].map(({ field }) => (byValue ? decoderOf(field) : String));
    // All rows are read, since an engine runs one statement at a time.
    let found: [string, string] | undefined;
    for await (const rows of this.scratch.stream({ sql: byValue ? sql : `${sql} LIMIT 1`, home: 0n })) {
      for (const [a, b] of rows.flatMap((cells) => [cells.slice(0, 2), cells.slice(2)])) {
        if (String(ofOne?.(a)) !== String(ofOther?.(b))) found ??= [String(a), String(b)];
      }
    }
    return found;
  }

  /** Whether some value equals two that differ from each other. */
  async isManyToOne(one: Binding, other: Binding): Promise<boolean> {
    const { left, right, rest } = this.joined(one, other, true);
    const counts = `count(*), count(DISTINCT ${left.value.sql}), count(DISTINCT ${right.value.sql})`;
    const [cells = []] = await this.scratch.ask({ sql: `SELECT ${counts} ${rest}`, home: 0n }, 0);
    return new Set(cells.map(String)).size > 1;
  }

  /** A number that is not both whole and small, if there is one. */
  async inexactNumber(one: Binding, other: Binding): Promise<string | undefined> {
    const { left, rest } = this.joined(one, other);
    const { sql } = left.value;
    return this.firstCell(`SELECT ${left.first} ${rest} WHERE NOT (abs(${sql}) < ${SMALL} AND floor(${sql}) = ${sql})`);
  }

  /** A text that is not how the value prints which the engine reads in it, as 007 is not. */
  async oddSpelling(text: Binding, other: Binding): Promise<string | undefined> {
    const { dialect } = this.scratch;
    if (!dialect.implicitCast) return undefined;
    const { sql } = text.field;
    const printed = asText(dialect, { ...other.field, sql: dialect.implicitCast(sql, other.field.type) });
    return this.firstCell(`SELECT ${sql} ${this.rowsOf(text)} AND ${printed.sql} <> ${sql}`);
  }

  private async firstCell(sql: string): Promise<string | undefined> {
    const [[cell] = []] = await this.scratch.ask({ sql: `${sql} LIMIT 1`, home: 0n }, 0);
    return cell === undefined ? undefined : String(cell);
  }

  /** Values are put in the type that they are compared in before they are grouped, or with `inOwnTypes` after. */
  private joined(one: Binding, other: Binding, inOwnTypes = false) {
    const { dialect } = this.scratch;
    const both = [one.field, other.field];
    const comparedAs = dialect.isForRule ? undefined : dialect.comparedAs(both);
    const keyOf = (field: Field) => {
      if (dialect.joinsPairs) return converted(dialect, field, commonColumn(dialect, both));
      return comparedAs ? inColumn(dialect, field, comparedAs) : field;
    };
    const [early, late] = inOwnTypes ? [(field: Field) => field, keyOf] : [keyOf, (field: Field) => field];
    const [left, right] = [this.sideOf(one, early(one.field), "l"), this.sideOf(other, early(other.field), "r")];
    const rest = `FROM ${left.from} ${dialect.join} ${right.from} ON ${compare(dialect, late(left.value), "=", late(right.value))}`;
    return { left, right, rest };
  }

  private sideOf(binding: Binding, key: Field, alias: string): MatchedSide {
    const { dialect } = this.scratch;
    const text = { ...dialect.columnOf(dialect.types.text), nullable: key.nullable };
    const ends = ["min", "max"].map((end) => ({ ...text, sql: `${end}(${dialect.spelling(binding.field)})` }));
    const fields = [key, ...ends].map((field, variable) => ({ ...field, variable }));
    const source = select({ fields, rest: `${this.rowsOf(binding)} GROUP BY ${key.sql}` });
    const [value = key, first = key, last = key] = fieldsOf(source, alias);
    return { from: aliased(dialect, source, alias), value, first: first.sql, last: last.sql };
  }

  private rowsOf(binding: Binding): string {
    const { table, field } = binding;
    const isNull = call("is null", input(table.fields.indexOf(field)));
    const tests = [call("not", isNull), ...(this.filters ? testsOf(binding) : [])];
    return new RowReader(this.scratch.dialect, table).clauses(tests, table.whole);
  }
}
