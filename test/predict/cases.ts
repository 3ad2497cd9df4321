// Graphs that are large enough to be sampled, and counts of patterns in them by plain search.
import { parseQuery } from "#hypergraph";
import { Database } from "#memory";
import { Meter } from "#planner";
import { MemoryStore } from "../../packages/memory/src/memory-store.js";
import { Pool } from "../../packages/memory/src/relations/pool.js";
import { RunMemory } from "../../packages/memory/src/relations/run-memory.js";
import { TableSet } from "../../packages/memory/src/tables/table-set.js";
import { bind } from "../../packages/planner/src/problem/problem.js";
import { randomSource, range } from "../support/random-cases.js";

/** Distinct edges, of which most touch a few vertices. */
export function skewedEdges(seed, vertices, edges, skew = 2) {
  const { random } = randomSource(seed);
  const vertex = () => Math.floor(vertices * random() ** skew);
  const pairs = new Set(range(edges).map(() => vertex() * vertices + vertex()));
  return [...pairs].map((pair) => [Math.floor(pair / vertices), pair % vertices]);
}

export function databaseOf(tables, options = {}) {
  const database = new Database();
  for (const [name, rows] of Object.entries(tables)) database.add(name, rows, options);
  return database;
}

/** All that `estimateAnswers` takes, but for the seed. */
export async function samplingOf(given, query) {
  const [tableSet, meter] = [new TableSet(), new Meter()];
  for (const [name, rows] of Object.entries(given)) tableSet.put(name, rows, {});
  const snapshot = tableSet.snapshot();
  const store = new MemoryStore(snapshot, new RunMemory(snapshot.values, meter, new Pool()));
  const { atoms, graph, conditions, checks, types } = await bind(store, query);
  const relations = atoms.map(({ relation }) => relation);
  const wholeJoin = relations.reduce((product, { size }) => product * size, 1);
  const join = { free: graph.free, conditions, checks };
  return { store, survey: await store.survey(), meter, relations, join, types, effort: 30_000, wholeJoin };
}

/** From edges such as "ab bc ca". */
export function patternQuery(edges, { head = undefined, more = "" } = {}) {
  const pairs = edges.split(" ").map((edge) => [...edge]);
  const variables = head === undefined ? new Set(pairs.flat()) : head;
  return parseQuery(`Q(${[...variables]}) :- ${pairs.map((pair) => `E(${pair})`).join(", ")}${more}.`);
}

export const isWithin = (factor, value, truth) => value <= factor * truth && truth <= factor * value;
