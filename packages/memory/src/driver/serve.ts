// A worker's side of the jobs.

import { Meter } from "#planner";
import { weigh } from "#values";
import { Ledger } from "./ledger.js";
import { failureOf, type Offer, type Reply } from "./messages.js";
import { type AnyTask, type Runner, runMorsel } from "./task.js";

// A worker that ends gives back its heap, and lets go of all the shared memory that it has seen.
const MOST_IDLE_MS = 5000;
// The views that a job has held for so long are old, and only a full collection lets go of their memory.
const LONG_JOB_MS = 200;

/** The way to the main thread. */
export interface Port {
  on(event: "message", listener: (offer: Offer) => void): unknown;
  postMessage(message: Reply | "started"): void;
  close(): void;
}

/** Passes work and memory on to the ledger, and stops when the ledger says so. */
class WorkerMeter extends Meter {
  private postedWork = 0;

  constructor(
    private readonly ledger: Ledger,
    private readonly offer: Offer,
  ) {
    super({ signal: ledger as Pick<AbortSignal, "aborted"> as AbortSignal, memory: offer.memory, threads: 1 });
  }

  override check(): void {
    this.ledger.addWork(this.work - this.postedWork);
    this.postedWork = this.work;
    super.check();
  }

  override hold(bytes: number): void {
    this.bytes = this.offer.bytes + this.ledger.addBytes(0);
    super.hold(bytes);
    this.ledger.addBytes(bytes);
  }

  override release(bytes: number): void {
    this.ledger.addBytes(-bytes);
  }
}

/** Takes morsels of these tasks whenever the main thread offers some. */
export function serveTasks(port: Port, tasks: readonly AnyTask[]): void {
  let busy = 0;
  const idle = setTimeout(() => busy === 0 && port.close(), MOST_IDLE_MS);
  port.on("message", async (offer) => {
    const { job } = offer;
    const ledger = new Ledger(offer.ledger, offer.morsels);
    idle.refresh();
    if (!ledger.takeSeat(offer.seat)) return;
    busy++;
    const start = performance.now();
    try {
      const task = tasks.find(({ name }) => name === offer.task);
      if (!task) throw new Error(`it does not know the task ${offer.task}`);
      const meter = new WorkerMeter(ledger, offer);
      const parts = await takeMorsels(task, offer, ledger, meter);
      port.postMessage({ job, parts });
    } catch (error) {
      // Only the main thread stops the ledger, so that it hears of the cause before any consequence.
      ledger.dropMorsels();
      port.postMessage({ job, failure: failureOf(error) });
    }
    if (performance.now() - start > LONG_JOB_MS) weigh(offer, offer.bytes);
    busy--;
    idle.refresh();
  });
  port.postMessage("started");
}

async function takeMorsels(task: AnyTask, { input, limits }: Offer, ledger: Ledger, meter: Meter): Promise<unknown[]> {
  let runner: Runner<unknown> | undefined;
  for (let morsel = ledger.takeMorsel(); morsel !== undefined; morsel = ledger.takeMorsel()) {
    runner ??= task.start(input as never, meter);
    const start = meter.work;
    const found = await runMorsel(runner, morsel, meter, limits);
    ledger.enter(morsel, meter.work - start, found);
    meter.check();
  }
  const parts = runner ? [runner.finish()] : [];
  meter.check();
  return parts;
}
