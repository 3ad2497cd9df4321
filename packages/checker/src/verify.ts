import {
  checkedRule,
  Deadline,
  exponentParametersOf,
  type Fraction,
  finish,
  fraction,
  hypergraphOf,
  InputError,
  isSubset,
  numberOfFraction,
  type Query,
  type StopOptions,
  sizeOf,
  unionOf,
  type VertexSet,
  type Width,
  type Work,
  withRowVariables,
  withSomeParameters,
} from "#hypergraph";
import { checkEmbedding } from "./claims/embedding.js";
import { checkLower } from "./claims/lower.js";
import { checkUpdates, largestSize } from "./claims/updates.js";
import { checkUpper } from "./claims/upper.js";
import {
  CERTIFIED,
  type Certificate,
  type CertifiedName,
  type Claim,
  formatFor,
  staticWidthOf,
} from "./statement/format.js";
import { checkSameQuery } from "./statement/same-query.js";
import {
  boundedVariables,
  demand,
  Fault,
  readFraction,
  readStatement,
  type StatedLimit,
  type StatedQuery,
} from "./statement/statement.js";
import { describeEnclosure, describeStatement, type Enclosure } from "./statement/wording.js";

/** What a certificate proves, or the first step of it that does not hold. */
export type Verdict = { readonly valid: true; readonly widths: Partial<Record<CertifiedName, Width>> } | Refusal;

type Refusal = { readonly valid: false; readonly fault: string };

/** What a certificate must be about, and how long its check may take. */
export interface VerifyOptions extends StopOptions {
  /** A certificate of any other query, or of other statistics, is not valid. */
  readonly query?: Query;
}

/** Checks a certificate in exact arithmetic. Throws an InputError for what is no certificate at all. */
export async function verify(certificate: unknown, options: VerifyOptions = {}): Promise<Verdict> {
  const outcome = await check(certificate, options);
  if (!outcome.valid) return outcome;
  return { valid: true, widths: Object.fromEntries([...outcome.proved].map(([name, ends]) => [name, widthOf(ends)])) };
}

/** The same check. A valid certificate gives lines that state its query and its claims. */
export async function verifyInWords(
  certificate: unknown,
  options: VerifyOptions = {},
): Promise<{ readonly valid: true; readonly lines: string[] } | Refusal> {
  const outcome = await check(certificate, options);
  if (!outcome.valid) return outcome;
  const claims = [...outcome.proved].map(([name, ends]) => `verified: ${name} is ${describeEnclosure(ends)}`);
  return { valid: true, lines: [...describeStatement(certificate as Certificate, outcome.statement), ...claims] };
}

async function check(content: unknown, options: VerifyOptions) {
  const certificate = (content ?? {}) as Certificate;
  const { formatVersion, claims } = certificate;
  if (formatVersion === undefined || claims === undefined) {
    throw new InputError("this is no certificate; make one with jaguar width --certificate");
  }
  if (![1, 2, 3].includes(formatVersion)) {
    throw new InputError(`this certificate has format ${JSON.stringify(formatVersion)}, and only 1, 2 and 3 are known`);
  }
  const query = options.query === undefined ? undefined : atItsPoint(checkedRule(options.query), certificate);
  const deadline = new Deadline(options);
  const proved = new Map<CertifiedName, Enclosure>();
  let place = "the query";
  try {
    const statement = await readStatement(certificate);
    const ofRows = query && withRowVariables(query);
    const isOfRows = ofRows && certificate.free.length === sizeOf(hypergraphOf(ofRows).free);
    if (query) checkSameQuery(certificate, statement, isOfRows ? ofRows : query);
    demand(claims.length > 0, "nothing is claimed of it");
    for (const claim of claims) {
      const { width } = claim;
      place = String(width);
      demand(CERTIFIED.includes(width) && !proved.has(width), "this width is unknown, or claimed twice");
      demand(formatVersion >= formatFor(width), `format ${formatVersion} cannot claim this width`);
      proved.set(width, await finish(checkClaim(asSeenBy(width, statement), claim), deadline));
    }
    return { valid: true, statement, proved } as const;
  } catch (error) {
    const refusal = (cause: string): Refusal => ({ valid: false, fault: `${place}: ${cause}` });
    if (error instanceof Fault) return refusal(error.message);
    if (error instanceof TypeError) return refusal("a field is missing or of the wrong kind");
    if (error instanceof RangeError) return refusal("it is too large or too deeply nested to follow");
    throw error;
  }
}

/** A query whose exponents are still open is taken at the corner that the certificate names. */
function atItsPoint(query: Query, { at }: Certificate): Query {
  const open = exponentParametersOf(query);
  return withSomeParameters(
    query,
    Object.fromEntries(Object.entries(at ?? {}).filter(([name]) => open.includes(name))),
  );
}

function widthOf({ lower, upper }: Enclosure): Width {
  if (!upper) return { lower: 0, upper: null, exact: null };
  const exact = upper.equals(lower) ? upper.toFraction() : null;
  return { lower: numberOfFraction(lower), upper: numberOfFraction(upper), exact };
}

/** Leaves out what a width ignores, and refuses a query that it is not defined for. */
function asSeenBy(width: CertifiedName, statement: StatedQuery): StatedQuery {
  const { atoms, comparisons, statistics, moments } = statement;
  demand(!statement.heads || width === "polymatroid", "a disjunctive rule has no such width");
  if (width === "agm") return { ...statement, moments: [] };
  if (width === "sharp-subw") {
    const isGuarded = ({ all }: StatedLimit) => atoms.some((atom) => isSubset(all, atom));
    demand(statistics.every(isGuarded), "a statistic lies in no atom");
  }
  if (width !== "emb" && !staticWidthOf(width)) return statement;
  const hasSizesAlone = moments.length === 0 && statistics.every(({ atom }) => atom !== undefined);
  demand(hasSizesAlone && comparisons.length === 0, "it is defined only for atoms and their sizes");
  if (width !== "emb") {
    demand(statement.free === unionOf(atoms), "it is defined only where every variable is in the head");
    const hasOneSize = (atom: VertexSet, at: number) =>
      statistics.filter((size) => size.atom === at).length === Number(atom !== 0n);
    demand(atoms.every(hasOneSize), "it needs one size for each atom with variables");
  }
  return { ...statement, edges: atoms };
}

function* checkClaim(statement: StatedQuery, claim: Claim): Work<Enclosure> {
  const { width, lower, upper, unbounded } = claim;
  const statistics = statement.statistics.filter(({ atom }) => atom !== undefined || width !== "agm");
  const heads = width === "agm" || width === "polymatroid" ? (statement.heads ?? [statement.free]) : undefined;
  if (unbounded) {
    const set = statement.variables.read(unbounded);
    demand(
      !lower && !upper && (heads ?? [set]).every((head) => (head & set) !== 0n),
      "it is not infinite for these variables",
    );
    const isFree =
      statistics.every(({ given, all }) => (all & set) === 0n || (given & set) !== 0n) &&
      statement.moments.every(({ left, right }) => ((left | right) & set) === 0n);
    demand(isFree, "a statistic bounds these variables");
    return { lower: fraction(0) };
  }
  demand(lower, "it has no lower bound");
  // subw is a largest value over polymatroids, so one must do for all decompositions. fhw may take one for each bag.
  const underUpdates = staticWidthOf(width);
  const mayUseSeveral = (underUpdates ?? width) === "fhw" || heads?.length === 1;
  demand(mayUseSeveral || lower.polymatroids.length <= 1, "its lower bound may use only one polymatroid");
  if (underUpdates) yield* checkUpdates(statement, underUpdates, claim);
  else {
    if (width === "emb") checkEmbedding(statement, lower);
    else yield* checkLower({ ...statement, statistics }, width, lower, heads);
    if (upper) yield* checkUpper(statement, width, upper, heads);
  }
  if (upper) return { lower: readFraction(lower.value), upper: readFraction(upper.value) };
  const reached = heads?.find((head) => isSubset(head, boundedVariables(statement))) ?? heads?.[0];
  const plain = plainBound(statistics, reached ?? unionOf(statement.edges));
  return { lower: readFraction(lower.value), upper: underUpdates ? plain.add(largestSize(statement)) : plain };
}

/** For a search that was stopped before it had a proof: the sum of one chain of statistics that reaches the set. */
function plainBound(statistics: readonly StatedLimit[], set: VertexSet): Fraction {
  let [reached, total] = [0n, fraction(0)];
  while (!isSubset(set, reached)) {
    const next = statistics.find(({ given, all }) => isSubset(given, reached) && !isSubset(all, reached));
    demand(next, "it has no upper bound, and does not say why");
    [reached, total] = [reached | next.all, total.add(next.high)];
  }
  return total;
}
