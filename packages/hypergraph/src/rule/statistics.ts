import { InputError, type Place } from "../base/errors.js";
import { type Bound, type DegreeConstraint, type NormConstraint, type Query, variablesIn } from "../query/query.js";
import { readBound } from "./bound.js";
import type { Tokens } from "./tokens.js";

const LARGEST_P = 100;
const WANTED = "a statistics line: size(R) <= N, deg(y | x) <= N^(1/2), x -> y or N = 1e6";

/** Reads the lines after the rule, and gives the query with them. */
export function readStatistics(tokens: Tokens, query: Query): Query {
  const sizes = new Map<string, Bound>();
  const degrees: DegreeConstraint[] = [];
  const norms: NormConstraint[] = [];
  let N: number | undefined;
  while (tokens.peek().kind !== "end") {
    const { text: word, place } = tokens.peek();
    if (word === "size" && tokens.sees("(", 1)) readSize(tokens, query, sizes);
    else if (word === "deg" && tokens.sees("(", 1)) degrees.push(guarded(query, readDegree(tokens, place)));
    else if (word === "norm" && tokens.sees("(", 1)) norms.push(guarded(query, readNorm(tokens, place)));
    else if (word === "N" && tokens.sees("=", 1)) {
      if (N !== undefined) throw new InputError("N is given twice; keep one line", place);
      N = readN(tokens, place);
    } else if (tokens.sees("(", 1)) throw new InputError(`a query has one rule; expected ${WANTED}`, place);
    else degrees.push(guarded(query, readDependency(tokens, place)));
    if (tokens.peek().kind !== "end") tokens.expect(".", '"." at the end of the line');
  }
  const atoms = query.atoms.map((atom) => {
    const size = sizes.get(atom.relation.toLowerCase());
    return size ? { ...atom, size } : atom;
  });
  return { ...query, atoms, degrees, ...(norms.length > 0 ? { norms } : {}), ...(N === undefined ? {} : { N }) };
}

function readSize(tokens: Tokens, query: Query, sizes: Map<string, Bound>): void {
  tokens.next();
  tokens.expect("(");
  const { text: relation, place } = tokens.name("a relation");
  const key = relation.toLowerCase();
  if (!query.atoms.some((atom) => atom.relation.toLowerCase() === key)) {
    throw new InputError(`the rule uses no relation ${relation}; name one of its atoms`, place);
  }
  if (sizes.has(key)) throw new InputError(`${relation} has two sizes; keep the smaller`, place);
  tokens.expect(")");
  tokens.expect("<=");
  sizes.set(key, readBound(tokens));
}

function readVariables(tokens: Tokens, wanted = "a variable"): string[] {
  return tokens.list(() => tokens.name(wanted).text);
}

function readDegree(tokens: Tokens, place: Place): DegreeConstraint {
  tokens.next();
  tokens.expect("(");
  return readBoundedDegree(tokens, place);
}

function readNorm(tokens: Tokens, place: Place): NormConstraint {
  tokens.next();
  tokens.expect("(");
  const number = () =>
    tokens.peek().kind === "number" ? Number(tokens.next().text) : tokens.fail("a number, as in norm(2, y | x)");
  const p = number() / (tokens.accept("/") ? number() : 1);
  if (!(p >= 1 && p <= LARGEST_P)) {
    throw new InputError(`the p of a norm lies between 1 and ${LARGEST_P}; for the largest degree, write deg`, place);
  }
  tokens.expect(",");
  return { p, ...readBoundedDegree(tokens, place) };
}

/** Reads `y | x) <= bound`. */
function readBoundedDegree(tokens: Tokens, place: Place): DegreeConstraint {
  const variables = readVariables(tokens);
  const given = tokens.accept("|") && !tokens.sees(")") ? readVariables(tokens) : [];
  tokens.expect(")");
  tokens.expect("<=");
  return { variables, given, bound: readBound(tokens), place };
}

function readDependency(tokens: Tokens, place: Place): DegreeConstraint {
  const given = readVariables(tokens, WANTED);
  tokens.expect("->");
  return { variables: readVariables(tokens), given, bound: { factor: 1, exponent: "0" }, place };
}

function readN(tokens: Tokens, place: Place): number {
  tokens.next();
  tokens.next();
  const { factor, exponent, slopes } = readBound(tokens);
  if (exponent !== "0" || slopes || !Number.isFinite(factor) || factor <= 1) {
    throw new InputError("N must be a plain number above 1, as in N = 1e6", place);
  }
  return factor;
}

/** A degree describes one relation, its guard. */
function guarded<Constraint extends DegreeConstraint>(query: Query, constraint: Constraint): Constraint {
  const needed = [...new Set([...constraint.given, ...constraint.variables])];
  const isGuard = (variables: string[]) => needed.every((name) => variables.includes(name));
  if (query.atoms.some((atom) => isGuard(variablesIn(atom.terms)))) return constraint;
  throw new InputError(
    `no atom holds all of ${needed.join(", ")}; a degree is taken within one atom, so add one (its size may be inf)`,
    constraint.place,
  );
}
