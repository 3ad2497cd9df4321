import type { Certificate, CertifiedName } from "#checker";
import {
  checkedRule,
  type Query,
  together,
  type Width,
  type Work,
  withRowVariables,
  withSomeParameters,
} from "#hypergraph";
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
  const checked = withSomeParameters(checkedRule(query), options.parameters);
  const ofRows = withRowVariables(checked);
  return widthsOf(await calculate(problemOf(checked), ofRows && problemOf(ofRows), options));
}

/** Like `widths`, with a certificate for those that are asked for, except `tw`, `ghw` and `omega-subw`. Bounds that count SQL's
 * repeated rows are about another rule than the widths are, so they have a certificate only if they are asked for alone. */
export async function certify<Name extends AnyWidthName = UsualWidthName>(
  query: Query,
  options: WidthOptions<Name> = {},
): Promise<{ widths: Record<Name, Width>; certificate: Certificate<Name & CertifiedName> }> {
  const checked = withSomeParameters(checkedRule(query), options.parameters);
  const ofRows = withRowVariables(checked);
  const stated = ofRows && namesAskedFor(options.only).every(boundsRows) ? ofRows : checked;
  const problem = problemOf(stated);
  const apart = ofRows && stated !== ofRows ? problemOf(ofRows) : undefined;
  const tasks = await calculate(problem, apart, options);
  const proved = new Map([...tasks].filter(([name]) => !(apart && boundsRows(name))));
  const certificate = certificateOf(stated, problem, proved) as Certificate<Name & CertifiedName>;
  return { widths: widthsOf(tasks), certificate };
}

const boundsRows = (name: AnyWidthName) => name === "agm" || name === "polymatroid";

/** `ofRows` is the problem for the bounds on the answers, if that is another. */
async function calculate<Name extends AnyWidthName>(
  problem: Problem,
  ofRows: Problem | undefined,
  options: WidthOptions<Name>,
): Promise<Map<Name, WidthTask>> {
  const [only, { onProgress }] = [namesAskedFor(options.only), options];
  const settings = { omega: readOmega(options.omega) };
  const calculation = new Calculation(problem, settings);
  const bounds = ofRows && only.some(boundsRows) ? new Calculation(ofRows, settings) : calculation;
  const tasks = new Map(only.map((name) => [name, (boundsRows(name) ? bounds : calculation).task(name)]));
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
