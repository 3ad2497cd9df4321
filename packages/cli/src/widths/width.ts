import type { Certificate } from "#checker";
import { InputError, isSettled, printable, type Query, variablesOf, type Width } from "#hypergraph";
import { certify, explain, inputSize, type Progress, WIDTH_NAMES, type WidthName, widths } from "#solver";
import { type DataFlags, type Input, withInputs } from "../inputs/inputs.js";
import { grouped } from "../output/figures.js";
import { describeWidth, print } from "../output/print.js";
import { replaceFile } from "../output/sink.js";
import { interruptSignal } from "../process/interrupt.js";

interface WidthFlags extends DataFlags {
  readonly only?: string;
  readonly json?: boolean;
  readonly timeout?: number;
  readonly certificate?: string;
  readonly explain?: "text" | "latex";
}

const PLAIN_TIMEOUT = 10;
const MS_BETWEEN_PROGRESS = 200;
const UNCERTIFIED: readonly WidthName[] = ["tw", "ghw", "sharp-subw"];

export async function width(queries: readonly string[], flags: WidthFlags): Promise<void> {
  const only = flags.only === undefined ? WIDTH_NAMES : readNames(flags.only);
  if ((flags.certificate ?? flags.explain) !== undefined && only.every((name) => UNCERTIFIED.includes(name))) {
    throw new InputError("only subw, fhw, agm and polymatroid have proofs; add one of them to --only");
  }
  const timeout = flags.timeout ?? (flags.only === undefined ? PLAIN_TIMEOUT : undefined);
  const signal = interruptSignal();

  await withInputs(
    queries,
    flags,
    async (inputs, engine) => {
      const reportAll = async () => {
        const certificates: Certificate[] = [];
        for (const [index, { label, query }] of inputs.entries()) {
          if (index > 0 && (signal.aborted || !(await print(flags.json ? "" : "\n")))) break;
          const measured = engine ? await engine.measure(query, { signal }) : query;
          const certificate = await report({ label, query: measured }, flags, { only, timeout, signal });
          if (certificate) certificates.push(certificate);
        }
        return certificates;
      };
      if (flags.certificate === undefined) return void (await reportAll());
      // The file is opened first, so that a wrong path does not cost a long search.
      await replaceFile(flags.certificate, async (file) => {
        const certificates = await reportAll();
        await file.write(`${spread(inputs.length === 1 ? certificates[0] : certificates)}\n`);
      });
    },
    { signal },
  );
}

function readNames(list: string): WidthName[] {
  return [...new Set(list.split(",").map((word) => word.trim()))].map((word) => {
    const name = WIDTH_NAMES.find((known) => known === word);
    if (!name) throw new InputError(`there is no width "${printable(word)}"; choose among ${WIDTH_NAMES.join(", ")}`);
    return name;
  });
}

async function report(
  { label, query }: Input,
  flags: WidthFlags,
  options: { only: readonly WidthName[]; timeout?: number; signal: AbortSignal },
): Promise<Certificate | undefined> {
  const N = inputSize(query);
  const table = new Table(options.only, N, flags.json ? undefined : headingOf(label, query, N));
  const watched = { ...options, onProgress: (progress: Progress) => table.note(progress) };
  const wantsProof = (flags.certificate ?? flags.explain) !== undefined;
  const solving = wantsProof
    ? certify(query, watched)
    : widths(query, watched).then((found) => ({ widths: found, certificate: undefined }));
  const { widths: found, certificate } = await solving.finally(() => table.stopProgress());

  const wasCut = table.finish(found);
  if (flags.json) {
    const tuples = Object.fromEntries(options.only.map((name) => [name, tuplesOf(name, found[name], N) ?? null]));
    const counts = { variables: variablesOf(query).length, atoms: query.atoms.length };
    await print(
      `${JSON.stringify({ query: label, ...counts, widths: found, ...(N === undefined ? {} : { N, tuples }) })}\n`,
    );
  } else if (wasCut && !options.signal.aborted) {
    process.stderr.write(`Stopped after ${options.timeout} s. A larger --timeout may narrow what is left.\n`);
  }
  if (certificate && flags.explain)
    await print(`\n${explain(certificate, flags.explain).split("\n").map(printable).join("\n")}`);
  return certificate;
}

function headingOf(label: string, query: Query, N: number | undefined): string {
  const counted = (count: number, noun: string) => `${count} ${noun}${count === 1 ? "" : "s"}`;
  const facts = [counted(variablesOf(query).length, "variable"), counted(query.atoms.length, "atom")];
  if (N !== undefined) facts.push(`N = ${withCommas(N)}`);
  return `${printable(label.trim().replace(/\s+/g, " "))}: ${facts.join(", ")}`;
}

function tuplesOf(name: WidthName, { upper }: Width, N: number | undefined): number | undefined {
  return N === undefined || upper === null || name === "tw" || name === "ghw" ? undefined : Math.round(N ** upper);
}

function withCommas(number: number): string {
  return number < 1e15 ? grouped(Math.round(number)) : number.toPrecision(3);
}

/** Prints the rows in order, each as soon as it is known. On a terminal, a last line shows those still open. */
class Table {
  private readonly latest = new Map<WidthName, Progress>();
  private readonly timer?: NodeJS.Timeout;
  private readonly start = performance.now();
  private printed = 0;

  /** Without a heading, only progress is shown. */
  constructor(
    private readonly names: readonly WidthName[],
    private readonly N: number | undefined,
    private readonly heading?: string,
  ) {
    if (process.stderr.isTTY) this.timer = setInterval(() => this.showProgress(), MS_BETWEEN_PROGRESS);
  }

  note(progress: Progress): void {
    this.latest.set(progress.name, progress);
    for (let next = this.next(); next?.done; next = this.next()) this.printRow(next.name, next.width);
  }

  stopProgress(): void {
    clearInterval(this.timer);
    this.replaceProgress("");
  }

  /** Prints the rows that are left. Gives whether more time could improve one. */
  finish(found: Record<WidthName, Width>): boolean {
    const left = this.names.slice(this.printed);
    for (const name of left) this.printRow(name, found[name]);
    return left.some((name) => !this.latest.get(name)?.done && !isSettled(found[name]));
  }

  private next(): Progress | undefined {
    const name = this.names[this.printed];
    return name && this.latest.get(name);
  }

  private printRow(name: WidthName, found: Width): void {
    const isFirst = this.printed++ === 0;
    if (this.heading === undefined) return;
    const tuples = tuplesOf(name, found, this.N);
    const cells = [name.padEnd(Math.max(...this.names.map(({ length }) => length))), describeWidth(found).padEnd(12)];
    if (tuples !== undefined)
      cells.push(`${isSettled(found) ? "" : "at most "}${withCommas(tuples)} tuple${tuples === 1 ? "" : "s"}`);
    this.replaceProgress("");
    process.stdout.write(`${isFirst ? `${this.heading}\n` : ""}${cells.join("  ").trimEnd()}\n`);
  }

  private showProgress(): void {
    const open = this.names.slice(this.printed).flatMap((name) => this.latest.get(name) ?? []);
    const seconds = `${((performance.now() - this.start) / 1000).toFixed(0)} s`;
    this.replaceProgress([seconds, ...open.map(({ name, width }) => `${name} ${describeWidth(width)}`)].join(", "));
  }

  private replaceProgress(line: string): void {
    if (this.timer) process.stderr.write(`\r\x1b[K${line.slice(0, (process.stderr.columns || 80) - 1)}`);
  }
}

/** JSON in which whatever is short stays on one line. */
function spread(value: unknown, indent = ""): string {
  const flat = JSON.stringify(value);
  if (flat.length <= 110 || typeof value !== "object" || value === null) return flat;
  const inner = `${indent} `;
  if (Array.isArray(value)) {
    if (typeof value[0] !== "object") return flat;
    return `[\n${value.map((item) => inner + spread(item, inner)).join(",\n")}\n${indent}]`;
  }
  const fields = Object.entries(value).map(([key, item]) => `${inner}"${key}": ${spread(item, inner)}`);
  return `{\n${fields.join(",\n")}\n${indent}}`;
}
