/** The values that the page gives to the parameters in exponents, by name. */
export type Exponents = ReadonlyMap<string, string>;

const FIRST_VALUE = "1/4";

export function valuesOf(names: readonly string[], chosen: Exponents): Record<string, string> {
  return Object.fromEntries(names.map((name) => [name, chosen.get(name) ?? FIRST_VALUE]));
}
