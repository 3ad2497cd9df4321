import type { Place } from "#hypergraph";

/** What a job has to hand. Whatever it tells is merged into what it told before. */
export interface JobContext<News> {
  readonly signal: AbortSignal;
  tell(news: Partial<News>): void;
}

export type PageJob<Input, News> = (input: Input, context: JobContext<News>) => Promise<void>;

export interface JobFailure {
  readonly message: string;
  readonly place?: Place;
}

export type ToWorker = { readonly job: string; readonly input: unknown } | "cancel";

export type FromWorker<News> =
  { readonly news: Partial<News> } | { readonly ended: true; readonly failure?: JobFailure };
