import { setFlagsFromString } from "node:v8";

const [USUAL_BUDGET, LARGEST_BUDGET] = [1_800_000, 2_000_000_000];

/**
 * One long statement makes V8 optimise the SQL grammar's WebAssembly. That takes half a second, which the process waits
 * for as it exits, and gains nothing. A module that loads before the returned function is called is left as it is.
 */
export function postponeOptimising(): () => void {
  const allow = (budget: number) => setFlagsFromString(`--wasm-tiering-budget=${budget}`);
  allow(LARGEST_BUDGET);
  return () => allow(USUAL_BUDGET);
}
