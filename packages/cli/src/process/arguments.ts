import { InvalidArgumentError, Option } from "commander";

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

export function matchOption(): Option {
  const meaning = "injective gives different variables different values, and copies also counts symmetric answers once";
  return new Option("--match <MODE>", meaning).choices(["any", "injective", "copies"]);
}

export function threadsOption(): Option {
  return new Option("--threads <N>", "how many cores to use (default: all)").argParser((text) => {
    if (wholeNumber(text) === 0) throw new InvalidArgumentError("Give a whole number above 0.");
    return wholeNumber(text);
  });
}
