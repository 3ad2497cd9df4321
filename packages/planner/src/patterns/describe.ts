import { type Atom, type Expression, type Filter, type Operand, type Query, setOf, type Value } from "#hypergraph";
import { variablesOfBody } from "../problem/numbering.js";
import { countedVariables, keepsDuplicates } from "../problem/select-list.js";
import type { PatternCatalog } from "./catalog.js";
import { type Fact, Structure } from "./structure.js";

type VertexOf = (name: string) => number;

const COMMUTATIVE = ["=", "!=", "+", "*", "and", "or"];
const ASSOCIATIVE = ["+", "*", "and", "or"];

/**
 * Writes a query's body as a structure. Its first vertices are the variables, under their usual numbers. The others
 * stand for constants, parts of expressions, negations and the like, so that symmetries must respect those too.
 */
export class Description {
  readonly numberOf: VertexOf;
  private size: number;
  private readonly facts: Fact[] = [];
  private readonly nodes = new Map<string, number>();

  constructor(
    private readonly catalog: PatternCatalog,
    query: Query,
  ) {
    const { vertices, numberOf } = variablesOfBody(query);
    this.numberOf = numberOf;
    this.size = vertices.length;
    const counted = setOf(countedVariables(query).map(numberOf));
    for (const vertex of vertices.keys()) this.state(`variable ${(counted >> BigInt(vertex)) & 1n}`, [vertex]);
    this.body(query, numberOf, [], keepsDuplicates(query));
  }

  get structure(): Structure {
    return new Structure(this.size, this.facts);
  }

  /** From now on, a symmetry must leave this expression as it is. */
  keep(expression: Expression): void {
    this.state(`kept ${this.facts.length}`, [this.expression(expression, this.numberOf)]);
  }

  private state(label: string, vertices: readonly number[]): void {
    this.facts.push({ label, vertices });
  }

  /** `scope` holds the vertex of the negation that the body belongs to, if any. */
  private body(query: Query, vertexOf: VertexOf, scope: readonly number[], countsRows: boolean): void {
    for (const atom of query.atoms) this.atom(atom, vertexOf, scope, countsRows && !atom.exists);
    for (const { left, operator, right } of query.comparisons) {
      const sides = [left, right].map((side) => this.operand(side, vertexOf));
      if (operator !== "=" || sides[0] !== sides[1]) this.state("holds", [...scope, this.call(operator, sides)]);
    }
    for (const predicate of query.predicates ?? [])
      this.state("holds", [...scope, this.expression(predicate, vertexOf)]);
    for (const { query: negated, compared } of query.negations ?? []) {
      const negation = this.size++;
      const own = new Map(negated.head.map((name) => [name, vertexOf(name)]));
      this.state("not", [...scope, negation]);
      if (compared !== undefined) this.state("not in", [negation, vertexOf(compared)]);
      this.body(negated, (name) => this.vertexIn(own, name), [negation], false);
    }
  }

  private atom(atom: Atom, vertexOf: VertexOf, scope: readonly number[], countsRows: boolean): void {
    const { catalog } = this;
    const positions = catalog.positionsOf(atom);
    const cells = atom.terms.flatMap((term, at): [number, number][] =>
      term.kind === "unnamed" ? [] : [[positions[at] ?? at, this.operand(term, vertexOf)]],
    );
    const cellOf = (column: string) => {
      const position = catalog.positionOf(atom, column);
      if (!cells.some(([other]) => other === position)) cells.push([position, this.size++]);
      return cells.find(([other]) => other === position)?.[1] ?? 0;
    };
    const tests = filterParts(atom.filter).map((filter) => this.filter(filter, cellOf));
    if (atom.test) tests.push(this.expression(atom.test, cellOf));
    for (const test of tests) this.state("holds", [...scope, test]);

    // Where rows are counted, an atom that is written twice does not mean the same as one.
    const owners = countsRows ? [...scope, this.size++] : scope;
    const { id, isUndirected } = catalog.tableOf(atom);
    const reversed = cells.map(([position, vertex]) => [position < 2 ? 1 - position : position, vertex] as const);
    for (const way of isUndirected ? [cells, reversed] : [cells]) {
      const sorted = way.toSorted(([one], [other]) => one - other);
      this.state(`table ${id} ${sorted.map(([position]) => position)} ${countsRows}`, [
        ...owners,
        ...sorted.map(([, vertex]) => vertex),
      ]);
    }
  }

  private filter(filter: Filter, cellOf: VertexOf): number {
    if ("filters" in filter) {
      return this.call(
        filter.kind,
        filter.filters.map((part) => this.filter(part, cellOf)),
      );
    }
    if (filter.kind === "not") return this.call("not", [this.filter(filter.filter, cellOf)]);
    const cell = cellOf(filter.column);
    switch (filter.kind) {
      case "compare":
        return this.call(filter.operator, [cell, this.constant(filter.value, filter.parameter)]);
      case "compareColumns":
        return this.call(filter.operator, [cell, cellOf(filter.other)]);
      case "in":
        return this.call(
          "or",
          filter.values.map((value) => this.call("=", [cell, this.constant(value)])),
        );
      case "like":
        return this.call(`like ${JSON.stringify([filter.pattern, filter.escape])}`, [cell]);
      case "null":
        return this.call("is null", [cell]);
    }
  }

  private expression(expression: Expression, vertexOf: VertexOf): number {
    if (expression.kind === "input") return vertexOf(expression.input);
    if (expression.kind === "constant") return this.constant(expression.value, expression.parameter);
    const name = expression.kind === "cast" ? `cast ${expression.type}` : expression.name;
    const flattened = (part: Expression): Expression[] =>
      part.kind === "call" && part.name === name && ASSOCIATIVE.includes(name)
        ? part.operands.flatMap(flattened)
        : [part];
    const operands: readonly Expression[] = expression.operands;
    return this.call(
      name,
      operands.flatMap(flattened).map((operand) => this.expression(operand, vertexOf)),
    );
  }

  private operand(operand: Operand, vertexOf: VertexOf): number {
    return operand.kind === "variable" ? vertexOf(operand.name) : this.constant(operand.value, operand.parameter);
  }

  private constant(value: Value, parameter?: string): number {
    return this.call(parameter === undefined ? `${typeof value} ${value}` : `parameter ${parameter}`, []);
  }

  /** Equal calls are one vertex. */
  private call(name: string, operands: readonly number[]): number {
    if (name === ">" || name === ">=") return this.call(name.replace(">", "<"), operands.toReversed());
    const isCommutative = COMMUTATIVE.includes(name);
    const key = `${isCommutative ? operands.toSorted() : operands} ${name}`;
    if (this.nodes.has(key)) return this.vertexIn(this.nodes, key);
    const node = this.vertexIn(this.nodes, key);
    this.state(`call ${name}`, isCommutative ? [node] : [node, ...operands]);
    const times = new Map<number, number>();
    for (const operand of isCommutative ? operands : []) times.set(operand, (times.get(operand) ?? 0) + 1);
    for (const [operand, count] of times) this.state(`operand ${count}`, [node, operand]);
    return node;
  }

  private vertexIn(vertices: Map<string, number>, name: string): number {
    const vertex = vertices.get(name) ?? this.size++;
    vertices.set(name, vertex);
    return vertex;
  }
}

export function filterParts(filter: Filter | undefined): Filter[] {
  if (!filter) return [];
  return filter.kind === "and" ? filter.filters.flatMap(filterParts) : [filter];
}
