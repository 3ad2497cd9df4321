import { type Atom, allAtomsOf, type Deadline, type Filter, type Query, variablesIn } from "#hypergraph";
import type { Relation, Store } from "../contract/store.js";
import { resolveBody } from "../problem/body.js";
import { variablesOfBody } from "../problem/numbering.js";
import { keepsDuplicates } from "../problem/select-list.js";
import { PatternCatalog } from "./catalog.js";
import { MOST_PATTERN_VARIABLES } from "./match.js";
import { type Pair, Pairs } from "./pairs.js";
import { Pattern } from "./pattern.js";
import type { Structure } from "./structure.js";
import { Symmetries } from "./symmetries.js";

const [LEAST, GREATEST] = [0, 1] as const;

/** A query without the `<` that only break its symmetries. It has `divisor` times the answers. */
export interface Recognised {
  readonly pattern: Pattern;
  readonly divisor: bigint;
}

/** Undefined unless the query has a `!=` across atoms, or a `<` in a cycle or between symmetric variables. */
export async function recognise<R extends Relation>(
  store: Store<R>,
  query: Query,
  shown: readonly string[],
  deadline: Deadline,
): Promise<Recognised | undefined> {
  const variables = variablesOfBody(query);
  if (variables.vertices.length > MOST_PATTERN_VARIABLES) return undefined;
  const { types } = await resolveBody(store, query, variables);
  const catalog = await PatternCatalog.of(store, query);
  const written = Pattern.of(query, catalog, shown);
  const ordered = written.parts.less.list;
  const isSound = ordered.every(([one, other]) => one !== other && types[one] === types[other]);
  const tables = query.atoms.map((atom) => catalog.tableOf(atom));
  const maySwap = ordered.length > 0 && new Set(tables).size < tables.length;
  if (!isSound || (written.crossing.length === 0 && !maySwap)) return undefined;

  // Loops and one-way edges spoil symmetries, and only the data tells whether there are any.
  const edges = allAtomsOf(query).filter((atom) => catalog.endsOf(atom));
  const readings = new Map(edges.map((atom) => [`${catalog.tableOf(atom).id} ${catalog.endsOf(atom)}`, atom]));
  for (const atom of readings.values()) await learnLoops(store, catalog, atom);
  const peeled = async () => withoutBreaking(Pattern.of(query, catalog, shown), deadline);
  let recognised = await peeled();
  for (const atom of readings.values()) {
    const table = catalog.tableOf(atom);
    if (recognised.pattern.parts.less.list.length === 0 || table.isUndirected || table.shape.width !== 2) continue;
    table.isUndirected = true;
    const better = await peeled();
    table.isUndirected =
      better.divisor > recognised.divisor && (await isSymmetric(store, atom, keepsDuplicates(query)));
    if (table.isUndirected) recognised = better;
  }
  const { pattern, divisor } = recognised;
  const edgesOnly = query.atoms.every(({ terms }) => variablesIn(terms).length <= 2);
  const hasCycle = edgesOnly && pattern.adjacent.list.length / 2 >= pattern.roles.length;
  return divisor > 1n || pattern.crossing.length > 0 || hasCycle ? recognised : undefined;
}

/**
 * Undoes a stabiliser chain from its end. Suppose that a variable must be the least of a set, and that the symmetries
 * of all else take it to each member. Then exactly one answer in so many passes. The same goes for the greatest.
 */
export async function withoutBreaking(pattern: Pattern, deadline: Deadline): Promise<Recognised> {
  let best = { less: pattern.parts.less.list, divisor: 1n };
  if (best.less.length === 0) return { pattern, divisor: 1n };
  const unordered = pattern.unordered();
  const colours = unordered.colours([]);
  const isPlausible = (members: number[]) =>
    members.every((member) => pattern.roles[member] === "counted" && colours[member] === colours[members[0] ?? 0]) &&
    pattern.apart.joinsAll(members);
  // A step from the wrong side can be valid and still block the others, so each side gets a turn at going first.
  for (const sides of [
    [LEAST, GREATEST],
    [GREATEST, LEAST],
  ] as const) {
    let [less, divisor] = [pattern.parts.less.list, 1n];
    for (let steps = stepsIn(less, sides), step = steps.shift(); step; step = steps.shift()) {
      const { members, pairs } = step;
      if (!isPlausible(members)) continue;
      await deadline.pause();
      const others = less.filter((pair) => !pairs.includes(pair));
      if (!isOneOrbit(members, unordered.with(new Pairs(others).asFacts("less")))) continue;
      [less, divisor, steps] = [others, divisor * BigInt(members.length), stepsIn(others, sides)];
    }
    if (divisor > best.divisor) best = { less, divisor };
    if (less.length === 0 || divisor === 1n) break;
  }
  return { pattern: pattern.withOrder(new Pairs(best.less)), divisor: best.divisor };
}

/** For each variable, all that lie on one side of it. The variable comes first, and so do the smallest sets. */
function stepsIn(less: readonly Pair[], sides: readonly (0 | 1)[]): { members: number[]; pairs: Pair[] }[] {
  return sides.flatMap((side) =>
    [...new Set(less.map((pair) => pair[side]))]
      .map((variable) => {
        const pairs = less.filter((pair) => pair[side] === variable);
        return { members: [variable, ...pairs.map((pair) => pair[side === LEAST ? GREATEST : LEAST])], pairs };
      })
      .sort((one, other) => one.pairs.length - other.pairs.length),
  );
}

function isOneOrbit(members: readonly number[], structure: Structure): boolean {
  // In a clique or a star, one rotation shows it.
  if (structure.mappingOnto(structure, members, [...members.slice(1), ...members.slice(0, 1)])) return true;
  const keepingThem = structure.with(members.map((member) => ({ label: "member", vertices: [member] })));
  return new Symmetries(keepingThem).orbit(members[0] ?? 0).length === members.length;
}

async function learnLoops<R extends Relation>(store: Store<R>, catalog: PatternCatalog, atom: Atom): Promise<void> {
  const [column = 0, other = 0] = catalog.endsOf(atom) ?? [];
  const filters: Filter<number>[] = [
    { kind: "compareColumns", column, operator: "=", other },
    { kind: "null", column },
    { kind: "null", column: other },
  ];
  const { relation: table, schema } = atom;
  const loops = await store.scan({
    table,
    schema,
    filters: [{ kind: "or", filters }],
    outputs: [{ variable: 0, column }],
  });
  if (loops.size === 0) catalog.tableOf(atom).differing.add(`${[column, other]}`);
}

/** Whether a table of two columns holds each row reversed too, and as often if rows are counted. */
async function isSymmetric<R extends Relation>(
  store: Store<R>,
  { relation: table, schema }: Atom,
  countsRows: boolean,
) {
  const read = (...variables: number[]) => {
    const outputs = variables.map((variable, column) => ({ variable, column }));
    return store.scan({ table, schema, filters: [], outputs }, countsRows ? 2 : undefined);
  };
  const [forward, backward] = [await read(0, 1), await read(1, 0)];
  return (await store.semijoin(forward, backward)).size === forward.size;
}
