import type { Certificate } from "#checker";
import { InputError, type Query, together, type Width, type Work } from "#hypergraph";
import { Calculation, type Task, workWithin } from "./calculation/calculation.js";
import { certificateOf } from "./certificate/write.js";
import { type Problem, problemOf } from "./problem/problem.js";
import { type UsualWidthName, WIDTH_NAMES, type WidthName, type WidthOptions } from "./problem/width-names.js";

/** Computes widths and bounds. At the timeout, or when aborted, it gives the intervals proved so far. */
export async function widths<Name extends WidthName = UsualWidthName>(
  query: Query,
  options: WidthOptions<Name> = {},
): Promise<Record<Name, Width>> {
  return widthsOf(await calculate(problemOf(query), options));
}

/** Like `widths`, with a certificate for each of `subw`, `fhw`, `agm` and `polymatroid` that is asked for. */
export async function certify<Name extends WidthName = UsualWidthName>(
  query: Query,
  options: WidthOptions<Name> = {},
): Promise<{ widths: Record<Name, Width>; certificate: Certificate }> {
  const problem = problemOf(query);
  const tasks = await calculate(problem, options);
  return { widths: widthsOf(tasks), certificate: certificateOf(query, problem, tasks) };
}

async function calculate<Name extends WidthName>(
  problem: Problem,
  options: WidthOptions<Name>,
): Promise<Map<Name, Task>> {
  const { only = WIDTH_NAMES.filter((name) => name !== "sharp-subw") as Name[], onProgress } = options;
  const unknown = only.find((name) => !WIDTH_NAMES.includes(name));
  if (unknown !== undefined)
    throw new InputError(`there is no width "${unknown}"; choose among ${WIDTH_NAMES.join(", ")}`);

  const calculation = new Calculation(problem);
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

function widthsOf<Name extends WidthName>(tasks: ReadonlyMap<Name, Task>): Record<Name, Width> {
  return Object.fromEntries([...tasks].map(([name, task]) => [name, widthOf(task)])) as Record<Name, Width>;
}

export function widthOf({ unbounded, interval: { floor, upper } }: Task): Width {
  if (unbounded !== 0n) return { lower: 0, upper: null, exact: null };
  const exact = floor.value.equals(upper) ? upper.toFraction() : null;
  return { lower: Number(floor.value), upper: Number(upper), exact };
}
