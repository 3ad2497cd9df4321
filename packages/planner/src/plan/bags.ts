import type { VertexSet } from "#hypergraph";
import type { Condition } from "../contract/store.js";
import type { LoopLimit, Loops, Sketch } from "./estimate.js";
import type { Checked, Input } from "./step.js";

/** A relation or a message that no step has taken in yet. */
export interface PlanFactor<C extends Checked> extends Sketch {
  readonly input: Input<C>;
  /** For a message that can stream: the loops that it would share with its parent. */
  readonly shared?: Loops;
}

/** A condition or a check: an edge without tuples. */
export type Restriction<C extends Checked> = LoopLimit & ({ readonly condition: Condition } | { readonly check: C });

/** What is left of a query after some steps. */
export interface RestOfQuery<C extends Checked> {
  readonly factors: readonly PlanFactor<C>[];
  readonly restrictions: readonly Restriction<C>[];
}

/** What a next step would take in. */
export interface NextBag<C extends Checked> extends RestOfQuery<C> {
  readonly variables: readonly number[];
  readonly kept: readonly number[];
  readonly exists: boolean;
  /** The smallest factor that has every variable. */
  readonly cover?: PlanFactor<C>;
}

/** The variables that go only after the bound ones, and those among them that never go. */
export interface Roles {
  readonly free: ReadonlySet<number>;
  readonly groups: readonly number[];
  readonly clusters: VertexSet;
}

type PlanEdge<C extends Checked> = PlanFactor<C> | Restriction<C>;

export function variablesOfEdges(edges: readonly { readonly variables: readonly number[] }[]): number[] {
  return [...new Set(edges.flatMap(({ variables }) => variables))];
}

/** The bags that may come next. The anchor waits until last. */
export function bagsOf<C extends Checked>(
  rest: RestOfQuery<C>,
  { free, groups }: Roles,
  anchor?: number,
): NextBag<C>[] {
  const incidence = new Incidence(rest);
  const all = incidence.variables;
  const bound = all.filter((variable) => !free.has(variable));
  const exists = bound.length > 0;
  const eliminable = new Set(exists ? bound : all.filter((variable) => !groups.includes(variable)));
  // Groups that no one factor holds together have yet to be joined.
  if (eliminable.size === 0) {
    const isJoined = all.length === 0 || rest.factors.some(({ variables }) => variables.length === all.length);
    return isJoined && incidence.edgeCount <= 1 ? [] : [incidence.bagOver(all, eliminable, exists)];
  }

  const bags = new Map<string, NextBag<C>>();
  const add = (variables: readonly number[]) => {
    const bag = bags.get(variables.join()) ?? incidence.bagOver(variables, eliminable, exists);
    bags.set(variables.join(), bag);
    return bag;
  };
  for (const variable of eliminable) {
    if (variable === anchor && eliminable.size > 1) continue;
    const bag = add(incidence.around([variable]));
    // A variable that only a comparison brings in may come with its factor: then two intervals meet in one bag.
    const compared = bag.variables.filter((other) => !bag.factors.some(({ variables }) => variables.includes(other)));
    if (compared.length > 0) add(incidence.withFactorsOf(compared, bag.variables));
  }
  return [...bags.values()];
}

/** The edges at each variable. Lists of variables come out in one fixed order, so that equal sets are equal lists. */
class Incidence<C extends Checked> {
  readonly variables: readonly number[];
  /** Of those that have variables. */
  readonly edgeCount: number;
  private readonly edgesAt = new Map<number, PlanEdge<C>[]>();
  private readonly positions = new Map<number | PlanEdge<C>, number>();

  constructor({ factors, restrictions }: RestOfQuery<C>) {
    const edges = [...factors, ...restrictions].filter(({ variables }) => variables.length > 0);
    this.variables = variablesOfEdges(factors);
    this.edgeCount = edges.length;
    for (const [position, variable] of this.variables.entries()) {
      this.positions.set(variable, position);
      this.edgesAt.set(variable, []);
    }
    for (const [position, edge] of edges.entries()) {
      this.positions.set(edge, position);
      for (const variable of edge.variables) this.edgesAt.get(variable)?.push(edge);
    }
  }

  /** These variables and their neighbours. */
  around(variables: readonly number[]): number[] {
    return this.inOrder(variablesOfEdges(this.edgesOf(variables)));
  }

  /** The bag, with the first factor of each of some of its variables. */
  withFactorsOf(some: readonly number[], bag: readonly number[]): number[] {
    const factors = some.flatMap((variable) => this.edgesAt.get(variable)?.slice(0, 1) ?? []);
    return this.inOrder(variablesOfEdges([{ variables: bag }, ...factors]));
  }

  bagOver(variables: readonly number[], eliminable: ReadonlySet<number>, exists: boolean): NextBag<C> {
    const members = new Set(variables);
    const inside = new Set(this.edgesOf(variables).filter((edge) => edge.variables.every((one) => members.has(one))));
    const reachesOut = (variable: number) => this.edgesAt.get(variable)?.some((edge) => !inside.has(edge));
    const edges = this.inOrder([...inside]);
    const factors = edges.filter((edge) => "input" in edge);
    return {
      variables,
      kept: variables.filter((variable) => !eliminable.has(variable) || reachesOut(variable)),
      factors,
      restrictions: edges.filter((edge): edge is Restriction<C> => !("input" in edge)),
      exists,
      cover: factors.filter((factor) => factor.variables.length === members.size).sort((a, b) => a.size - b.size)[0],
    };
  }

  private edgesOf(variables: readonly number[]): PlanEdge<C>[] {
    return variables.flatMap((variable) => this.edgesAt.get(variable) ?? []);
  }

  private inOrder<Member extends number | PlanEdge<C>>(members: Member[]): Member[] {
    return members.sort((a, b) => (this.positions.get(a) ?? 0) - (this.positions.get(b) ?? 0));
  }
}
