// Graphs that are large enough to be sampled, and counts of patterns in them by plain search.
import { parseQuery } from "#hypergraph";
import { Database } from "#memory";
import { bindWhole, Meter } from "#planner";
import { typeTable } from "#values";
import { MemoryStore } from "../../packages/memory/src/memory-store.js";
import { RunMemory } from "../../packages/memory/src/relations/run-memory.js";
import { tableOfCells } from "../../packages/memory/src/tables/table.js";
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
  const meter = new Meter();
  const tables = Object.entries(given).map(([name, rows]) => [name, tableOfCells(typeTable(name, rows, {}), false)]);
  const store = new MemoryStore(new Map(tables), new RunMemory(meter));
  const { atoms, graph, conditions, checks, types } = await bindWhole({ store, meter }, query);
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
