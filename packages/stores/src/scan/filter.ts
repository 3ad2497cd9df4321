import type { Filter, Value } from "#hypergraph";
import { compare, DOUBLE, type Field, TEXT, textOf, withoutTrailingZeros } from "../session/values.js";

/** Writes filters on one table's rows as SQL, and gathers their constants as parameters. */
export class FilterWriter {
  readonly parameters: string[] = [];

  constructor(
    private readonly fieldAt: (column: number) => Field,
    private readonly wideInteger: string,
  ) {}

  write(filter: Filter<number>): string {
    if ("filters" in filter) {
      const parts = filter.filters.map((part) => `(${this.write(part)})`);
      return parts.join(` ${filter.kind.toUpperCase()} `) || String(filter.kind === "and");
    }
    if (filter.kind === "not") return `NOT (${this.write(filter.filter)})`;

    const field = this.fieldAt(filter.column);
    switch (filter.kind) {
      case "null":
        return `${field.sql} IS NULL`;
      case "compareColumns":
        return compare(field, filter.operator, this.fieldAt(filter.other));
      case "like":
        return `${textOf(field)} LIKE ${this.constant(likePattern(filter.pattern, filter.escape)).sql} ESCAPE '!'`;
      case "in":
        return this.isAmong(field, filter.values);
      case "compare":
        if (filter.value === null) return UNKNOWN;
        if (filter.operator === "=") return this.isAmong(field, [filter.value]);
        if (filter.operator === "!=") return `NOT (${this.isAmong(field, [filter.value])})`;
        return compare(field, filter.operator, this.constant(filter.value));
    }
  }

  private isAmong(field: Field, values: readonly Value[]): string {
    const texts = values.filter((value) => typeof value === "string");
    const numbers = values.filter((value) => typeof value === "number" || typeof value === "bigint");
    const among = (sql: string, members: readonly NonNullable<Value>[]) =>
      members.length === 0 ? [] : [`${sql} IN (${members.map((member) => this.constant(member).sql).join(", ")})`];
    // A query's '1.50' has become the number 1.5 by now, and must still find that text.
    const parts = [
      ...among(textOf(field), texts),
      ...(field.kind === "text"
        ? among(withoutTrailingZeros(field.sql), numbers.map(String))
        : [isWhole, (value: number | bigint) => !isWhole(value)].flatMap((is) => among(field.sql, numbers.filter(is)))),
      ...(values.includes(null) ? [UNKNOWN] : []),
    ];
    return parts.join(" OR ") || "FALSE";
  }

  private constant(value: NonNullable<Value>): Field {
    const fieldOf = (kind: Field["kind"], type: string) => {
      const sql = `CAST($${this.parameters.push(String(value))} AS ${type})`;
      return { sql, kind, type, nullable: false };
    };
    if (typeof value === "string") return fieldOf("text", TEXT);
    if (!isWhole(value)) return fieldOf("float", DOUBLE);
    return fieldOf("integer", Math.abs(Number(value)) < 2 ** 63 ? "BIGINT" : this.wideInteger);
  }
}

const UNKNOWN = "CAST(NULL AS BOOLEAN)";

/** Whether an integer type holds it. In one list with a double, it would be rounded. */
function isWhole(value: number | bigint): boolean {
  return Number.isInteger(Number(value)) && Math.abs(Number(value)) < 2 ** 127;
}

/** The same pattern, with ! as its escape. Engines differ on the default, and on an escape at the very end. */
function likePattern(pattern: string, escapeCharacter?: string): string {
  const literal = (character: string) => ("!%_".includes(character) ? `!${character}` : character);
  const characters = [...pattern];
  let written = "";
  for (let character = characters.shift(); character !== undefined; character = characters.shift()) {
    if (character === escapeCharacter) written += literal(characters.shift() ?? character);
    else written += character === "!" ? "!!" : character;
  }
  return written;
}
