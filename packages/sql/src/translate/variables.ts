import type { Column } from "./scope.js";

/** Gives each column a variable. Columns that an equality joins share one, named after the first of them. */
export class Variables {
  /** The columns that need a variable, in order of first need, each with all that it equals. */
  private readonly classes = new Map<Column, Column[]>();
  private readonly names = new Map<Column[], string>();

  need(column: Column): Column[] {
    const equals = this.classes.get(column) ?? [column];
    this.classes.set(column, equals);
    return equals;
  }

  equate(left: Column, right: Column): void {
    const [kept, absorbed] = [this.need(left), this.need(right)];
    if (kept === absorbed) return;
    for (const column of absorbed) {
      kept.push(column);
      this.classes.set(column, kept);
    }
  }

  has(column: Column): boolean {
    return this.classes.has(column);
  }

  /** Call it only after the last `equate`. */
  nameOf(column: Column): string {
    const equals = this.need(column);
    const known = this.names.get(equals);
    if (known !== undefined) return known;
    const first = equals[0] ?? column;
    const taken = new Set(this.names.values());
    let name = `${first.use.alias}_${first.name}`;
    while (taken.has(name)) name += "_";
    this.names.set(equals, name);
    return name;
  }
}
