import { kindOfCast } from "#dialects";
import { call, type Expression, input, MIRRORED, type Query, variablesIn } from "#hypergraph";
import { expressionsOf } from "#planner";

/**
 * What a query does with a variable, besides joining on it.
 *
 * - `shown`: its value reaches the answer, or a function. `spelled`: its text does.
 * - `grouped`: equal values become one. `counted`: to be counted. `merged`: so do those of an expression that it is in.
 * - `compared`, `ordered`: it is tested for equality, or for order. `tested`: against something that is no variable.
 * - `dated`: its date, or a part of that, is taken.
 * - `computed`: it enters any other function. `divided`, `summed`: that is part of a quotient, and of a sum in that.
 * - `early`: one of these may happen during the join, and not only at its end.
 */
export type Way =
  | "shown"
  | "spelled"
  | "grouped"
  | "counted"
  | "merged"
  | "compared"
  | "ordered"
  | "tested"
  | "dated"
  | "computed"
  | "divided"
  | "summed"
  | "early";

const [SHOWN, GROUPED] = [["shown"], ["grouped"]] as const;
const OF_TEXT = ["||", "lower", "upper", "length", "substring"];

/** The ways in which one body uses its variables. Its negations have bodies of their own. */
export class Usage {
  private readonly ways = new Map<string, Set<Way>>();
  private readonly partners = new Map<string, Set<string>>();

  /** Unless `isListed`, the answers are only counted or measured, so what they show and their order do not matter. */
  constructor({ select, comparisons, predicates = [] }: Query, isListed: boolean) {
    for (const { left, operator, right } of comparisons) {
      const operands = variablesIn([left, right]).map(input);
      if (operands.length === 2) this.visit(call(operator, ...operands), [], ["early"]);
    }
    for (const predicate of predicates) this.visit(predicate, [], ["early"]);
    if (select) {
      const { columns, distinct, groupBy = [], having, orderBy = [], counted = [] } = select;
      for (const column of isListed || distinct ? expressionsOf({ columns, distinct }) : [])
        this.visit(column, [...(isListed ? SHOWN : []), ...(distinct ? GROUPED : [])], distinct ? ["merged"] : []);
      for (const key of groupBy) this.visit(key, ["grouped"], ["merged"]);
      for (const { expression } of isListed ? orderBy : []) this.visit(expression, ["ordered"], []);
      for (const name of counted) this.visit(input(name), ["grouped"], []);
      if (having) this.visit(having, [], []);
    }
  }

  /** Whether the variable is used in one of these ways. */
  has(variable: string, ...ways: readonly Way[]): boolean {
    return ways.some((way) => this.ways.get(variable)?.has(way));
  }

  /** The variables that it is compared with. */
  partnersOf(variable: string): string[] {
    return [...(this.partners.get(variable) ?? [])];
  }

  /** `direct` is what happens to the expression's own value, and `around` holds for all that lies within it. */
  private visit(part: Expression, direct: readonly Way[], around: readonly Way[]): void {
    if (part.kind === "constant") return;
    if (part.kind === "input") {
      this.ways.set(part.input, new Set([...(this.ways.get(part.input) ?? []), ...direct, ...around]));
      return;
    }
    const operands: readonly Expression[] = part.operands;
    const inner = [...around];
    if (part.kind === "call" && part.name === "/") inner.push("divided");
    if (part.kind === "aggregate") {
      inner.push("early", ...(part.name === "sum" && around.includes("divided") ? (["summed"] as const) : []));
    }
    const names = operands.flatMap((operand) => (operand.kind === "input" ? operand.input : []));
    for (const name of part.kind === "call" && isComparison(part.name) ? names : []) {
      this.partners.set(name, new Set([...this.partnersOf(name), ...names.filter((other) => other !== name)]));
    }
    const ways = waysInto(part, direct, names.length === operands.length);
    for (const operand of operands) this.visit(operand, ways, inner);
  }
}

const isComparison = (name: string) => name in MIRRORED || name === "in";

type Operation = Exclude<Expression, { kind: "constant" | "input" }>;

/** What an operation does with its operands. */
function waysInto(part: Operation, direct: readonly Way[], hasOnlyVariables: boolean): Way[] {
  if (part.kind === "cast") {
    const kind = kindOfCast(part.type);
    return kind === "text" ? ["shown", "spelled"] : kind === "date" ? ["dated"] : ["shown", "computed"];
  }
  const { name } = part;
  if (name === "is null") return [];
  if (name === "count") return part.kind === "aggregate" && part.distinct ? ["grouped", "counted"] : [];
  if (name === "min" || name === "max") return ["ordered", ...direct];
  if (name === "year" || name === "month" || name === "day") return ["dated"];
  if (isComparison(name)) {
    return [
      ["=", "!=", "in"].includes(name) ? "compared" : "ordered",
      ...(hasOnlyVariables ? [] : (["tested"] as const)),
    ];
  }
  if (name === "case" || name === "coalesce" || name === "nullif") return ["shown", "tested", ...direct];
  if (name === "like") return ["shown", "spelled", "computed", "tested"];
  return OF_TEXT.includes(name) ? ["shown", "spelled", "computed"] : ["shown", "computed"];
}
