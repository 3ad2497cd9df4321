// The process's worker threads. Node's modules are asked for at run time, so that a browser's bundler never sees them.
import type { Offer, Reply } from "./messages.js";

/** The build puts the workers' script beside the file that holds this code. */
export const WORKER_FILE = "jaguar-worker.cjs";

/** For tests, which need small inputs to take the ways of large ones. */
export const workerSettings: {
  script?: URL;
  /** Workers take part in every job, on any machine. */
  isEager?: boolean;
  rowsPerMorsel?: number;
} = {};

type NodeWorker = InstanceType<ReturnType<typeof nodeThreads>["Worker"]>;

const nodeThreads = () => process.getBuiltinModule("node:worker_threads");
const running = new Set<Worker>();
/** Scripts that could not be started. They are not tried again. */
const unusable = new Set<URL | undefined>();
let cores: number | undefined;

/** A thread that waits for offers. It never keeps the process alive, and ends by itself when it has long been idle. */
export class Worker {
  private readonly thread: NodeWorker;
  private readonly listeners = new Map<number, (reply: Reply) => void>();

  constructor(readonly script: URL | undefined) {
    // The script is plain JavaScript, so the program's own loaders and flags would only slow it or break it.
    const options = { execArgv: [], env: {}, stdout: true, stderr: true };
    this.thread = new (nodeThreads().Worker)(script ?? new URL(WORKER_FILE, import.meta.url), options);
    let [hasStarted, cause] = [false, "it ended before its work was done"];
    this.thread.on("message", (message: Reply | "started") => {
      if (message === "started") hasStarted = true;
      else {
        this.listeners.get(message.job)?.(message);
        // It may now end while the others are still at this job, which is no failure.
        this.forget(message.job);
      }
    });
    this.thread.on("error", (error) => {
      cause = String(error);
    });
    this.thread.on("exit", () => {
      running.delete(this);
      if (!hasStarted) unusable.add(script);
      for (const [job, listener] of this.listeners) listener({ job, failure: { kind: "other", message: cause } });
    });
    this.thread.unref();
  }

  offer(offer: Offer, listener: (reply: Reply) => void): void {
    this.thread.postMessage(offer);
    this.listeners.set(offer.job, listener);
  }

  forget(job: number): void {
    this.listeners.delete(job);
  }
}

export function countCores(): number {
  cores ??= process.getBuiltinModule("node:os").availableParallelism();
  return cores;
}

/** How many workers may help a run that is allowed so many threads. */
export function mostWorkers(threads: number): number {
  const isPossible = typeof SharedArrayBuffer !== "undefined" && globalThis.process?.getBuiltinModule !== undefined;
  if (threads === 1 || !isPossible || unusable.has(workerSettings.script)) return 0;
  return Math.min(threads, workerSettings.isEager ? Math.max(countCores(), 4) : countCores()) - 1;
}

export function runningWorkers(): Worker[] {
  return [...running].filter(({ script }) => script === workerSettings.script);
}

/** So many workers, of which some may still be starting. Fewer if they cannot be started. */
export function startWorkers(count: number): Worker[] {
  try {
    for (let known = runningWorkers().length; known < count; known++) running.add(new Worker(workerSettings.script));
  } catch {
    unusable.add(workerSettings.script);
  }
  return runningWorkers().slice(0, count);
}
