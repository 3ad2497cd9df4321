import type { Certificate, CertifiedName } from "#checker";
import { checkedRule, type Query, together, type Width, type Work, withSomeParameters } from "#hypergraph";
import { Calculation } from "./calculation/calculation.js";
import { type WidthTask, workWithin } from "./calculation/task.js";
import { certificateOf } from "./certificate/write.js";
import { readOmega } from "./omega/read-omega.js";
import { type Problem, problemOf } from "./problem/problem.js";
import { type AnyWidthName, namesAskedFor, type UsualWidthName, type WidthOptions } from "./problem/width-names.js";

/** Computes widths and bounds. At the timeout, or when aborted, it gives the intervals proved so far. */
export async function widths<Name extends AnyWidthName = UsualWidthName>(
  query: Query,
  options: WidthOptions<Name> = {},
): Promise<Record<Name, Width>> {
  return widthsOf(await calculate(problemOf(withSomeParameters(checkedRule(query), options.parameters)), options));
}

/** Like `widths`, with a certificate for those that are asked for, except `tw`, `ghw` and `omega-subw`. */
export async function certify<Name extends AnyWidthName = UsualWidthName>(
  query: Query,
  options: WidthOptions<Name> = {},
): Promise<{ widths: Record<Name, Width>; certificate: Certificate<Name & CertifiedName> }> {
  const checked = withSomeParameters(checkedRule(query), options.parameters);
  const problem = problemOf(checked);
  const tasks = await calculate(problem, options);
  const certificate = certificateOf(checked, problem, tasks) as Certificate<Name & CertifiedName>;
  return { widths: widthsOf(tasks), certificate };
}

async function calculate<Name extends AnyWidthName>(
  problem: Problem,
  options: WidthOptions<Name>,
): Promise<Map<Name, WidthTask>> {
  const [only, { onProgress }] = [namesAskedFor(options.only), options];
  const calculation = new Calculation(problem, { omega: readOmega(options.omega) });
  const tasks = new Map(only.map((name) => [name, calculation.task(name)]));
  const works = [...tasks].map(function* ([name, task]): Work {
    yield* task.work();
    onProgress?.({ name, width: widthOf(task), done: true });
  });
  for (const [name, task] of onProgress ? tasks : []) {
    let last = JSON.stringify(widthOf(task));
    task.interval.listeners.push(() => {
      const width = widthOf(task);
      if (JSON.stringify(width) !== last) onProgress?.({ name, width, done: false });
      last = JSON.stringify(width);
    });
  }
  await workWithin(together(works), options);
  return tasks;
}

function widthsOf<Name extends AnyWidthName>(tasks: ReadonlyMap<Name, WidthTask>): Record<Name, Width> {
  return Object.fromEntries([...tasks].map(([name, task]) => [name, widthOf(task)])) as Record<Name, Width>;
}

export function widthOf({ inapplicable, unbounded, interval: { floor, upper } }: WidthTask): Width {
  if (inapplicable !== undefined) return { lower: 0, upper: null, exact: null, inapplicable };
  if (unbounded !== 0n) return { lower: 0, upper: null, exact: null };
  const exact = floor.value.equals(upper) ? upper.toFraction() : null;
  return { lower: Number(floor.value), upper: Number(upper), exact };
}
