import { isSettled, type Width } from "#hypergraph";

/** Waits until standard output has taken the text. False once the reader has gone. */
export function print(text: string): Promise<boolean> {
  return new Promise((resolve) => process.stdout.write(text, (error) => resolve(!error)));
}

const DECIMALS = 1e4;

/** A fraction where the width is proved, and else an interval that is rounded outward. */
export function describeWidth({ lower, upper, exact, inapplicable }: Width): string {
  if (inapplicable !== undefined) return `does not apply: ${inapplicable}`;
  if (exact !== null) return exact;
  if (upper === null) return "unbounded";
  if (isSettled({ lower, upper, exact })) return `about ${upper.toFixed(4)}`;
  return `between ${Math.floor(lower * DECIMALS + 1e-9) / DECIMALS} and ${Math.ceil(upper * DECIMALS - 1e-9) / DECIMALS}`;
}
