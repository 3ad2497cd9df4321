import type { Meter } from "#planner";
import { Ledger } from "./ledger.js";
import { errorOf, type Reply } from "./messages.js";
import type { Limits } from "./task.js";
import type { Worker } from "./workers.js";

const MS_BETWEEN_CHECKS = 5;
let jobs = 0;

/** The workers at one job, as the main thread sees them. */
export class Team {
  readonly ledger: Ledger;
  private readonly job = jobs++;
  private readonly replies = new Map<number, Reply>();
  private readonly errors: unknown[] = [];
  private heldBytes = 0;
  private wake = () => {};

  constructor(
    private readonly meter: Meter,
    private readonly workers: readonly Worker[],
    private readonly morsels: number,
    private readonly firstMorsel: number,
  ) {
    this.ledger = Ledger.open(workers.length, morsels, firstMorsel);
  }

  offer(task: string, input: unknown, limits: Limits): void {
    const { job, morsels, ledger, meter } = this;
    const offer = {
      job,
      task,
      input,
      morsels,
      limits,
      ledger: ledger.buffer,
      memory: meter.memory,
      bytes: meter.bytes,
    };
    for (const [seat, worker] of this.workers.entries()) {
      worker.offer({ ...offer, seat }, (reply) => {
        this.replies.set(seat, reply);
        // A worker that ends without having taken its seat has lost nothing.
        if ("failure" in reply && !ledger.withdrawSeat(seat)) this.fail(errorOf(reply.failure));
        this.wake();
      });
    }
  }

  /** Stops the job. The first error is the cause, and later ones only follow from stopping. */
  fail(error: unknown): void {
    this.errors.push(error);
    this.ledger.stop();
  }

  /** Puts what the workers have spent and hold on the run's meter, which may throw. */
  charge(): void {
    const added = this.ledger.addBytes(0) - this.heldBytes;
    this.meter.hold(added);
    this.heldBytes += added;
    this.meter.spend(this.ledger.collectWork());
  }

  /** Waits until a worker has taken a morsel, or none can. */
  async arrival(): Promise<void> {
    const first = this.firstMorsel;
    while (first < this.morsels && this.ledger.nextMorsel === first && this.replies.size < this.workers.length) {
      await this.nap();
    }
  }

  /** The workers' parts. Even after a failure it waits for all to leave, since their arrays will be used again. */
  async parts(): Promise<unknown[]> {
    const seats = [...this.workers.keys()].filter((seat) => !this.ledger.withdrawSeat(seat));
    for (let isDone = false; !isDone; ) {
      isDone = seats.every((seat) => this.replies.has(seat));
      try {
        this.charge();
        this.meter.deadline.check();
      } catch (error) {
        this.fail(error);
      }
      if (!isDone) await this.nap();
    }
    for (const worker of this.workers) worker.forget(this.job);
    if (this.errors.length > 0) throw this.errors[0];
    return [...this.replies.values()].flatMap((reply) => ("parts" in reply ? reply.parts : []));
  }

  // The timer is also what keeps the process alive meanwhile.
  private nap(): Promise<void> {
    return new Promise((resume) => {
      const timer = setTimeout(resume, MS_BETWEEN_CHECKS);
      this.wake = () => {
        clearTimeout(timer);
        resume();
      };
    });
  }
}
