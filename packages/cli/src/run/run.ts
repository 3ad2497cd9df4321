import { extname, resolve } from "node:path";
import { RunStopped } from "#engine";
import { Deadline, InputError, LimitError, type Query } from "#hypergraph";
import type { Algorithm, Answers, Engine, Match, Outcome, Report, RunOptions } from "#planner";
import { type DataFlags, withInputs } from "../inputs/inputs.js";
import { rounded } from "../output/figures.js";
import { atomicFile, type Sink, standardOutput } from "../output/sink.js";
import { interruptSignal } from "../process/interrupt.js";
import { defaultMemory } from "../process/memory.js";
import { tell } from "../process/terminal.js";
import { ProgressLine } from "./progress-line.js";
import { reportLines, shortReportLines } from "./report-text.js";
import { type FormatName, rowFormat } from "./row-format.js";
import { traceLines } from "./trace-text.js";

export interface RunFlags extends DataFlags {
  readonly count?: boolean;
  readonly limit?: number;
  readonly format?: FormatName;
  readonly output?: string;
  readonly escapeFormulas: boolean;
  readonly report?: string;
  readonly short?: boolean;
  readonly algorithm: Algorithm;
  readonly epsilon?: number;
  readonly match?: Match;
  readonly threads?: number;
  readonly timeout?: number;
  readonly memory?: number;
}

const SOLVER_SECONDS = 1;

const FORMAT_OF_EXTENSION = new Map<string, FormatName>([
  [".tsv", "tsv"],
  [".jsonl", "jsonl"],
  [".ndjson", "jsonl"],
]);

export async function run(queryArgument: string, flags: RunFlags): Promise<void> {
  checkFlags(flags);
  const limits = {
    signal: interruptSignal(),
    timeout: flags.timeout,
    threads: flags.threads,
    memory: flags.memory ?? defaultMemory(),
  };
  const deadline = new Deadline(limits);
  let output = standardOutput(deadline);
  let reportFile: Sink | undefined;
  let isWritten = false;
  try {
    // Both files are opened first, so that a wrong path shows before the work and not after it.
    if (flags.output !== undefined && flags.output !== "-") output = await atomicFile(flags.output);
    if (flags.report !== undefined) reportFile = await atomicFile(flags.report);
    await withInputs(
      [queryArgument],
      flags,
      async ([input], engine, msReading) => {
        if (!input || !engine) throw noData();
        const { algorithm, epsilon, limit, match } = flags;
        const options = { ...limits, timeout: deadline.secondsLeft, algorithm, epsilon, limit, match };
        try {
          const { outcome, heard } = await writeResult(engine, input.query, options, output, flags);
          await output.commit();
          isWritten = true;
          await account(outcome, msReading, heard ? flags : { ...flags, quiet: true, trace: false }, reportFile);
        } catch (error) {
          if (error instanceof RunStopped) await account(error, msReading, flags, reportFile);
          throw error;
        }
      },
      limits,
    );
  } catch (error) {
    throw error instanceof LimitError ? withMend(error, flags, limits.memory, isWritten) : error;
  } finally {
    await Promise.all([output.discard(), reportFile?.discard()]);
  }
}

const noData = () => new InputError("run needs data; give --data DIR, --table NAME=FILE or --db URL");

function checkFlags({ table, data, db, report, output, format }: RunFlags): void {
  if (table === undefined && data === undefined && db === undefined) throw noData();
  if (format === undefined && /\.(?:gz|zip|zst|parquet|xlsx?|json)$/i.test(output ?? "")) {
    throw new InputError(
      `--output writes .csv, .tsv or .jsonl, not ${extname(output ?? "")}; rename it, or give --format`,
    );
  }
  if (report === undefined) return;
  if (!/\.(?:json|html?)$/i.test(report))
    throw new InputError(`--report takes FILE.json or FILE.html, not "${report}"`);
  if (output !== undefined && resolve(output) === resolve(report))
    throw new InputError("--output and --report name the same file");
}

/** `heard` says whether the reader took everything, as `head` does not. */
async function writeResult(engine: Engine, query: Query, limits: RunOptions, output: Sink, flags: RunFlags) {
  const progress = new ProgressLine(!flags.quiet);
  const options = { ...limits, onProgress: progress.onProgress };
  let answers: Answers | undefined;
  try {
    if (flags.count) {
      const outcome = await engine.count(query, options).finally(progress.end);
      return { outcome, heard: await output.write(`${outcome.count}\n`) };
    }
    answers = await engine.run(query, options);
    // Answers on a terminal show progress by themselves.
    if (output.isTerminal) progress.end();
    const writing =
      answers.columns.length === 0 ? writeTruth(answers, output) : writeRows(answers, output, flags, progress);
    return { outcome: answers, heard: await writing };
  } catch (error) {
    // The engine does not see a limit that passes while the reader stalls.
    throw answers && error instanceof LimitError && !(error instanceof RunStopped)
      ? new RunStopped(error, answers)
      : error;
  } finally {
    progress.end();
  }
}

async function writeTruth(answers: Answers, output: Sink): Promise<boolean> {
  let truth = false;
  for await (const _ of answers) truth = true;
  return output.write(`${truth}\n`);
}

async function writeRows(answers: Answers, output: Sink, flags: RunFlags, progress: ProgressLine): Promise<boolean> {
  const name = flags.format ?? FORMAT_OF_EXTENSION.get(extname(flags.output ?? "").toLowerCase()) ?? "csv";
  const format = rowFormat(name, answers.columns, {
    escapeFormulas: flags.escapeFormulas,
    forTerminal: output.isTerminal,
  });
  if (!(await output.write(format.header))) return false;
  for await (const rows of answers.batches()) {
    let text = "";
    for (const row of rows) text += format.line(row);
    if (!(await output.write(text))) return false;
    progress.answers += rows.length;
  }
  return true;
}

/** Tells what a run did. The solver starts only now, when the answers are out. */
async function account(outcome: Outcome, msReading: number, flags: RunFlags, file: Sink | undefined): Promise<void> {
  if (flags.trace) tell(...traceLines(outcome.trace, flags.algorithm));
  if (flags.quiet && !file) return;
  const found = await outcome.report({ timeout: SOLVER_SECONDS, brief: !file });
  const ms = { ...found.ms, load: Math.round(10 * (found.ms.load + msReading)) / 10 };
  const report: Report = { ...found, ms, stopped: outcome instanceof RunStopped ? outcome.limit : found.stopped };
  const linesOf = (flags.short ?? process.stderr.isTTY) ? shortReportLines : reportLines;
  if (!flags.quiet) tell(...linesOf(report));
  if (!file) return;
  const asPage = /\.html?$/i.test(flags.report ?? "");
  await file.write(asPage ? (await import("#drawing")).reportPage(report) : `${JSON.stringify(report)}\n`);
  await file.commit();
}

/** Each part of the work knows only its share of a limit, and none knows the flag. */
function withMend(error: LimitError, { timeout, output }: RunFlags, memory: number, isWritten: boolean): LimitError {
  const untouched = output === undefined || output === "-" ? "" : `; ${output} was left as it was`;
  const kept = isWritten ? "; the answers are complete, and only the report is missing" : untouched;
  const messages = {
    timeout: `stopped at the time limit of ${timeout} s; raise it with --timeout`,
    memory: `${error.message}; raise --memory above ${rounded(memory / 2 ** 20)}M`,
    aborted: error.message,
    size: error.message,
  };
  return new LimitError(error.limit, messages[error.limit] + kept);
}
