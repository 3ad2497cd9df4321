import { distinctOrders, extendedAtoms, type Order } from "#checker";
import { type Fraction, fraction, largest, PrimalGraph, shared, type Work } from "#hypergraph";
import { labelOf } from "../problem/part.js";
import type { Problem } from "../problem/problem.js";
import { heightOf, ProvedInterval } from "../proof/proved-interval.js";
import type { UpdateEvidence, WidthTask } from "./task.js";

const MOST_ATOMS = 64;
const MOST_ORDERS = 50_000;

/**
 * A width under inserts and deletes: the largest, over all orders of the atoms, of the `plain` width of that order's
 * query. `taskFor` starts that work, and may give up on a width that is at most `known`.
 */
export function updatesTask(plain: WidthTask, taskFor: (extension: Problem, known: number) => WidthTask): WidthTask {
  const { problem } = plain;
  const { vertices } = problem.primal;
  const updates: UpdateEvidence = { plain };
  const largestSize = largest(problem.statistics.map(({ high }) => fraction(high, problem.unit)));
  const interval = new ProvedInterval(() => [vertices], plain.interval.upper.add(largestSize));
  const cap = (value: Fraction) => interval.cap(vertices, [{ bag: vertices, value }]);
  const follow = ({ interval: { floor } }: WidthTask, worst: UpdateEvidence["worst"]) => {
    if (floor.value.lte(interval.floor.value)) return;
    updates.worst = worst;
    interval.raise(floor);
  };
  plain.interval.listeners.push(() => {
    follow(plain, undefined);
    if (plain.interval.ceilings) cap(plain.interval.upper.add(largestSize));
  });

  function* work(): Work {
    yield* plain.work();
    if (problem.statistics.length > MOST_ATOMS) return;
    const sizes = new Map(problem.statistics.map((size) => [size.source.position, labelOf(size)]));
    const orders = [];
    for (const order of distinctOrders(
      problem.atoms.map((variables, at) => ({ variables, size: sizes.get(at) ?? "" })),
    )) {
      if (!interval.isOpen(vertices) || orders.length === MOST_ORDERS) return;
      const extension = { order, problem: extensionOf(problem, order) };
      const task = taskFor(extension.problem, interval.lower);
      task.interval.listeners.push(() => follow(task, extension));
      yield* task.work();
      const { ceilings } = task.interval;
      if (!ceilings) return;
      orders.push({ ...extension, ceilings });
    }
    const height = largest(orders.map(({ ceilings }) => heightOf(ceilings)));
    if (height.gte(interval.upper)) return;
    updates.orders = orders;
    cap(height);
  }
  return { problem, unbounded: 0n, interval, updates, work: shared(work()) };
}

/** The Boolean query in which the i-th atom of the order has i new variables, and keeps its size. */
export function extensionOf(problem: Problem, order: Order): Problem {
  const { vertices } = problem.graph;
  const atoms = extendedAtoms(problem.atoms, order, vertices.length);
  const graph = { vertices: [...vertices, ...addedNames(problem)], edges: atoms, free: 0n };
  const statistics = problem.statistics.map((size) => ({ ...size, all: atoms[size.source.position] ?? 0n }));
  return { ...problem, graph, primal: PrimalGraph.freeConnex(graph), atoms, statistics };
}

/** z1, z2 and so on, with as many z as it takes to be new. */
export function addedNames({ graph, statistics }: Problem): string[] {
  for (let prefix = "z"; ; prefix += "z") {
    const names = statistics.map((_, at) => `${prefix}${at + 1}`);
    if (!names.some((name) => graph.vertices.includes(name))) return names;
  }
}
