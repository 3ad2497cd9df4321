import { stat } from "node:fs/promises";
import { type Atom, allAtomsOf, Deadline, folded, InputError, inputsOf, type Place, type Query } from "#hypergraph";
import { Database } from "#memory";
import { columnsIn, type RunOptions } from "#planner";
import { declaredTable, type Schema } from "#sql";
import { expectTables, findTable, previewNames, type ReadRequest, readPipedTable, readTable } from "#tables";
import { checkHeap, checkRoomFor, contentsOf, defaultMemory } from "../process/memory.js";
import { clearProgress, showProgress, tell } from "../process/terminal.js";
import type { DataFlags } from "./data-flags.js";
import { standardInput } from "./read-text.js";
import { textFormatOf } from "./text-formats.js";

type Expectation = Pick<ReadRequest, "arity" | "wanted" | "usualEmptyRows">;

/** Where a table comes from, and how much of it has been read. */
interface TableSource {
  readonly relation: string;
  readonly path: string;
  readonly expectation: Expectation;
  names?: readonly string[];
  used?: ReadRequest["used"] | "all";
  bytes: number;
}

/** A database that reads from each table's file the columns that the queries use. */
export class TableFiles {
  readonly engine = new Database();
  msReading = 0;
  private readonly paths = new Map<string, string>();
  private readonly sources = new Map<string, TableSource>();
  private readonly told = new Set<string>();
  private readonly deadline: Deadline;

  constructor(
    private readonly flags: DataFlags,
    private readonly schema: Schema | undefined,
    private readonly limits: RunOptions,
  ) {
    this.deadline = new Deadline(limits);
    for (const text of flags.table ?? []) {
      const [, name, path] = /^([^=]+)=(.+)$/s.exec(text) ?? [];
      if (!name || !path) throw new InputError(`--table takes NAME=FILE, as in --table E=edges.csv, not "${text}"`);
      if (this.paths.has(folded(name)))
        throw new InputError(`--table gives ${name} twice; names match in any letter case`);
      this.paths.set(folded(name), path);
    }
    // This goes on while the query is read.
    void expectTables([...this.paths.values(), ...(flags.data === undefined ? [] : [flags.data])], limits.threads);
  }

  /** For SQL, which needs a table's columns before it can tell which of them it reads. */
  async columnsOf(table: string): Promise<readonly string[] | undefined> {
    const source = await this.sourceOf(table, { wanted: [] });
    if (!source.used && source.path !== "-")
      source.names ??= await this.timed(previewNames(source.path, this.optionsFor(source)));
    if (source.names) return source.names;
    await this.read(source, "all");
    return this.engine.columnsOf(table);
  }

  async load(query: Query): Promise<void> {
    const atoms = allAtomsOf(query);
    for (const { relation, place } of atoms) {
      const uses = atoms.filter((atom) => folded(atom.relation) === folded(relation));
      const arity = uses.find((atom) => !atom.columns)?.terms.length;
      const wanted = uses.some((atom) => atom.columns) ? uses.flatMap(columnsNamedBy) : undefined;
      // SQL counts rows of nulls. To a rule they are noise.
      const usualEmptyRows = query.select && !query.select.overAssignments ? "keep" : "skip";
      const source = await this.sourceOf(relation, { arity, wanted, usualEmptyRows }, place);
      await this.read(source, [...uses.flatMap(columnsUsedBy), ...(this.isUndirected(relation) ? [0, 1] : [])]);
    }
  }

  async close(): Promise<void> {}

  /** The first use of a table decides how its layout is guessed, so that all readings agree. */
  private async sourceOf(relation: string, expectation: Expectation, place?: Place): Promise<TableSource> {
    const known = this.sources.get(folded(relation));
    if (known) return known;
    const path = await this.pathOf(relation).catch((error) => {
      throw error instanceof InputError && !error.place.file ? new InputError(error.message, place) : error;
    });
    const source = { relation, path, expectation, bytes: 0 };
    this.sources.set(folded(relation), source);
    return source;
  }

  /** Reads the table again if a later query needs further columns. A pipe cannot be, so all of its columns are read. */
  private async read(source: TableSource, needed: NonNullable<TableSource["used"]>): Promise<void> {
    const { relation, path, used: held } = source;
    if (held === "all" || (held && needed !== "all" && needed.every((column) => held.includes(column)))) return;
    const used = needed === "all" || (await isPipe(path)) ? undefined : [...(held ?? []), ...needed];
    const options = { ...this.optionsFor(source), used };
    const table = await this.timed(
      path === "-"
        ? readPipedTable(standardInput(this.deadline), { ...options, name: "stdin" })
        : readTable(path, options),
    );
    checkRoomFor(table, path);
    const width = contentsOf(table).filter((column) => !("isUnread" in column)).length;
    [source.used, source.bytes] = [used ?? "all", Int32Array.BYTES_PER_ELEMENT * table.rowCount * width];
    this.engine.add(relation, table, { undirected: this.isUndirected(relation) });
  }

  private optionsFor({ relation, path, expectation }: TableSource): ReadRequest {
    const { flags, limits } = this;
    const bytesHeld = [...this.sources.values()].reduce((sum, { bytes }) => sum + bytes, 0);
    return {
      ...textFormatOf(relation, flags),
      ...expectation,
      relation,
      schema: declaredTable(this.schema, relation),
      signal: limits.signal,
      threads: limits.threads,
      timeout: this.deadline.secondsLeft,
      memory: limits.memory === undefined ? defaultMemory() : limits.memory - bytesHeld,
      onNote: (note) => {
        if (!flags.quiet && !this.told.has(note)) tell(note);
        this.told.add(note);
      },
      onTexts: (bytes) => checkHeap(path, bytes),
      onProgress: (fraction) => {
        if (!flags.quiet) showProgress(() => `reading ${path}: ${Math.floor(100 * fraction)}%`);
      },
    };
  }

  private async timed<Result>(reading: Promise<Result>): Promise<Result> {
    const start = performance.now();
    const result = await reading.finally(clearProgress);
    this.msReading += performance.now() - start;
    return result;
  }

  private isUndirected(relation: string): boolean {
    return this.flags.undirected?.some((name) => folded(name) === folded(relation)) ?? false;
  }

  private async pathOf(relation: string): Promise<string> {
    const path = this.paths.get(folded(relation));
    if (path !== undefined) return path;
    if (this.flags.data !== undefined) return findTable(this.flags.data, relation);
    const given = (this.flags.table ?? []).map((text) => text.split("=")[0]).join(", ");
    throw new InputError(`there is no table ${relation}, only ${given}; add --table ${relation}=FILE, or --data DIR`);
  }
}

async function isPipe(path: string): Promise<boolean> {
  const status = path === "-" ? undefined : await stat(path).catch(() => undefined);
  return status ? !status.isFile() && !status.isDirectory() : path === "-";
}

/** The columns that one use of a table reads, by name or by position. */
function columnsUsedBy(atom: Atom): (string | number)[] {
  const positions = atom.columns ? [] : atom.terms.flatMap((term, at) => (term.kind === "unnamed" ? [] : at));
  return [...positions, ...columnsNamedBy(atom)];
}

function columnsNamedBy({ columns = [], filter, test }: Atom): string[] {
  return [...columns, ...(filter ? columnsIn(filter) : []), ...(test ? inputsOf(test) : [])];
}
