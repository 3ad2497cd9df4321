import { Deadline, folded, InputError, LimitError, printable } from "#hypergraph";
import type { ReadRequest, TextFormat } from "./options.js";

/** One attempt at reading a file: its options, its clock, and what it has guessed so far. */
export class Reading {
  readonly extension: string;
  private readonly corrections: string[] = [];

  constructor(
    readonly options: ReadRequest,
    readonly deadline = new Deadline(options),
    readonly notes = new Set<string>(),
  ) {
    this.extension = /\.(\w+)(?:\.gz)?$/i.exec(options.name ?? "")?.[1]?.toLowerCase() ?? "";
  }

  /** How many columns the schema or the query expects. */
  get expectedWidth(): number | undefined {
    return this.options.schema?.columns.length ?? this.options.arity;
  }

  /** The options that can pass to another thread. */
  get plainOptions(): ReadRequest {
    const entries = Object.entries(this.options);
    return Object.fromEntries(entries.filter(([name, value]) => name !== "signal" && typeof value !== "function"));
  }

  /** Whether the column at this position, with this name, is asked for. */
  uses(position: number, name = ""): boolean {
    const { only, used = only } = this.options;
    return (
      used?.some((column) => (typeof column === "string" ? folded(column) === folded(name) : column === position)) ??
      true
    );
  }

  /** The same attempt, for a reader that needs every cell. */
  withAllColumns(): Reading {
    return new Reading(
      { ...this.options, only: undefined, used: undefined, unused: undefined },
      this.deadline,
      this.notes,
    );
  }

  /** The flag that settles a guess for this table. */
  flag(name: string, value: string | number): string {
    const { relation } = this.options;
    return `--${name} ${relation === undefined ? "" : `${relation}=`}${value}`;
  }

  note(text: string): void {
    this.notes.add(printable(text));
  }

  error(cause: string, line?: number): InputError {
    return new InputError(printable(cause), { file: this.options.name, line });
  }

  tooLarge(what: string): LimitError {
    return new LimitError("size", `${this.options.name ?? "the table"} has ${what}`);
  }

  async progress(fraction: number): Promise<void> {
    this.options.onProgress?.(fraction);
    await this.pause();
  }

  async pause(): Promise<void> {
    await this.deadline.pause();
  }

  /** Does some work, and puts the file's name on its complaint. */
  explained<Result>(work: () => Result): Result {
    try {
      return work();
    } catch (error) {
      throw error instanceof InputError ? this.error(error.message) : error;
    }
  }

  /** Tells what was guessed. */
  report(): void {
    if (this.notes.size > 0) this.options.onNote?.(`${this.options.name ?? "table"}: ${[...this.notes].join("; ")}`);
  }

  /** A fresh attempt, after a guess proved wrong. */
  again({ format, note }: WrongGuess): Reading {
    const reading = new Reading({ ...this.options, ...format }, this.deadline);
    for (const text of [...this.corrections, note]) {
      reading.corrections.push(text);
      reading.note(text);
    }
    return reading;
  }
}

/** Thrown where a file shows, perhaps late, that it must be read again in another way. */
export class WrongGuess {
  constructor(
    readonly format: TextFormat,
    readonly note: string,
  ) {}
}
