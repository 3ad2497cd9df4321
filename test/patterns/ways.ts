import { Database } from "#memory";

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

/** The choice among these goes by cost, and small graphs would always get the same one. */
export const WAYS = [undefined, "search", "inversion", "ordinary"];

export function databaseOf({ tables: { E, F, L }, undirected }) {
  const columns = ["src", "dst"];
  return new Database()
    .add("E", E, { undirected, columns })
    .add("F", F, { undirected, columns })
    .add("L", L, { columns: ["vertex", "label"] });
}
