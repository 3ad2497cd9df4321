import { Deadline, InputError, type Query, type StopOptions } from "#hypergraph";
import { type Backend, countAnswers, type Engine, listAnswers, type Meter, measure, type RunOptions } from "#planner";
import { ScratchTables } from "./relations/scratch-tables.js";
import { Catalog } from "./scan/catalog.js";
import { isOnePass, Scanner } from "./scan/scan.js";
import type { Driver } from "./session/dialect.js";
import type { ConnectOptions } from "./session/options.js";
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
  readonly #frozenCatalog: Catalog | undefined;
  #closing: Promise<void> | undefined;

  constructor(driver: Driver, options: ConnectOptions) {
    this.#driver = driver;
    this.#options = options;
    this.#frozenCatalog = driver.isFrozen ? new Catalog() : undefined;
  }

  run(query: Query, options: RunOptions = {}) {
    return listAnswers(this.#backend(options, isOnePass(query, options)), query, options);
  }

  count(query: Query, options: RunOptions = {}) {
    return countAnswers(this.#backend(options, isOnePass(query, options)), query, options);
  }

  measure(query: Query, options: StopOptions = {}) {
    return measure(this.#backend(options, false), query, options);
  }

  async columnsOf(table: string) {
    const session = await this.#open();
    try {
      return (await this.#catalog().find(session, table))?.names;
    } finally {
      await session.close();
    }
  }

  close(): Promise<void> {
    this.#closing ??= Promise.all([...this.#sessions].map((session) => session.close())).then(this.#driver.close);
    return this.#closing;
  }

  /** The first store serves the run. Later ones measure for its report, under the run's signal and memory limit. */
  #backend({ signal, memory }: RunOptions, onePass: boolean): Backend {
    let stores = 0;
    let timeout: number | undefined;
    const open = async (meter: Meter) => {
      const assumesCopies = stores++ === 0 && onePass;
      const own = new Deadline({ signal, timeout });
      const session = await this.#open(memory, [meter.deadline, own], () => {
        if (meter.deadline.secondsLeft === 0) timeout = SECONDS_TO_MEASURE_LATE;
      });
      const scratch = new ScratchTables(session, meter);
      const { undirected = [] } = this.#options;
      return new SqlStore(scratch, new Scanner(scratch, this.#catalog(), { undirected, assumesCopies }));
    };
    return { open, loadTime: 0 };
  }

  #catalog(): Catalog {
    return this.#frozenCatalog ?? new Catalog();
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
