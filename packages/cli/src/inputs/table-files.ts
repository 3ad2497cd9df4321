import { type Atom, allAtomsOf, Deadline, folded, InputError, inputsOf, type Place, type Query } from "#hypergraph";
import { Database } from "#memory";
import { columnsIn, type RunOptions } from "#planner";
import { declaredTable, type Schema } from "#sql";
import { findTable, type ReadRequest, readPipedTable, readTable } from "#tables";
import { checkHeap, checkRoomFor, contentsOf, defaultMemory } from "../process/memory.js";
import { clearProgress, showProgress, tell } from "../process/terminal.js";
import type { DataFlags } from "./data-flags.js";
import { standardInput } from "./read-text.js";
import { textFormatOf } from "./text-formats.js";

type Expectation = Pick<ReadRequest, "arity" | "wanted" | "usualEmptyRows">;

/** A database that reads each table from its file when a query first names it. */
export class TableFiles {
  readonly engine = new Database();
  msReading = 0;
  private readonly paths = new Map<string, string>();
  private readonly loaded = new Set<string>();
  private readonly deadline: Deadline;
  private bytesHeld = 0;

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
  }

  /** For SQL, which may need a table's columns before it can be translated. */
  async columnsOf(table: string): Promise<readonly string[] | undefined> {
    await this.loadTable(table, { wanted: [] });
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
      await this.loadTable(relation, { arity, wanted, usualEmptyRows }, place);
    }
  }

  async close(): Promise<void> {}

  private async loadTable(relation: string, expectation: Expectation, place?: Place): Promise<void> {
    if (this.loaded.has(folded(relation))) return;
    const start = performance.now();
    const path = await this.pathOf(relation).catch((error) => {
      throw error instanceof InputError && !error.place.file ? new InputError(error.message, place) : error;
    });
    const { flags, limits } = this;
    const options: ReadRequest = {
      ...textFormatOf(relation, flags),
      ...expectation,
      relation,
      schema: declaredTable(this.schema, relation),
      signal: limits.signal,
      threads: limits.threads,
      timeout: this.deadline.secondsLeft,
      memory: limits.memory === undefined ? defaultMemory() : limits.memory - this.bytesHeld,
      onNote: flags.quiet ? undefined : tell,
      onTexts: (bytes) => checkHeap(path, bytes),
      onProgress: (fraction) => {
        if (!flags.quiet) showProgress(() => `reading ${path}: ${Math.floor(100 * fraction)}%`);
      },
    };
    const reading =
      path === "-"
        ? readPipedTable(standardInput(this.deadline), { ...options, name: "stdin" })
        : readTable(path, options);
    const table = await reading.finally(clearProgress);
    checkRoomFor(table, path);
    this.bytesHeld += Int32Array.BYTES_PER_ELEMENT * table.rowCount * contentsOf(table).length;
    this.msReading += performance.now() - start;
    this.engine.add(relation, table, {
      undirected: flags.undirected?.some((name) => folded(name) === folded(relation)),
    });
    this.loaded.add(folded(relation));
  }

  private async pathOf(relation: string): Promise<string> {
    const path = this.paths.get(folded(relation));
    if (path !== undefined) return path;
    if (this.flags.data !== undefined) return findTable(this.flags.data, relation);
    const given = (this.flags.table ?? []).map((text) => text.split("=")[0]).join(", ");
    throw new InputError(`there is no table ${relation}, only ${given}; add --table ${relation}=FILE, or --data DIR`);
  }
}

function columnsNamedBy({ columns = [], filter, test }: Atom): string[] {
  return [...columns, ...(filter ? columnsIn(filter) : []), ...(test ? inputsOf(test) : [])];
}
