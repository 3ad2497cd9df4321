import type { SelectStmt } from "@pgsql/types";
import type { Syntax, Where } from "../syntax/syntax.js";
import type { KnownValues } from "./known-values.js";
import type { SqlReading } from "./reading.js";
import type { Scope } from "./scope.js";
import type { FromWhere, ResolvedSelect } from "./selection.js";

/** Where in a statement the reading stands. */
export interface ResolveContext {
  readonly reading: SqlReading;
  readonly syntax: Syntax;
  readonly scope: Scope;
  /** The join that the expressions are computed on. It takes their subqueries. */
  readonly body: FromWhere;
  readonly values?: KnownValues;
  /** The queries that WITH and CREATE VIEW have named, the innermost first. */
  readonly named: readonly NamedQuery[];
  /** Reads a subquery. Under EXISTS, its select list does not matter. */
  select(statement: SelectStmt, context: ResolveContext, underExists?: boolean): ResolvedSelect;
}

export interface NamedQuery {
  readonly name: string;
  readonly statement: SelectStmt;
  /** New names for its first columns. */
  readonly renamed: readonly string[];
  /** Where it was defined. That includes itself if it is recursive. */
  context(): ResolveContext;
  /** It is being read, so a use of it now is recursion. */
  isOpen?: boolean;
}

export function leaveOut({ reading, syntax }: ResolveContext, what: string, where: Where, mend?: string): void {
  reading.leaveOut(what, () => syntax.place(where), mend);
}
