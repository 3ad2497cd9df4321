import { InputError, type Limit, LimitError, type Place } from "#hypergraph";
import type { Limits } from "./task.js";

/** A seat at a job, from the main thread to a worker. */
export interface Offer {
  readonly job: number;
  readonly task: string;
  readonly input: unknown;
  readonly morsels: number;
  readonly limits: Limits;
  readonly ledger: SharedArrayBuffer;
  readonly seat: number;
  /** The run's memory limit, and what it held when the offer was made. */
  readonly memory: number | undefined;
  readonly bytes: number;
}

/** From a worker that took its seat. It has no part if no morsel was left. */
export type Reply = { readonly job: number } & ({ readonly parts: readonly unknown[] } | { readonly failure: Failure });

/** An error as plain data, since a copy between threads loses its class. */
export type Failure =
  | { readonly kind: "limit"; readonly message: string; readonly limit: Limit }
  | { readonly kind: "input"; readonly message: string; readonly place: Place }
  | { readonly kind: "other"; readonly message: string };

export function failureOf(error: unknown): Failure {
  if (error instanceof LimitError) return { kind: "limit", message: error.message, limit: error.limit };
  if (error instanceof InputError) return { kind: "input", message: error.message, place: error.place };
  return { kind: "other", message: String(error) };
}

export function errorOf(failure: Failure): unknown {
  if (failure.kind === "limit") return new LimitError(failure.limit, failure.message);
  if (failure.kind === "input") return Object.assign(new InputError(failure.message), { place: failure.place });
  return new Error(`a worker thread failed: ${failure.message}`);
}
