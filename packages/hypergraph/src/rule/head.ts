import { InputError } from "../base/errors.js";
import type { Query, SelectColumn } from "../query/query.js";
import type { RuleToken, Tokens } from "./tokens.js";

const AGGREGATES = ["count", "sum", "min", "max", "avg"] as const;

/** Reads what stands before `:-`: one head, or the heads of a disjunctive rule with `|` between them. */
export function readHeads(
  tokens: Tokens,
): Pick<Query, "name" | "head" | "heads" | "select"> & { mentioned: RuleToken[] } {
  const read = (wanted: string) => ({ title: tokens.name(wanted), ...readHead(tokens) });
  const { title, ...first } = read("a rule such as Q(x) :- R(x, y)");
  if (!tokens.sees("|")) return { name: title.text, ...first };

  const all = [{ title, ...first }];
  while (tokens.accept("|")) all.push(read('another head after "|"'));
  const grouped = all.find(({ select }) => select);
  if (grouped) throw new InputError("a head of a disjunctive rule holds variables alone", grouped.title.place);
  return {
    name: title.text,
    head: [...new Set(all.flatMap(({ head }) => head))],
    heads: all.map(({ title, head }) => ({ name: title.text, variables: head })),
    mentioned: all.flatMap(({ mentioned }) => mentioned),
  };
}

/** Reads the list in a rule's head. Aggregates are grouped by the other variables. `mentioned` are all its variables. */
function readHead(tokens: Tokens): Pick<Query, "head" | "select"> & { mentioned: RuleToken[] } {
  const mentioned: RuleToken[] = [];
  const readVariable = () => {
    const token = tokens.name("a variable");
    mentioned.push(token);
    return token.text;
  };
  const columns = tokens.parenthesised((): SelectColumn => {
    if (tokens.sees("(", 1)) return readAggregate(tokens, readVariable);
    const variable = readVariable();
    return { kind: "value", name: variable, variable };
  });

  const plain = columns.flatMap((column) => (column.kind === "value" ? [column.variable] : []));
  if (plain.length === columns.length) return { head: plain, mentioned };
  const head = [...new Set(plain)];
  const groupBy = head.map((input) => ({ kind: "input", input }) as const);
  const select = { columns, distinct: false, overAssignments: true, ...(head.length > 0 ? { groupBy } : {}) };
  return { head, select, mentioned };
}

function readAggregate(tokens: Tokens, readVariable: () => string): SelectColumn {
  const { text, place } = tokens.name("a variable or an aggregate");
  const name = AGGREGATES.find((known) => known === text.toLowerCase());
  if (!name) throw new InputError(`there is no aggregate ${text}; choose among ${AGGREGATES.join(", ")}`, place);
  tokens.expect("(");
  if (name === "count" && tokens.accept("*")) {
    tokens.expect(")");
    return { kind: "count", name };
  }
  const distinct = tokens.seesKeyword("distinct");
  if (distinct) tokens.next();
  const variable = readVariable();
  tokens.expect(")");

  const label = `${name}(${distinct ? "distinct " : ""}${variable})`;
  if (name === "min" || name === "max") return { kind: name, name: label, variable };
  const aggregate = { kind: "aggregate", name, operands: [{ kind: "input", input: variable }] } as const;
  return { kind: "expression", name: label, expression: distinct ? { ...aggregate, distinct } : aggregate };
}
