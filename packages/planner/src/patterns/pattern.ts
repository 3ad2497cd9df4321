import { type Atom, type Comparison, type Query, variablesIn } from "#hypergraph";
import type { Role } from "../contract/pattern.js";
import { type Variables, variablesOfBody } from "../problem/numbering.js";
import type { PatternCatalog } from "./catalog.js";
import { Description } from "./describe.js";
import { comparisonOf, type Distinctions, distinctionsOf } from "./distinctions.js";
import { type Pair, Pairs, pairsAmong } from "./pairs.js";
import type { Fact, Structure } from "./structure.js";

/** A query whose `!=` and `<` between variables are held apart from the rest, so that they can be reasoned about. */
export class Pattern {
  readonly variables: Variables;
  readonly roles: readonly Role[];
  /** The pairs that share an atom, whose scan can compare them. */
  readonly adjacent: Pairs;
  /** The pairs that differ in every answer. */
  readonly apart: Pairs;
  /** Those among them that differ in every row of an atom's table. */
  private readonly differing: Pairs;

  private constructor(
    readonly catalog: PatternCatalog,
    readonly parts: Distinctions,
    /** The variables whose values are wanted. The other variables of the head are counted. */
    readonly shown: readonly string[],
    /** The variables that must not be null, which dropping a comparison or an atom must not change. */
    private readonly notNull: readonly string[],
  ) {
    const { rest } = parts;
    this.variables = variablesOfBody(rest);
    const { vertices, numberOf } = this.variables;
    const [free, wanted] = [rest.head.map(numberOf), shown.map(numberOf)];
    this.roles = vertices.map((_, at) => (wanted.includes(at) ? "shown" : free.includes(at) ? "counted" : "hidden"));
    const pairsIn = (atom: Atom) => pairsAmong([...new Set(variablesIn(atom.terms).map(numberOf))]);
    this.adjacent = Pairs.bothWays(rest.atoms.flatMap(pairsIn));
    this.differing = Pairs.bothWays(rest.atoms.filter((atom) => catalog.hasNoLoops(atom)).flatMap(pairsIn));
    this.apart = new Pairs([...parts.apart.list, ...this.differing.list]);
  }

  static of(query: Query, catalog: PatternCatalog, shown: readonly string[]): Pattern {
    const { vertices, notNull } = variablesOfBody(query);
    const names = vertices.filter((_, variable) => notNull.has(variable));
    return new Pattern(catalog, distinctionsOf(query, catalog), shown, names);
  }

  /** The same with fewer `<`. The pairs that lose theirs must still differ. */
  withOrder(less: Pairs): Pattern {
    return new Pattern(this.catalog, { ...this.parts, less }, this.shown, this.notNull);
  }

  get isClique(): boolean {
    return this.adjacent.joinsAll([...this.roles.keys()]);
  }

  /** The pairs that must differ, and that neither a scan nor `<` keeps apart. */
  get crossing(): Pair[] {
    const { apart, less } = this.parts;
    return apart.list.filter(
      ([one, other]) => one < other && !this.adjacent.has(one, other) && !less.has(one, other) && !less.has(other, one),
    );
  }

  /** The query with the `<` and `!=` that a scan can check, and with those of the other pairs that are `kept`. */
  queryWith(kept: (one: number, other: number) => boolean = () => false): Query {
    const { rest, names, apart, less } = this.parts;
    const isChecked = (pair: Pair) => this.adjacent.has(...pair) || kept(...pair);
    const isUnequal = ([one, other]: Pair) =>
      one < other && !less.has(one, other) && !less.has(other, one) && !this.differing.has(one, other);
    const isNotNull = (name: string): Comparison => comparisonOf([name], [0, 0], "=");
    const comparisons = [
      ...rest.comparisons.filter((comparison) => !isTrivial(comparison)),
      ...this.notNull.map(isNotNull),
      ...less.list.filter(isChecked).map((pair) => comparisonOf(names, pair, "<")),
      ...apart.list.filter((pair) => isUnequal(pair) && isChecked(pair)).map((pair) => comparisonOf(names, pair, "!=")),
    ];
    return { ...rest, comparisons };
  }

  /** A symmetry of this keeps the shown variables in place, and maps the answers onto themselves. */
  structure(): Structure {
    return this.unordered().with(this.parts.less.asFacts("less"));
  }

  /** Likewise, if there were `!=` in place of each `<`. */
  unordered(): Structure {
    const { numberOf } = this.variables;
    const unary = (label: string, name: string): Fact => ({ label, vertices: [numberOf(name)] });
    const others = Pairs.bothWays(pairsAmong([...this.roles.keys()]).filter((pair) => !this.apart.has(...pair)));
    const apart = this.apart.asFacts("apart");
    return new Description(this.catalog, this.parts.rest).structure.with([
      ...this.roles.map((label, variable) => ({ label, vertices: [variable] })),
      ...this.shown.map((name, at) => unary(`shown ${at}`, name)),
      ...this.notNull.map((name) => unary("not null", name)),
      // Either list says it all, and in a pattern nearly all pairs differ.
      ...(apart.length < others.list.length ? apart : others.asFacts("may be equal")),
    ]);
  }
}

function isTrivial({ left, operator, right }: Comparison): boolean {
  return operator === "=" && left.kind === "variable" && right.kind === "variable" && left.name === right.name;
}
