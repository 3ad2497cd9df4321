import type { Dialect } from "#dialects";
import { ExpressionWriter } from "#dialects";
import type { Expression } from "#hypergraph";
import type { UserField, UserTable } from "./catalog.js";

/** Writes the FROM and WHERE that read some of a table's rows. Only the columns that were asked for are named. */
export class RowReader {
  private readonly used = new Set<string>();

  constructor(
    private readonly dialect: Dialect,
    private readonly table: UserTable,
  ) {}

  fieldAt(column: number): UserField {
    const field = this.table.fields[column];
    if (!field) throw new Error(`${this.table.sql} has no column ${column}`);
    this.used.add(field.name);
    return field;
  }

  /** SQL tests a column in its own type, even if that is then read as text. */
  clauses(tests: readonly Expression<number>[], name = this.table.sql): string {
    const { dialect } = this;
    const writer = ExpressionWriter.over(dialect, (column: number) => {
      const field = this.fieldAt(column);
      return (!dialect.isForRule && field.stored) || field;
    });
    const where = [...new Set(tests.map((test) => writer.test(test)))].join(" AND ");
    return `FROM ${dialect.from(name, [...this.used], "t")}${where && ` WHERE ${where}`}`;
  }
}
