/** The middle value, or the lower of the two. */
export const median = (values: readonly number[]) =>
  values.toSorted((a, b) => a - b)[(values.length - 1) >> 1] ?? Number.NaN;
