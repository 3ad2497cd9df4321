const MOST_KEPT = 200;
/** Values this far above the target all count alike. */
const CAP = 1.02;
const OWN_SHARE = 0.1;

/**
 * The last functions that a search met, each as its values on the terms that may be cases. One solution of a node's
 * program says little of the others: a term is easy to refute only if it is small under most of them.
 */
export class Samples {
  private readonly kept: Float32Array[] = [];

  /** Gives the sample as it is kept. */
  add(values: Float64Array, target: number): Float32Array {
    const capped = new Float32Array(values.length);
    for (let at = 0; at < values.length; at++) capped[at] = Math.min(values[at]!, CAP * target);
    if (this.kept.push(capped) > MOST_KEPT) this.kept.shift();
    return capped;
  }

  /** Mostly the mean of the other samples that are large on the assumed terms, and a little of a node's own values. */
  typical(own: Float32Array, assumed: readonly number[], target: number): ArrayLike<number> {
    const least = target * (1 - 1e-6);
    const fitting = this.kept.filter((sample) => sample !== own && assumed.every((at) => sample[at]! >= least));
    if (fitting.length === 0) return own;
    const typical = new Float64Array(own.length);
    for (const sample of fitting) for (let at = 0; at < own.length; at++) typical[at]! += sample[at]!;
    const share = (1 - OWN_SHARE) / fitting.length;
    for (let at = 0; at < own.length; at++) typical[at] = share * typical[at]! + OWN_SHARE * own[at]!;
    return typical;
  }
}
