import type { UsedColumn } from "../resolve/selection.js";

/** Gives each column a variable. Columns that an equality joins share one, named after the first of them. */
export class ColumnVariables {
  /** The columns that need a variable, in order of first need, each with all that it equals. */
  private readonly classes = new Map<UsedColumn, UsedColumn[]>();
  private readonly names = new Map<UsedColumn[], string>();
  private readonly taken = new Set<string>();

  /** Gives the columns that it equals, with itself. */
  need(column: UsedColumn): readonly UsedColumn[] {
    return this.classOf(column);
  }

  has(column: UsedColumn): boolean {
    return this.classes.has(column);
  }

  /** Gives false, and does nothing, if the two already have different names. */
  equate(left: UsedColumn, right: UsedColumn): boolean {
    const [kept, absorbed] = [this.classOf(left), this.classOf(right)];
    if (kept === absorbed) return true;
    const [name, other] = [this.names.get(kept), this.names.get(absorbed)];
    if (name !== undefined && other !== undefined && name !== other) return false;
    if (other !== undefined) this.names.set(kept, other);
    for (const column of absorbed) {
      kept.push(column);
      this.classes.set(column, kept);
    }
    return true;
  }

  /** Gives a column the name of a variable of the query around this one. */
  adopt(column: UsedColumn, name: string): void {
    const twin = [...this.classes].find(([, equals]) => this.names.get(equals) === name)?.[0];
    if (twin) this.equate(twin, column);
    else this.names.set(this.classOf(column), name);
    this.taken.add(name);
  }

  /** Call it only after the last `equate`. */
  nameOf(column: UsedColumn): string {
    const equals = this.classOf(column);
    const known = this.names.get(equals);
    if (known !== undefined) return known;
    const first = equals[0] ?? column;
    let name = `${first.use.alias}_${first.name}`;
    while (this.taken.has(name)) name += "_";
    this.names.set(equals, name);
    this.taken.add(name);
    return name;
  }

  private classOf(column: UsedColumn): UsedColumn[] {
    const equals = this.classes.get(column) ?? [column];
    this.classes.set(column, equals);
    return equals;
  }
}
