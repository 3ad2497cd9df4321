import { InputError, type ParameterValues, type StopOptions, type Width } from "#hypergraph";

/** `agm` and `polymatroid` bound the number of answers; the others are widths. */
export type WidthName = "subw" | "sharp-subw" | "fhw" | "ghw" | "tw" | "agm" | "polymatroid";

/** The clique embedding power, the ω-submodular width, and two under inserts and deletes. They apply to some queries only. */
export type OtherWidthName = "emb" | "omega-subw" | "dynamic-fhw" | "dynamic-subw";

/** The name of any width or bound. */
export type AnyWidthName = WidthName | OtherWidthName;

/** Those computed unless others are asked for. */
export type UsualWidthName = Exclude<WidthName, "sharp-subw">;

/** All of them, those that tend to be quickest first. */
export const WIDTH_NAMES: readonly WidthName[] = ["agm", "polymatroid", "tw", "ghw", "fhw", "subw", "sharp-subw"];

/** With those that are shown only when they are named. */
export const ALL_WIDTH_NAMES: readonly AnyWidthName[] = [
  ...WIDTH_NAMES,
  "emb",
  "omega-subw",
  "dynamic-fhw",
  "dynamic-subw",
];

/** The widths that a caller asks for, or else the usual ones. */
export function namesAskedFor<Name extends AnyWidthName>(only?: readonly Name[]): readonly Name[] {
  const unknown = only?.find((name) => !ALL_WIDTH_NAMES.includes(name));
  if (unknown === undefined) return only ?? (WIDTH_NAMES.filter((name) => name !== "sharp-subw") as Name[]);
  throw new InputError(`there is no width "${unknown}"; choose among ${ALL_WIDTH_NAMES.join(", ")}`);
}

/** News of one width. */
export interface WidthProgress<Name extends AnyWidthName = WidthName> {
  readonly name: Name;
  readonly width: Width;
  /** Whether the work on this width is over. */
  readonly done: boolean;
}

/** Which widths to compute, and for how long. */
export interface WidthOptions<Name extends AnyWidthName = WidthName> extends StopOptions {
  /** By default `agm`, `polymatroid`, `tw`, `ghw`, `fhw` and `subw`. */
  readonly only?: readonly Name[];
  /** Values for the query's parameters. Only those in an exponent need one. */
  readonly parameters?: ParameterValues;
  /** For `omega-subw`: the exponent of matrix multiplication, such as "9/4" or 2.5. By default 2.371552. */
  readonly omega?: string | number;
  /** Called whenever a bound improves, and when a width is done. */
  readonly onProgress?: (progress: WidthProgress<Name>) => void;
}
