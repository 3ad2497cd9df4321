import { useMemo, useState } from "preact/hooks";
import type { FromWorker, JobFailure, PageJob, ToWorker } from "../worker/job.js";
import type { Jobs } from "../worker/worker.js";

export interface JobState<News> {
  readonly status: "idle" | "working" | "cancelling" | "cancelled" | "done" | "failed";
  readonly news: Partial<News>;
  /** Whether the news is still that of the job before. Keeping it spares the page a blank at every key. */
  readonly isStale: boolean;
  readonly failure?: JobFailure;
}

const IDLE = { status: "idle", news: {}, isStale: false } as const;
/** A job that does not stop when asked, as inside one long linear program, is ended by force after this long. */
const MS_TO_CANCEL = 3000;

/** Runs one kind of job in a worker. Starting one ends the one before. */
export class JobRunner<Input, News> {
  state: JobState<News> = IDLE;
  private worker?: Worker;
  private timer?: ReturnType<typeof setTimeout>;

  constructor(
    private readonly job: keyof Jobs,
    private readonly onChange: (state: JobState<News>) => void,
  ) {}

  get isBusy(): boolean {
    return this.state.status === "working" || this.state.status === "cancelling";
  }

  start(input: Input, onDone?: (news: Partial<News>) => void): void {
    if (this.isBusy) this.endWorker();
    this.worker ??= new Worker(new URL("worker.js", import.meta.url), { type: "module" });
    this.worker.onmessage = ({ data }: MessageEvent<FromWorker<News>>) => {
      this.receive(data);
      if (this.state.status === "done") onDone?.(this.state.news);
    };
    this.worker.onerror = () => {
      this.endWorker();
      this.update({ status: "failed", failure: { message: "The page's worker could not run; reload the page." } });
    };
    this.update({ status: "working", isStale: true, failure: undefined });
    this.worker.postMessage({ job: this.job, input } satisfies ToWorker);
  }

  /** Asks the job to stop and to tell what it has found so far. */
  cancel(): void {
    if (this.state.status !== "working") return;
    this.worker?.postMessage("cancel" satisfies ToWorker);
    this.update({ status: "cancelling" });
    this.timer = setTimeout(() => {
      this.endWorker();
      this.update({ status: "cancelled" });
    }, MS_TO_CANCEL);
  }

  reset(): void {
    if (this.isBusy) this.endWorker();
    this.update({ ...IDLE, failure: undefined });
  }

  private receive(message: FromWorker<News>): void {
    const { status, news, isStale } = this.state;
    if ("news" in message) {
      this.update({ news: { ...(isStale ? {} : news), ...message.news }, isStale: false });
      return;
    }
    clearTimeout(this.timer);
    const { failure } = message;
    // What failed may have left work running beside it.
    if (failure && !isStale) this.endWorker();
    this.update({ status: failure ? "failed" : status === "cancelling" ? "cancelled" : "done", failure });
  }

  private endWorker(): void {
    clearTimeout(this.timer);
    this.worker?.terminate();
    this.worker = undefined;
  }

  private update(change: Partial<JobState<News>>): void {
    this.state = { ...this.state, ...change };
    this.onChange(this.state);
  }
}

export type RunnerOf<Name extends keyof Jobs> =
  Jobs[Name] extends PageJob<infer Input, infer News> ? JobRunner<Input, News> : never;

/** A runner whose every change draws the component again. */
export function useJob<Name extends keyof Jobs>(job: Name): RunnerOf<Name> {
  const [, setState] = useState<unknown>(undefined);
  return useMemo(() => new JobRunner(job, setState) as RunnerOf<Name>, [job]);
}
