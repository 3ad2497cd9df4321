// Runs random queries in every way that applies, against DuckDB on the same SQL, and shrinks the first that fails.
import { LimitError } from "#hypergraph";
import { readQuery } from "#sql";
import { callsOf, randomSource } from "../support/random-cases.js";
import { faultIn } from "./compare.js";
import { host, spelledFor } from "./hosts.js";
import { randomRule, writeRule } from "./rules.js";
import { randomSql, writeSql } from "./sql.js";
import { waysFor } from "./ways.js";
import { NAMES, randomWorld } from "./worlds.js";

const QUERIES_PER_WORLD = 20;
const MOST_ROWS = 20_000;
const SECONDS_PER_RUN = 5;
const REFUSAL = /is not supported|cannot compute/;

const write = (query) => (query.language === "rule" ? writeRule(query) : writeSql(query));

/**
 * Goes on until so many cases have passed or the time is up, and throws at a wrong answer. A case passes if every way
 * that applies gives the right rows. In a database, where each way takes many statements, it gets the default and one
 * more. Runs that are refused, or that stop at a limit, are counted apart.
 */
export async function generate({ store = "memory", seed = 0, cases = Infinity, seconds = Infinity, onWorld }) {
  const tally = { passed: 0, refused: 0, stopped: 0, "without a reference": 0, runs: {}, steps: {}, causes: {} };
  const end = performance.now() + 1000 * seconds;
  for (let round = 0; tally.passed < cases && performance.now() < end; round++) {
    const source = randomSource(1_000_003 * seed + round);
    const { kind, tables } = randomWorld(source);
    const hosted = await host(store, tables);
    let failure = null;
    for (let at = 0; at < QUERIES_PER_WORLD && tally.passed < cases && !failure; at++) {
      const query = (source.random() < 0.4 ? randomRule : randomSql)(source, kind);
      const chosen = source.below(1000);
      const choose = (ways) => ways.filter((_, at) => store === "memory" || at === 0 || at === chosen % ways.length);
      const { verdict, ...details } = await judge(store, hosted, query, choose, tally);
      if (verdict === "wrong") failure = { query, ...details };
      else tally[verdict]++;
      if (details.cause) tally.causes[details.cause] = (tally.causes[details.cause] ?? 0) + 1;
    }
    await hosted.close();
    if (failure) {
      // A server that has crashed lets nothing be shrunk.
      const whole = () => `${failure.fault}\n${write(failure.query).text}`;
      throw new Error(`seed ${seed}, world ${round}, ${await shrunk(store, tables, failure).catch(whole)}`);
    }
    onWorld?.(tally);
  }
  return tally;
}

async function judge(store, { engine, ask, fails }, given, choose, tally = { runs: {}, steps: {} }) {
  const written = write(given);
  const { text, reference, parameters, match } = written;
  const expected = await ask(reference).catch(() => undefined);
  if (!expected || expected.length > MOST_ROWS) return { verdict: "without a reference" };

  const query = await readQuery(spelledFor(store, text), { columnsOf: () => NAMES }).catch((error) => error);
  if (query instanceof Error)
    return REFUSAL.test(query.message) ? refusal(query) : { verdict: "wrong", fault: query.message };
  const ways = choose(waysFor(store, written, query));
  // A report takes longer than all the runs do, so one way of every fourth query gets one.
  const reported =
    store === "memory" && text.length % 4 === 0 ? ways[(text.length / 4) % ways.length]?.name : undefined;
  for (const { name, options, under } of ways) {
    const all = { parameters, match, timeout: SECONDS_PER_RUN, ...options };
    try {
      const fault = await under(() => faultOfRun(engine, query, all, written, expected, tally, name === reported));
      if (fault) return { verdict: "wrong", way: name, fault };
      tally.runs[name] = (tally.runs[name] ?? 0) + 1;
    } catch (error) {
      // Running short of memory is what these two ways are for.
      if (error instanceof LimitError && error.limit === "memory" && /memory|room/.test(name)) continue;
      if (error instanceof LimitError)
        return { verdict: "stopped", cause: `${error.limit} in the way "${name}": ${text}` };
      if (REFUSAL.test(error.message) || (await fails(reference))) return refusal(error);
      return { verdict: "wrong", way: name, fault: error.stack };
    }
  }
  return { verdict: "passed" };
}

const refusal = ({ message }) => ({
  verdict: "refused",
  cause: message.replace(/^line \d+, column \d+: /, "").slice(0, 150),
});

async function faultOfRun(engine, query, options, written, expected, { steps }, isReported) {
  const answers = await engine.run(query, options);
  const rows = [];
  for await (const batch of answers.batches()) rows.push(...batch);
  for (const { step } of callsOf(answers.trace)) steps[step.kind] = (steps[step.kind] ?? 0) + 1;
  const fault =
    faultIn(rows, expected, written) ?? (isReported ? await passedBoundIn(answers, rows.length) : undefined);
  // Counting takes other ways than listing does, unless rows are grouped first.
  if (fault || /(?:count|sum|min|max|avg)\(/i.test(written.text)) return fault;
  const { count } = await engine.count(query, options);
  return count === BigInt(rows.length) ? undefined : `the count is ${count}, for ${rows.length} rows`;
}

async function passedBoundIn({ report }, rows) {
  const { predicted, actual } = await report({ brief: true, timeout: 0.2 });
  const { answers, largestRelation } = predicted;
  if (rows > answers?.atMost) return `${rows} rows, of at most ${answers.atMost}`;
  return actual.largestRelation > largestRelation?.atMost
    ? `${actual.largestRelation} tuples, of at most ${largestRelation.atMost}`
    : undefined;
}

/** Drops clauses and then rows for as long as the fault stays, and describes what is left. */
async function shrunk(store, given, failure) {
  let [tables, { query, fault }] = [given, failure];
  const sameWay = (ways) => ways.filter(({ name }) => name === (failure.way ?? "default"));
  const kindOf = (text) => (/Error/.test(text) ? text.slice(0, 25) : "rows");
  async function stillFails(otherQuery, otherTables) {
    const hosted = await host(store, otherTables);
    const outcome = await judge(store, hosted, otherQuery, sameWay).finally(hosted.close);
    if (outcome.verdict !== "wrong" || kindOf(outcome.fault) !== kindOf(fault)) return false;
    [query, tables, fault] = [otherQuery, otherTables, outcome.fault];
    return true;
  }
  const lists = Object.keys(query).filter((field) => Array.isArray(query[field]));
  for (let isSmaller = true; isSmaller; ) {
    isSmaller = false;
    for (const field of lists) {
      for (let at = query[field].length - 1; at >= 0; at--) {
        isSmaller = (await stillFails({ ...query, [field]: query[field].toSpliced(at, 1) }, tables)) || isSmaller;
      }
    }
  }
  const used = Object.keys(tables).filter((name) => write(query).text.includes(name));
  for (const name of used) {
    // Each try in a database makes a new one, so there the rows are only halved a few times.
    const finest = store === "memory" ? 1 : tables[name].length / 4;
    for (let size = tables[name].length >> 1; size >= Math.max(1, finest); size >>= 1) {
      for (let at = tables[name].length - size; at >= 0; at -= size) {
        await stillFails(query, { ...tables, [name]: tables[name].toSpliced(at, size) });
      }
    }
  }
  const { text, parameters, match = "any" } = write(query);
  const rows = used.map((name) => `${name}(${NAMES}) = ${JSON.stringify(tables[name])}`);
  return [`in ${store}, the way "${failure.way}": ${fault}`, text, JSON.stringify({ parameters, match }), ...rows].join(
    "\n",
  );
}
