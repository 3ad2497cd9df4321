import { InvalidArgumentError } from "commander";

export function positiveNumber(text: string): number {
  const number = Number(text);
  if (!(number > 0 && Number.isFinite(number))) throw new InvalidArgumentError("Give a number above 0.");
  return number;
}

export function wholeNumber(text: string): number {
  const number = text.trim() === "" ? Number.NaN : Number(text);
  if (!(Number.isSafeInteger(number) && number >= 0)) throw new InvalidArgumentError("Give a whole number.");
  return number;
}

/** Gathers the values of a flag that may be repeated. */
export function repeated(text: string, earlier: readonly string[] = []): string[] {
  return [...earlier, text];
}
