import { keyOfData } from "../base/names.js";
import { call, conjunctsOf, type Expression, inputsOf } from "../query/expression.js";
import { type Comparison, type Query, type Term, variablesIn, variablesOf } from "../query/query.js";

// `b.id = a.id + 1` is an equality like any other, once `a.id + 1` is taken for one more column of a.

/** An equality between values that two atoms compute, each from its own variables. */
export interface KeyEquality {
  readonly condition: Expression;
  readonly sides: readonly { readonly atom: number; readonly value: Expression }[];
  /** It is IS NOT DISTINCT FROM. */
  readonly matchesNull: boolean;
}

/** A query in which some equalities have become shared variables, and what each atom must compute for that. */
export interface KeyedQuery {
  readonly query: Query;
  /** For each atom, the values of its last terms. */
  readonly computed: readonly (readonly Expression[])[];
  /** One variable for each equality. */
  readonly keys: readonly string[];
}

/** Undefined if the condition is no such equality. */
export function keyEqualityOf({ atoms }: Query, condition: Expression): KeyEquality | undefined {
  const compared = nullSafeSides(condition);
  const values = compared ?? (condition.kind === "call" && condition.name === "=" ? condition.operands : []);
  const homeOf = (names: readonly string[]) =>
    atoms.findIndex(({ terms }) => names.every((name) => variablesIn(terms).includes(name)));
  const sides = values.map((value) => ({ atom: inputsOf(value).length > 0 ? homeOf(inputsOf(value)) : -1, value }));
  const isAcross = sides.length === 2 && sides.every(({ atom }) => atom >= 0) && homeOf(inputsOf(condition)) < 0;
  return isAcross ? { condition, sides, matchesNull: compared !== undefined } : undefined;
}

export function keyEqualitiesOf(query: Query): KeyEquality[] {
  return (query.predicates ?? []).flatMap(conjunctsOf).flatMap((condition) => keyEqualityOf(query, condition) ?? []);
}

/** The two sides of `a = b OR (a IS NULL AND b IS NULL)`, which may also say that they are not null where equal. */
function nullSafeSides(condition: Expression): readonly Expression[] | undefined {
  if (condition.kind !== "call" || condition.name !== "or" || condition.operands.length !== 2) return undefined;
  const parts = condition.operands.map(conjunctsOf);
  for (const [equal = [], unknown = []] of [parts, parts.toReversed()]) {
    const equality = equal.find((part) => part.kind === "call" && part.name === "=");
    if (equality?.kind !== "call") continue;
    const nulls = equality.operands.map((side) => call("is null", side));
    const among = (allowed: readonly Expression[]) => (part: Expression) =>
      allowed.map(keyOfData).includes(keyOfData(part));
    const isPlain = equal.every(among([equality, ...nulls.map((isNull) => call("not", isNull))]));
    if (isPlain && unknown.every(among(nulls)) && nulls.every(among(unknown))) return equality.operands;
  }
  return undefined;
}

/** The equalities must be the query's own. A key is free wherever one of its sides is. */
export function withKeys(query: Query, equalities: readonly KeyEquality[]): KeyedQuery {
  const taken = new Set(variablesOf(query));
  const computed = query.atoms.map((): Expression[] => []);
  const added = query.atoms.map((): Term[] => []);
  const comparisons: Comparison[] = [];
  const free: string[] = [];
  const keys = equalities.map(({ sides, matchesNull }) => {
    let key = "key";
    for (let number = 2; taken.has(key); number++) key = `key_${number}`;
    taken.add(key);
    const [left = key, right = key] = sides.map(({ atom, value }) => {
      if (value.kind === "input" && !matchesNull) return value.input;
      computed[atom]?.push(value);
      added[atom]?.push({ kind: "variable", name: key, ...(matchesNull && { matchesNull }) });
      return key;
    });
    if (left !== right)
      comparisons.push({
        left: { kind: "variable", name: left },
        operator: "=",
        right: { kind: "variable", name: right },
      });
    const isFree = sides.some(({ value }) => inputsOf(value).every((name) => query.head.includes(name)));
    if (isFree && left === key && right === key) free.push(key);
    return left;
  });
  const atoms = query.atoms.map((atom, at) => {
    const terms = added[at] ?? [];
    return {
      ...atom,
      terms: [...atom.terms, ...terms],
      ...(atom.columns && { columns: [...atom.columns, ...variablesIn(terms)] }),
    };
  });
  const predicates = (query.predicates ?? [])
    .flatMap(conjunctsOf)
    .filter((part) => !equalities.some(({ condition }) => condition === part));
  return {
    query: {
      ...query,
      head: [...query.head, ...free],
      atoms,
      comparisons: [...query.comparisons, ...comparisons],
      predicates,
    },
    computed,
    keys,
  };
}

/** For widths: every such equality as a variable, which the inputs of each side decide. */
export function withKeysAsVariables(written: Query): Query {
  const equalities = keyEqualitiesOf(written);
  if (equalities.length === 0) return written;
  const { query, computed } = withKeys(written, equalities);
  const decided = computed.flatMap((values, atom) =>
    values.map((value, at) => {
      const variables = variablesIn(query.atoms[atom]?.terms.slice(-values.length) ?? []).slice(at, at + 1);
      return { variables, given: inputsOf(value), bound: { factor: 1, exponent: "0" } };
    }),
  );
  return { ...query, degrees: [...query.degrees, ...decided] };
}
