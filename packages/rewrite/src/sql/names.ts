import type { TargetEngine } from "#dialects";
import { folded, InputError } from "#hypergraph";
import type { PlanAtom, PlanColumn } from "../format/plan.js";

// PostgreSQL cuts a name at 63 bytes, and a suffix must still fit.
const LONGEST_STEM = 56;
const PLAIN = /^[a-z_][\w$]*$/i;
// No engine has a keyword of this form, such as x1 or t0_id.
const NEVER_A_KEYWORD = /^[a-z]\d*(?:_\w+)?$/;

/** Any text as a part of a name that needs no quotes, and that cannot end a comment. */
export const stemOf = (text: string): string =>
  text
    .toLowerCase()
    .replace(/[^a-z0-9]+/g, "_")
    .replace(/^_|_$/g, "")
    .replace(/^(?![a-z])/, "v");

/** Gives out names that differ in any letter case. */
export class NamePool {
  private readonly taken: Set<string>;

  constructor(taken: readonly string[]) {
    this.taken = new Set(taken.map(folded));
  }

  take(wish: string): string {
    const stem = wish.slice(0, LONGEST_STEM);
    let name = stem;
    for (let copy = 2; this.taken.has(name); copy++) name = `${stem}_${copy}`;
    this.taken.add(name);
    return name;
  }
}

/** The names of the steps' columns, and the spelling of the user's own names. */
export class StatementNames {
  private readonly pool = new NamePool([]);
  private readonly defined = new Map<string, string>();
  private readonly columns = new Map<unknown, string>();

  /** `isExact` tells the names whose letter case counts, in an engine that would else fold it. */
  constructor(
    private readonly target: TargetEngine,
    private readonly isExact: (name: string) => boolean,
  ) {}

  /** The column of a variable, or of whatever else is known by `identity`. */
  column(identity: unknown, wish = String(identity)): string {
    // ClickHouse would take t1.x for a part of the column t1.
    const name = this.columns.get(identity) ?? this.pool.take(stemOf(wish).replace(/^t\d+$/, "$&_v"));
    this.columns.set(identity, name);
    return NEVER_A_KEYWORD.test(name) ? name : this.target.quoted(name);
  }

  users(name: string): string {
    const isFolded = this.target.foldsNames && PLAIN.test(name) && !this.isExact(name);
    return this.target.quoted(isFolded ? name.toLowerCase() : name);
  }

  /** From now on, atoms of that derived table read this step. */
  define(table: string, step: string): void {
    this.defined.set(table, step);
  }

  table({ schema, table }: PlanAtom): string {
    return this.defined.get(table) ?? [...(schema?.split(".") ?? []), table].map((name) => this.users(name)).join(".");
  }

  usersColumn({ table }: PlanAtom, column: PlanColumn): string {
    if (typeof column === "string") return this.defined.has(table) ? this.column(column) : this.users(column);
    throw new InputError(
      `SQL needs the names of the columns of ${table}; give --schema or data with a header, or write ${table}(NAME: x, …)`,
    );
  }
}
