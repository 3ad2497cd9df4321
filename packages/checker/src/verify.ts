import {
  Deadline,
  type Fraction,
  finish,
  fraction,
  InputError,
  isSubset,
  type StopOptions,
  unionOf,
  type VertexSet,
  type Width,
  type Work,
} from "#hypergraph";
import { checkLower } from "./claims/lower.js";
import { checkUpper } from "./claims/upper.js";
import { CERTIFIED, type Certificate, type Claim } from "./statement/format.js";
import { demand, Fault, type Limit, readFraction, readStatement, type Statement } from "./statement/statement.js";

/** What a certificate proves, or the first step of it that does not hold. */
export type Verdict =
  | { readonly valid: true; readonly widths: Partial<Record<Claim["width"], Width>> }
  | { readonly valid: false; readonly fault: string };

/** Checks a certificate in exact arithmetic. Throws an InputError for what is no certificate at all. */
export async function verify(certificate: unknown, options: StopOptions = {}): Promise<Verdict> {
  const { formatVersion, claims } = (certificate ?? {}) as Partial<Certificate>;
  if (formatVersion === undefined || claims === undefined) {
    throw new InputError("this is no certificate; make one with jaguar width --certificate");
  }
  if (formatVersion !== 1 && formatVersion !== 2)
    throw new InputError(`this certificate has format ${JSON.stringify(formatVersion)}, and only 1 and 2 are known`);

  const deadline = new Deadline(options);
  const widths: Partial<Record<Claim["width"], Width>> = {};
  let place = "the query";
  try {
    const statement = await readStatement(certificate as Certificate);
    demand(claims.length > 0, "nothing is claimed of it");
    for (const claim of claims) {
      place = String(claim.width);
      demand(CERTIFIED.includes(claim.width) && !(claim.width in widths), "this width is unknown, or claimed twice");
      widths[claim.width] = await finish(checkClaim(statement, claim), deadline);
    }
  } catch (error) {
    if (error instanceof Fault) return { valid: false, fault: `${place}: ${error.message}` };
    if (error instanceof TypeError) return { valid: false, fault: `${place}: a field is missing or of the wrong kind` };
    throw error;
  }
  return { valid: true, widths };
}

function* checkClaim(statement: Statement, { width, lower, upper, unbounded }: Claim): Work<Width> {
  const statistics = statement.statistics.filter(({ isSize }) => isSize || width !== "agm");
  const head = width === "agm" || width === "polymatroid" ? statement.free : undefined;
  if (unbounded) {
    const set = statement.variables.read(unbounded);
    demand(!lower && !upper && (set & (head ?? set)) !== 0n, "it is not infinite for these variables");
    demand(
      statistics.every(({ given, all }) => (all & set) === 0n || (given & set) !== 0n),
      "a statistic bounds these variables",
    );
    const isUntouched = statement.moments.every(({ left, right }) => ((left | right) & set) === 0n);
    demand(width === "agm" || isUntouched, "a moment bounds these variables");
    return { lower: 0, upper: null, exact: null };
  }
  demand(lower, "it has no lower bound");
  // subw is a largest value over polymatroids, so one must do for all decompositions. fhw may take one for each bag.
  demand(width !== "subw" || lower.polymatroids.length <= 1, "its lower bound may use only one polymatroid");
  yield* checkLower({ ...statement, statistics, moments: width === "agm" ? [] : statement.moments }, lower, head);
  if (upper) yield* checkUpper(statement, width, upper, head);
  const least = readFraction(lower.value);
  const most = upper ? readFraction(upper.value) : plainBound(statistics, head ?? unionOf(statement.edges));
  return { lower: Number(least), upper: Number(most), exact: most.equals(least) ? most.toFraction() : null };
}

/** For a search that was stopped before it had a proof: the sum of one chain of statistics that reaches the set. */
function plainBound(statistics: readonly Limit[], set: VertexSet): Fraction {
  let [reached, total] = [0n, fraction(0)];
  while (!isSubset(set, reached)) {
    const next = statistics.find(({ given, all }) => isSubset(given, reached) && !isSubset(all, reached));
    demand(next, "it has no upper bound, and does not say why");
    [reached, total] = [reached | next.all, total.add(next.high)];
  }
  return total;
}
