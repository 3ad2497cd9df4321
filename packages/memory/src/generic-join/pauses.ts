/** What a loop gives, in place of a count, when it has stopped for a pause. */
export const PAUSED = -1;

/** The rest of one call. It takes the result of the call that it was waiting for. */
type Remainder = (count: number) => number;

/**
 * Lets nested loops stop at any depth, and go on later. Each call that gets PAUSED notes its rest and gives PAUSED in
 * turn, so the loops are plain functions, and cost nothing extra until a pause is due.
 */
export class Pauses {
  /** Loops stop once the meter's work has reached this. */
  dueAt = Number.POSITIVE_INFINITY;
  /** Innermost last. */
  private readonly waiting: Remainder[] = [];
  private readonly noted: Remainder[] = [];

  note(rest: Remainder): number {
    this.noted.push(rest);
    return PAUSED;
  }

  /** Goes on after PAUSED, and gives what the outermost call would have. The innermost one is handed a count of 0. */
  resume(): number {
    const { waiting } = this;
    waiting.push(...this.noted.splice(0).reverse());
    let count = 0;
    while (waiting.length > 0 && count !== PAUSED) count = waiting.pop()!(count);
    return count;
  }
}
