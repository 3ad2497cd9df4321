import { entryAt, type PlanBag } from "../format/plan.js";

/**
 * A join of two that drops no variable, and that its parent only narrows, is one bag with that parent. An engine that can
 * intersect several lists never makes the larger join.
 */
export function fused(given: readonly PlanBag[]): PlanBag[] {
  const bags: PlanBag[] = [];
  const add = (bag: PlanBag): number => {
    const isWhole = ({ merges, kept }: PlanBag) => !merges && kept.length === bag.variables.length;
    const position = bag.children.find(
      (child) => isWhole(entryAt(given, child)) && entryAt(given, child).exists === bag.exists,
    );
    if (position === undefined)
      return bags.push({ ...bag, children: bag.children.map((child) => add(entryAt(given, child))) }) - 1;
    const { variables, atoms, children, conditions, negations } = entryAt(given, position);
    return add({
      ...bag,
      variables,
      atoms: [...atoms, ...bag.atoms],
      children: [...children, ...bag.children.filter((child) => child !== position)],
      conditions: [...conditions, ...bag.conditions],
      negations: [...negations, ...bag.negations],
    });
  };
  add(entryAt(given, given.length - 1));
  return bags;
}
