// Columns that SQL joins become one variable, which has one type. Mostly it does not matter whose. Here it would.
import { type Expression, excerpt, InputError, inputsOf, partsOf, type Query } from "#hypergraph";
import { expressionsOf, positionsOfName } from "#planner";
import { asText } from "../language/columns.js";
import type { Field } from "../language/dialect.js";
import type { ScratchTables } from "../relations/scratch-tables.js";
import type { Catalog, UserTable } from "./catalog.js";

interface Use {
  readonly variable: string;
  readonly label: string;
  readonly table: UserTable;
  readonly field: Field;
}

/** Refuses a join of two types where the engine's own answer could differ from ours. */
export async function checkUnlikeColumns(
  scratch: ScratchTables,
  catalog: Catalog,
  query: Query,
  outer: readonly Use[] = [],
): Promise<void> {
  const uses = [...outer.filter(({ variable }) => query.head.includes(variable)), ...(await usesIn(catalog, query))];
  const divided = [...(query.select ? expressionsOf(query.select) : []), ...(query.predicates ?? [])]
    .flatMap(partsOf)
    .filter(isQuotient)
    .flatMap(inputsOf);
  for (const one of uses) {
    const other = uses.find(({ variable, field }) => variable === one.variable && field.kind !== one.field.kind);
    if (other && one.field.kind === "text") await checkSpellings(scratch, one, other);
    if (other && one.field.kind === "integer" && scratch.dialect.dividesIntegers && divided.includes(one.variable)) {
      throw new InputError(
        `${one.label} is joined with ${other.label} and then divided, but only the first is an integer; join on a cast of one to the other's type`,
      );
    }
  }
  for (const negation of query.negations ?? []) await checkUnlikeColumns(scratch, catalog, negation.query, uses);
}

const isQuotient = (part: Expression) => part.kind === "call" && part.name === "/";

async function usesIn(catalog: Catalog, { atoms }: Query): Promise<Use[]> {
  const uses: Use[] = [];
  for (const { relation, schema, terms, columns } of atoms) {
    const table = await catalog.find(relation, schema);
    for (const [at, term] of terms.entries()) {
      const [position = at] = columns && table ? positionsOfName(table.names, columns[at] ?? "") : [];
      const field = table?.fields[position];
      if (table && field && term.kind === "variable") {
        uses.push({ variable: term.name, label: `${relation}.${field.name}`, table, field });
      }
    }
  }
  return uses;
}

/** We join text with the value that prints as it. An engine that casts would also join 007 with 7. */
async function checkSpellings(scratch: ScratchTables, text: Use, other: Use): Promise<void> {
  const { dialect } = scratch;
  if (!dialect.implicitCast) return;
  const printed = asText(dialect, { ...other.field, sql: dialect.implicitCast(text.field.sql, other.field.type) });
  const from = dialect.from(text.table.sql, text.table.names, "t");
  const sql = `SELECT ${text.field.sql} FROM ${from} WHERE ${printed.sql} <> ${text.field.sql} LIMIT 1`;
  const [[cell] = []] = await scratch.ask({ sql }, 0);
  if (cell === undefined) return;
  throw new InputError(
    `${text.label} is text, and ${other.label} is not; to join a cell such as ${excerpt(String(cell))} by its value, write CAST(… AS ${other.field.type}) in the join`,
  );
}
