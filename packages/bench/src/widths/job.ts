import type { Width } from "#hypergraph";
import type { AnyWidthName } from "#solver";

/** What a child process is asked to do, and what it answers. Times leave out the loading of modules. */
export interface WidthJobs {
  widths(job: {
    text: string;
    only: readonly AnyWidthName[];
    timeout: number;
    omega?: string;
  }): Promise<TimedWidth<{ widths: Widths }>>;
  /** subw, with its certificate written as JSON, read back and checked. */
  certified(job: {
    text: string;
    timeout: number;
  }): Promise<TimedWidth<{ subw: Width; msChecking: number; bytes: number }>>;
  /** With `givenFhw`, the program gets fhw for nothing, as a tight M and a bound from above. */
  milp(job: { text: string; cap: number; givenFhw: boolean }): Promise<TimedWidth<{ subw?: number }>>;
}

export type Widths = Partial<Record<AnyWidthName, Width>>;

export type TimedWidth<Answer> = Answer & { readonly ms: number; readonly peakMiB: number };
