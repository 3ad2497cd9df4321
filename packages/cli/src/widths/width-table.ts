import { isSettled, type Width } from "#hypergraph";
import type { AnyWidthName, WidthProgress } from "#solver";
import { grouped } from "../output/figures.js";
import { describeWidth } from "../output/print.js";

const MS_BETWEEN_PROGRESS = 200;
const NOT_IN_TUPLES: readonly AnyWidthName[] = ["tw", "ghw", "emb"];

export function tuplesOf(name: AnyWidthName, { upper }: Width, N: number | undefined): number | undefined {
  return N === undefined || upper === null || NOT_IN_TUPLES.includes(name) ? undefined : Math.round(N ** upper);
}

export function withCommas(number: number): string {
  return number < 1e15 ? grouped(Math.round(number)) : number.toPrecision(3);
}

/** Prints the rows in order, each as soon as it is known. On a terminal, a last line shows those still open. */
export class WidthTable {
  private readonly latest = new Map<AnyWidthName, WidthProgress<AnyWidthName>>();
  private readonly timer?: NodeJS.Timeout;
  private readonly start = performance.now();
  private printed = 0;

  /** Without a heading, only progress is shown. */
  constructor(
    private readonly names: readonly AnyWidthName[],
    private readonly N: number | undefined,
    private readonly heading?: string,
  ) {
    if (process.stderr.isTTY) this.timer = setInterval(() => this.showProgress(), MS_BETWEEN_PROGRESS);
  }

  note(progress: WidthProgress<AnyWidthName>): void {
    this.latest.set(progress.name, progress);
    for (let next = this.next(); next?.done; next = this.next()) this.printRow(next.name, next.width);
  }

  stopProgress(): void {
    clearInterval(this.timer);
    this.replaceProgress("");
  }

  /** Prints the rows that are left. Gives whether more time could improve one. */
  finish(found: Record<AnyWidthName, Width>): boolean {
    this.stopProgress();
    const left = this.names.slice(this.printed);
    for (const name of left) this.printRow(name, found[name]);
    return left.some((name) => !this.latest.get(name)?.done && !isSettled(found[name]));
  }

  private next(): WidthProgress<AnyWidthName> | undefined {
    const name = this.names[this.printed];
    return name && this.latest.get(name);
  }

  private printRow(name: AnyWidthName, found: Width): void {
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
