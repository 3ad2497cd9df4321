import type * as sql from "#sql";
import type * as stores from "#stores";
import type { Host } from "./hosts.js";
import type { DatabaseTask } from "./workloads.js";

// The package as users get it.
const { connect, readQuery }: typeof sql & typeof stores = await import(
  new URL("../../../../dist/io.js", import.meta.url).href
);

const MOST_ROUNDS = 101;
// Rounds stop once they have taken this long.
const ENOUGH_MS = 1500;

/** The seconds that plain SQL may take, given the milliseconds that Jaguar took. */
export type RaceCap = (ours: number) => number;

/** Milliseconds. An answer that is undefined was cut short, and any other must be right. */
export async function timed(expected: number, work: () => Promise<number | undefined>) {
  const start = performance.now();
  const answers = await work();
  if (answers !== undefined && answers !== expected) throw new Error(`${answers} answers, not ${expected}`);
  return answers === undefined ? Number.POSITIVE_INFINITY : performance.now() - start;
}

/** Jaguar on a database, ready to answer a task again and again. */
export async function jaguarOn(url: string, { query: text, list, expected }: Omit<DatabaseTask, "name" | "plain">) {
  let statements = 0;
  const engine = await connect(url, { onStatement: () => statements++ });
  const query = await readQuery(text, { columnsOf: (table) => engine.columnsOf(table) });
  const answers = async () => {
    if (!list) return Number((await engine.count(query)).count);
    let rows = 0;
    for await (const batch of (await engine.run(query)).batches()) rows += batch.length;
    return rows;
  };
  const run = async () => {
    statements = 0;
    return { ms: await timed(expected, answers), statements };
  };
  return { run, close: () => engine.close() };
}

/** The two sides take turns, so that both meet the same noise. The statements are those of the first run. */
export async function race(host: Host, url: string, task: DatabaseTask, cap: RaceCap) {
  const [direct, jaguar] = [await host.open(url), await jaguarOn(url, task)];
  const first = await jaguar.run();
  const [ours, theirs, seconds] = [[first.ms], [] as number[], cap(first.ms)];
  const byEngine = async () => {
    const reply = await direct.ask(task.plain, seconds);
    return reply && (task.list ? reply.rows : Number(reply.first));
  };
  for (const start = performance.now(); ; ours.push((await jaguar.run()).ms)) {
    theirs.push(await timed(task.expected, byEngine));
    if (ours.length === MOST_ROUNDS || performance.now() - start > ENOUGH_MS) break;
  }
  await Promise.all([direct.close(), jaguar.close()]);
  return { ours, theirs, seconds, statements: first.statements };
}
