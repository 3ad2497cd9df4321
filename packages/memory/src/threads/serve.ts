// A worker's side of the jobs.

import { Meter } from "#planner";
import { Board } from "./board.js";
import { failureOf, type Offer, type Reply } from "./messages.js";
import { weigh } from "./shared-memory.js";
import type { AnyTask, Runner } from "./task.js";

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

/** Passes work and memory on to the board, and stops when the board says so. */
class WorkerMeter extends Meter {
  private postedWork = 0;

  constructor(
    private readonly board: Board,
    private readonly offer: Offer,
  ) {
    super({ signal: board as Pick<AbortSignal, "aborted"> as AbortSignal, memory: offer.memory, threads: 1 });
  }

  override check(): void {
    this.board.addWork(this.work - this.postedWork);
    this.postedWork = this.work;
    super.check();
  }

  override hold(bytes: number): void {
    this.bytes = this.offer.bytes + this.board.addBytes(0);
    super.hold(bytes);
    this.board.addBytes(bytes);
  }

  override release(bytes: number): void {
    this.board.addBytes(-bytes);
  }
}

/** Takes chunks of these tasks whenever the main thread offers some. */
export function serveTasks(port: Port, tasks: readonly AnyTask[]): void {
  let busy = 0;
  const idle = setTimeout(() => busy === 0 && port.close(), MOST_IDLE_MS);
  port.on("message", async (offer) => {
    const { job } = offer;
    const board = new Board(offer.board, offer.chunks);
    idle.refresh();
    if (!board.takeSeat(offer.seat)) return;
    busy++;
    const start = performance.now();
    try {
      const task = tasks.find(({ name }) => name === offer.task);
      if (!task) throw new Error(`it does not know the task ${offer.task}`);
      const meter = new WorkerMeter(board, offer);
      const parts = await takeChunks(task, offer.input as never, board, meter);
      port.postMessage({ job, parts, largestRelation: meter.largestRelation });
    } catch (error) {
      // Only the main thread stops the board, so that it hears of the cause before any consequence.
      board.dropChunks();
      port.postMessage({ job, failure: failureOf(error) });
    }
    if (performance.now() - start > LONG_JOB_MS) weigh(offer, offer.bytes);
    busy--;
    idle.refresh();
  });
  port.postMessage("started");
}

async function takeChunks(task: AnyTask, input: never, board: Board, meter: Meter): Promise<unknown[]> {
  let runner: Runner<unknown> | undefined;
  for (let chunk = board.takeChunk(); chunk !== undefined; chunk = board.takeChunk()) {
    runner ??= task.start(input, meter);
    const outcome = runner.run(chunk);
    if ((outcome instanceof Promise ? await outcome : outcome) === true) board.dropChunks();
    meter.check();
  }
  const parts = runner ? [runner.finish()] : [];
  meter.check();
  return parts;
}
