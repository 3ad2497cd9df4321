// The choice among ways goes by cost, and small graphs would always get the same one. These bend the forecasts.
import { Database } from "#planner";
import { MemoryStore } from "../../packages/planner/src/memory/memory-store.js";
import { Chooser } from "../../packages/planner/src/memory/patterns/choose.js";
import { MemoryMatcher } from "../../packages/planner/src/memory/patterns/matcher.js";

/** During `work`, a method is what `replace` makes of it. */
export async function withMethod(owner, name, replace, work) {
  const original = owner[name];
  owner[name] = replace(original);
  try {
    return await work();
  } finally {
    owner[name] = original;
  }
}

const withCosts = (costOf, work) =>
  withMethod(
    MemoryMatcher.prototype,
    "plan",
    (plan) =>
      async function (...given) {
        return { ...(await plan.apply(this, given)), cost: costOf() };
      },
    work,
  );

/** Each runs `work` with a source of random numbers. */
export const WAYS = {
  "as forecast": (_, work) => work(),
  "a search by any plan": ({ random }, work) => {
    const costOf = () => (candidate) => {
      candidate.luck ??= 4e6 * (1 + random());
      return candidate.luck;
    };
    return withMethod(Chooser.prototype, "costOf", costOf, () => withCosts(() => 0, work));
  },
  "a sum, with some terms by search": ({ random }, work) => {
    let plans = 0;
    return withCosts(() => (plans++ > 0 && random() < 0.5 ? 0 : 2e7), work);
  },
  "a store that cannot search": (_, work) => withMethod(MemoryStore.prototype, "matcher", () => undefined, work),
};

export function databaseOf({ tables: { E, F, L }, undirected }) {
  const columns = ["src", "dst"];
  return new Database()
    .add("E", E, { undirected, columns })
    .add("F", F, { undirected, columns })
    .add("L", L, { columns: ["vertex", "label"] });
}
