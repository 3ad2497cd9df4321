// The ways that large inputs take, on small ones: dealt sorts, pipelines and their indexes, on one and two threads.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { parseQuery } from "#hypergraph";
import { Meter } from "#planner";
import { onAllThreads } from "../../packages/memory/src/driver/steps.js";
import { BagJoin } from "../../packages/memory/src/leaf/join.js";
import { Rows } from "../../packages/memory/src/relations/rows.js";
import { RunMemory } from "../../packages/memory/src/relations/run-memory.js";
import { sorted } from "../../packages/memory/src/relations/sort.js";
import { MEMORY_TASKS } from "../../packages/memory/src/tasks.js";
import { databaseOf } from "../support/databases.js";
import { linesOf, randomSource, range } from "../support/random-cases.js";
import { withMorselsOf, withWorkers } from "../support/threads.js";

const onOneAndTwo = (rowsPerMorsel, check) =>
  withMorselsOf(rowsPerMorsel, () =>
    withWorkers(async () => {
      for (const threads of [1, 2]) await check(threads);
    }),
  );

/** The inputs with which the main thread started each task during `work`, by the task's name. */
async function tasksOf(work) {
  const started = new Map(MEMORY_TASKS.map(({ name }) => [name, []]));
  const starts = MEMORY_TASKS.map(({ start }) => start);
  for (const [at, task] of MEMORY_TASKS.entries()) {
    task.start = (input, meter) => started.get(task.name).push(input) && starts[at](input, meter);
  }
  try {
    await work();
  } finally {
    for (const [at, task] of MEMORY_TASKS.entries()) task.start = starts[at];
  }
  return started;
}

/** Columns of ids: few or many values, near or far from 0, with or without a hub. */
function randomColumns(seed, memory) {
  const { below, pick, random } = randomSource(seed);
  const size = seed % 5 < 2 ? 700 : pick([0, 1, 13, 150]);
  const columns = range(1 + below(4)).map(() => {
    const [least, span, power] = [pick([0, 70_000]), pick([1, 3, 40, 900, 900_000]), pick([1, 4])];
    return memory.integers(size).map(() => least + span * random() ** power);
  });
  if (seed % 5 === 0)
    columns.unshift(
      memory
        .integers(size)
        .map(() => below(200))
        .sort(),
    );
  return { size, columns, rows: rowsOf(columns, size) };
}
const rowsOf = (columns, size) => range(size).map((row) => columns.map((column) => column[row]));
const byColumns = (a, b) => a.reduce((order, id, at) => order || id - b[at], 0);
const newMemory = (threads) => new RunMemory(new Meter({ threads }));

test("sorting is stable, and agrees with the language's own", async () => {
  const started = await tasksOf(() =>
    onOneAndTwo(60, async (threads) => {
      for (const seed of range(30)) {
        const memory = newMemory(threads);
        const { size, columns, rows } = randomColumns(seed, memory);
        const moved = await onAllThreads(memory.meter, sorted(memory, columns, size, [memory.positions(size)]));
        assert.is(
          rowsOf(moved, size).join(";"),
          rows
            .map((row, at) => [...row, at])
            .sort(byColumns)
            .join(";"),
        );
      }
    }),
  );
  assert.ok(started.get("deal").length >= 2);
  assert.ok(started.get("sort buckets").some(({ isClustered }) => isClustered));
});

test("groups by id, by hash and of sorted pairs find what a Map does", async () => {
  const kinds = new Set();
  await withMorselsOf(100, async () => {
    for (const seed of range(80)) {
      const memory = newMemory(1);
      const given = randomColumns(seed, memory);
      const isSorted = seed % 2 === 0;
      const columns = isSorted
        ? await onAllThreads(memory.meter, sorted(memory, given.columns, given.size))
        : given.columns;
      const positions = [[0], [0, 1], [1, 0], [2, 0, 1]][(seed % 8) >> 1].filter((at) => at < columns.length);
      const relation = new Rows(
        memory,
        columns.map((ids) => ({ ids, column: { bound: () => 1_000_000 } })),
        given.size,
        { isSorted },
      );
      const groups = relation.groupedBy(positions);
      kinds.add(groups.table.kind);

      const keys = rowsOf(relation.columnsAt(positions), given.size);
      const groupOf = new Map([...new Set(keys.map(String))].map((key, group) => [key, group]));
      assert.equal(rowsOf(groups.keys(), groups.count).map(String), [...groupOf.keys()]);
      const asked = keys.map((key, row) => key.map((id, at) => (row % 3 === at ? id ^ (row % 7) : id)));
      const expected = asked.map((key) => groupOf.get(String(key)) ?? -1);
      const askedColumns = positions.map((_, at) => Int32Array.from(asked, (key) => key[at]));
      assert.is(groups.findAll(askedColumns, asked.length).join(), expected.join());
    }
  });
  assert.equal([...kinds].sort(), ["by id", "hashed", "sorted"]);
});

/** A full join, one atom at a time, through a Map. */
function joinByMaps({ head, atoms }, tables) {
  let bindings = [{}];
  for (const { relation, terms } of atoms) {
    const names = terms.map(({ name }) => name);
    const shared = names.filter((name) => name in (bindings[0] ?? {}));
    const keyOf = (binding) => shared.map((name) => binding[name]).join();
    const byKey = new Map();
    for (const row of tables[relation]) {
      const binding = Object.fromEntries(names.map((name, at) => [name, row[at]]));
      byKey.set(keyOf(binding), [...(byKey.get(keyOf(binding)) ?? []), binding]);
    }
    bindings = bindings.flatMap((known) => (byKey.get(keyOf(known)) ?? []).map((more) => ({ ...known, ...more })));
  }
  return [...new Set(bindings.map((binding) => JSON.stringify(head.map((name) => binding[name]))))].sort();
}

function sparseTables(seed) {
  const { below } = randomSource(seed);
  // Neighbours have near numbers, so that short cycles close.
  const edges = (size) =>
    range(size)
      .map(() => below(500))
      .map((from) => [from, (from + 497 + below(7)) % 500]);
  const keyed = (size, ...targets) => range(size).map((id) => [id, ...targets.map(below)]);
  return {
    Item: keyed(1000, 220, 12),
    E: edges(750),
    F: edges(600),
    // One vertex has more edges than a block has tuples.
    Hub: [...edges(600).filter(([, to]) => to !== 5), [6, 5], ...range(1100).map((to) => [5, to])],
    Wide: edges(750).map((edge) => [below(2), ...edge, below(2)]),
    Purchase: keyed(200, 30),
    Buyer: keyed(30, 3).reverse(),
    Seller: keyed(11, 3),
    Offer: range(700).map(() => [below(220), below(12), below(2)]),
    // Each edge leads on to several, so that marking a vertex's neighbours pays.
    Dense: range(2400).map(() => [below(400), below(400)]),
  };
}

const RULES = [
  "Q(a, b, c) :- E(a, b), E(b, c), E(a, c).",
  "Q(a, b, c) :- E(b, a), F(b, c), E(a, c).",
  "Q(a, b, c) :- E(b, a), F(c, b), E(a, c).",
  "Q(a, b, c) :- Hub(a, b), Hub(b, c), Hub(a, c).",
  "Q(a, b, c, d) :- E(a, b), F(b, c), E(c, d), F(d, a).",
  "Q(a, b, c) :- E(a, b), E(c, b), F(c, a).",
  "Q(a, n) :- E(a, b), F(b, c), E(c, a), Purchase(c, n).",
  "Q(a, b, c, x, y) :- E(a, b), Wide(x, b, c, y), F(a, c).",
  "Q(i, p, s, b, n) :- Item(i, p, s), Purchase(p, b), Buyer(b, n), Seller(s, n).",
  "Q(s, b) :- Item(i, p, s), Purchase(p, b), Buyer(b, n), Seller(s, n).",
  "Q(i, p, s, b, n) :- Item(i, p, s), Purchase(p, b), Seller(s, n).",
  "Q(i, p, s, c) :- Item(i, p, s), Offer(p, s, c).",
  "Q(i, b) :- Item(i, p, s), Offer(p, s, c), Purchase(p, b), Seller(s, n).",
  "Q(a, b, c) :- Dense(a, b), Dense(b, c), Dense(c, a).",
];

test("sparse cycles and joins on keys match a join through Maps, in the same order on one and two threads", async () => {
  const tables = sparseTables(1);
  const kinds = new Set();
  const { push } = BagJoin.prototype;
  BagJoin.prototype.push = function (operator) {
    const { kind, index } = operator;
    kinds.add(kind === "probe" ? [index.kind, index.table?.kind].filter(Boolean).join(", ") : kind);
    push.call(this, operator);
  };
  try {
    for (const rule of RULES) {
      const query = parseQuery(rule);
      const expected = joinByMaps(query, tables);
      const orders = [];
      assert.ok(expected.length > 20, rule);
      await onOneAndTwo(120, async (threads) => {
        const database = databaseOf(tables);
        if (threads === 1) assert.is((await database.count(query, { threads })).count, BigInt(expected.length), rule);
        const result = await database.run(query, { threads });
        assert.ok(String(await linesOf(result)) === String(expected), rule);
        orders.push([...result].join(";"));
      });
      assert.ok(orders[0] === orders[1], rule);
    }
  } finally {
    BagJoin.prototype.push = push;
  }
  for (const kind of ["marks", "sorted", "unique, sorted", "unique, by id", "unique, hashed", "grouped, by id"]) {
    assert.ok(kinds.has(kind), `${kind} among ${[...kinds].join("; ")}`);
  }
});

test.run();
