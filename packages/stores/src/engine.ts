import { countAnswers, listAnswers, measure, predictRun } from "#engine";
import { checkedQuery, Deadline, InputError, type Query } from "#hypergraph";
import {
  BACKENDS,
  type Backend,
  type Engine,
  type MeasureOptions,
  type Meter,
  type PredictOptions,
  type RunOptions,
} from "#planner";
import { ScratchTables } from "./relations/scratch-tables.js";
import { Catalog, CatalogCache } from "./scan/catalog.js";
import { isOnePass } from "./scan/one-pass.js";
import { Scanner } from "./scan/scan.js";
import type { Driver } from "./session/driver.js";
import type { ConnectOptions } from "./session/options.js";
import { readAhead } from "./session/read-ahead.js";
import { Session } from "./session/session.js";
import { SqlStore } from "./store.js";

// A run that is out of time may still get a report, but not at the price of reading large tables again.
const SECONDS_TO_MEASURE_LATE = 1;

/** An engine whose tables live in a database. */
export interface DatabaseEngine extends Engine {
  /** Stops whatever still runs, removes its temporary tables, and disconnects. */
  close(): Promise<void>;
}

/** Tables in a database. Each call has a session of its own, so calls may overlap. */
export class SqlEngine implements DatabaseEngine {
  // Private to the language, so that printing an engine cannot show the driver's password.
  readonly #driver: Driver;
  readonly #options: ConnectOptions;
  readonly #sessions = new Set<Session>();
  readonly #knowledge: CatalogCache | undefined;
  #closing: Promise<void> | undefined;

  constructor(driver: Driver, options: ConnectOptions) {
    this.#driver = driver;
    this.#options = options;
    this.#knowledge = driver.isFrozen ? new CatalogCache() : undefined;
    BACKENDS.set(this, (query, limits) => this.#plan(query, limits, false)[0]);
  }

  async run(query: Query, options: RunOptions = {}) {
    const answers = await listAnswers(...this.#plan(query, options, true, true), options);
    return this.#driver.isCrowded?.() ? readAhead(answers) : answers;
  }

  async count(query: Query, options: RunOptions = {}) {
    return countAnswers(...this.#plan(query, options, true), options);
  }

  async measure(query: Query, options: MeasureOptions = {}) {
    return measure(...this.#plan(query, options, false), options);
  }

  async predict(query: Query, options: PredictOptions = {}) {
    return predictRun(...this.#plan(query, options, false), options);
  }

  async columnsOf(table: string, schema?: string) {
    const session = await this.#open();
    try {
      return (await this.#catalog(session).find(table, schema))?.names;
    } finally {
      await session.close();
    }
  }

  close(): Promise<void> {
    this.#closing ??= Promise.all([...this.#sessions].map((session) => session.close())).then(this.#driver.close);
    return this.#closing;
  }

  /** The first store serves the run. Later ones measure for its report, under the run's signal and memory limit. */
  #plan(given: Query, options: RunOptions, isRun: boolean, isListed = false): [Backend, Query] {
    const { signal, memory } = options;
    const checked = checkedQuery(given);
    if (checked.derived?.length && this.#driver.dialect.crashesOnWideKeys) {
      const what = "a set operation, an outer join or a subquery that is no join";
      throw new InputError(
        `${what} is not supported in this version of ${this.#driver.dialect.name}`,
        checked.derived[0]?.place,
      );
    }
    const query = this.#driver.dialect.catalog.foldsNames ? withFoldedNames(checked) : checked;
    const dialect = { ...this.#driver.dialect, isForRule: !query.select || query.select.overAssignments };
    const onePass = isRun && isOnePass(query, options);
    let stores = 0;
    let timeout: number | undefined;
    const open = async (meter: Meter) => {
      const assumesCopies = stores++ === 0 && onePass;
      const own = new Deadline({ signal, timeout });
      const session = await this.#open(memory, [meter.deadline, own], () => {
        if (meter.deadline.secondsLeft === 0) timeout = SECONDS_TO_MEASURE_LATE;
      });
      const scratch = new ScratchTables(session, dialect, meter);
      const catalog = this.#catalog(session);
      const { undirected = [] } = this.#options;
      return new SqlStore(scratch, new Scanner(scratch, catalog, { query, undirected, assumesCopies, isListed }));
    };
    return [{ open, loadTime: 0 }, query];
  }

  #catalog(session: Session): Catalog {
    return new Catalog(session, this.#driver.dialect, this.#knowledge ?? new CatalogCache());
  }

  async #open(memory?: number, deadlines: readonly Deadline[] = [], onClose?: () => void): Promise<Session> {
    if (this.#closing) throw new InputError("the database was closed; connect again");
    const session: Session = new Session(this.#driver, await this.#driver.connect(memory), {
      onStatement: this.#options.onStatement,
      deadlines,
      onClose: () => {
        this.#sessions.delete(session);
        onClose?.();
      },
    });
    this.#sessions.add(session);
    if (this.#closing) await session.close();
    return session;
  }
}

/** Where tables differ only in letter case, a name without quotes then finds the one that the engine itself would. */
function withFoldedNames(query: Query): Query {
  const lowered = (name: string) => name.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
  const atoms = query.atoms.map((atom) => (atom.unquoted ? { ...atom, relation: lowered(atom.relation) } : atom));
  const negations = query.negations?.map((negation) => ({ ...negation, query: withFoldedNames(negation.query) }));
  const derived = query.derived?.map((table) => ({ ...table, parts: table.parts.map(withFoldedNames) }));
  return { ...query, atoms, ...(negations && { negations }), ...(derived && { derived }) };
}
