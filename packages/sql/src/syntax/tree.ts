import type { Node, SelectStmt } from "@pgsql/types";

/** The nodes of one kind, such as `NodeOf<"FuncCall">`. */
export type NodeOf<Kind extends string> = Extract<Node, Record<Kind, unknown>>[Kind];

/** The contents of those nodes in a list that are of a kind. */
export function allOf<Kind extends string>(kind: Kind, nodes: readonly (Node | undefined)[] = []): NodeOf<Kind>[] {
  return nodes.flatMap((node) => (node && kind in node ? [Reflect.get(node, kind) as NodeOf<Kind>] : []));
}

export const wordsOf = (nodes?: readonly Node[]): string[] => allOf("String", nodes).map(({ sval = "" }) => sval);

export const selectOf = (node?: Node): SelectStmt | undefined => allOf("SelectStmt", [node])[0];

export const itemsOf = (node?: Node): Node[] => allOf("List", [node])[0]?.items ?? [];

/** The outermost nodes of some kinds within a part of the tree. */
export function nodesIn(tree: unknown, kinds: readonly string[]): Node[] {
  if (typeof tree !== "object" || tree === null) return [];
  if (kinds.some((kind) => kind in tree)) return [tree as Node];
  return Object.values(tree).flatMap((part) => nodesIn(part, kinds));
}

/** The byte at which a part of the tree starts: its own location, or else the first within it. */
export function locationOf(tree: unknown): number | undefined {
  if (typeof tree !== "object" || tree === null) return undefined;
  if ("location" in tree && typeof tree.location === "number" && tree.location >= 0) return tree.location;
  const inner = Object.values(tree).flatMap((part) => locationOf(part) ?? []);
  return inner.length > 0 ? inner.reduce((least, location) => Math.min(least, location)) : undefined;
}
