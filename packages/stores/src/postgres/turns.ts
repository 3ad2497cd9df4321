// Answers that wait to be read hold a connection each, so a pool of a fixed size could wait for ever. Here only calls
// that are at work count towards the size, up to a larger bound on all.
import { DatabaseError } from "../session/errors.js";

const MS_UNTIL_AT_REST = 250;
const MS_OF_PATIENCE = 10_000;

/** The right to one connection. */
export interface Turn {
  /** Its holder is at work until the promise settles. */
  during<Result>(work: Promise<Result>): Promise<Result>;
  end(): void;
}

interface Holder {
  tasks: number;
  lastActive: number;
}

interface Waiter {
  readonly since: number;
  admit(): void;
  refuse(error: unknown): void;
}

/** Lets calls at a server's connections, first come, first served. */
export class Turns {
  private readonly holders = new Set<Holder>();
  private readonly waiters = new Set<Waiter>();
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly mostAtWork: number,
    private readonly mostInAll: number,
    private readonly msOfPatience = MS_OF_PATIENCE,
  ) {}

  /** Whether one more call would have to wait. */
  get isFull(): boolean {
    return this.holders.size >= Math.min(this.mostAtWork, this.mostInAll);
  }

  take(signal: AbortSignal): Promise<Turn> {
    return new Promise((resolve, reject) => {
      const waiter = {
        since: performance.now(),
        admit: () => resolve(this.newTurn()),
        refuse: (error: unknown) => this.waiters.delete(waiter) && reject(error),
      };
      signal.addEventListener("abort", () => waiter.refuse(signal.reason), { once: true });
      this.waiters.add(waiter);
      this.serve();
    });
  }

  private newTurn(): Turn {
    const holder = { tasks: 0, lastActive: performance.now() };
    this.holders.add(holder);
    return {
      during(work) {
        holder.tasks++;
        return work.finally(() => {
          holder.tasks--;
          holder.lastActive = performance.now();
        });
      },
      end: () => {
        this.holders.delete(holder);
        this.serve();
      },
    };
  }

  private serve(): void {
    const now = performance.now();
    const activeWithin = (ms: number) =>
      [...this.holders].filter(({ tasks, lastActive }) => tasks > 0 || now - lastActive < ms).length;
    for (const waiter of this.waiters) {
      if (this.holders.size < this.mostInAll && activeWithin(MS_UNTIL_AT_REST) < this.mostAtWork) {
        this.waiters.delete(waiter);
        waiter.admit();
      } else if (now - waiter.since > this.msOfPatience && activeWithin(this.msOfPatience) === 0) {
        const held = `all ${this.mostInAll} that may be used hold answers that nobody reads`;
        waiter.refuse(new DatabaseError(`no connection to PostgreSQL is free: ${held}; read those first`));
      } else break;
    }
    clearTimeout(this.timer);
    if (this.waiters.size > 0) this.timer = setTimeout(() => this.serve(), MS_UNTIL_AT_REST / 5);
  }
}
