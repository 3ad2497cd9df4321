// The ways in which a query can run. Each is options for the run, and settings to run it under.
import { withMorselsOf, withWorkers } from "../support/threads.js";

const plainly = (work) => work();
const inSmallMorsels = (work) => withMorselsOf(8, work);
const comparesVariables = ({ text, match = "any" }) => match !== "any" || /<|>|!=/.test(text);
const blocksOf = (query) => [query, ...(query.derived ?? []).flatMap(({ parts }) => parts)];
const hasFewVariables = (_, query) =>
  blocksOf(query).every(
    ({ atoms }) => new Set(atoms.flatMap(({ terms }) => terms.map(({ name }) => name))).size + atoms.length <= 6,
  );

const EVERYWHERE = [
  { name: "default" },
  { name: "single", options: { algorithm: "single" } },
  { name: "paper", options: { algorithm: "paper" }, applies: hasFewVariables },
  {
    name: "splits",
    options: { force: { splits: true } },
    applies: (_, query) => blocksOf(query).some(({ atoms }) => atoms.length > 2),
  },
  { name: "inversion", options: { force: { pattern: "inversion" } }, applies: comparesVariables },
];

const IN_MEMORY = [
  { name: "search", options: { force: { pattern: "search" } }, applies: comparesVariables },
  { name: "no pattern", options: { force: { pattern: "ordinary" } }, applies: comparesVariables },
  { name: "pipeline", options: { force: { join: "pipeline", pattern: "ordinary" } } },
  { name: "generic join", options: { force: { join: "generic", pattern: "ordinary" } } },
  { name: "no room", options: { force: { noRoom: true, join: "generic", pattern: "ordinary" } } },
  { name: "short memory", options: { memory: 2 ** 17 } },
  { name: "small morsels", options: { threads: 1 }, under: inSmallMorsels },
  { name: "threads", options: { threads: 2 }, under: (work) => withWorkers(() => inSmallMorsels(work)) },
];

/** Those that apply to a query. */
export function waysFor(store, written, query) {
  return [...EVERYWHERE, ...(store === "memory" ? IN_MEMORY : [])]
    .filter(({ applies }) => applies?.(written, query) ?? true)
    .map(({ name, options = {}, under = plainly }) => ({ name, options, under }));
}
