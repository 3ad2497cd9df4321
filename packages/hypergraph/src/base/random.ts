/** Numbers from 0 up to 1 that depend on the seed alone: a counter, mixed by MurmurHash3's last step. */
export function seededRandom(seed: number): () => number {
  let counter = mixed(seed);
  return () => {
    counter = (counter + 0x9e3779b9) | 0;
    return (mixed(counter) >>> 0) / 2 ** 32;
  };
}

function mixed(word: number): number {
  const once = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return twice ^ (twice >>> 16);
}
