import { RunStopped } from "#engine";
import { Deadline, hypergraphOf, LimitError, type Query, type StopOptions, type Width } from "#hypergraph";
import type { Algorithm, Cost, Engine, Forecast, Outcome, Report, RunOptions } from "#planner";
import { inputSize, type WidthName, widths } from "#solver";

/** A width, and N to the power of its upper end where both are known. */
export interface Predicted extends Width {
  readonly tuples: number | null;
}

interface Taken extends Cost {
  readonly ms: number;
  readonly stopped: Report["stopped"];
  /** The width that bounds the way in which it counted. */
  readonly boundedBy: Report["predicted"]["bound"]["width"];
}

/** What an algorithm took, or why it would not start. */
export type Actual = Taken | { readonly refused: string };

/** The bounds of one query. It is what `--json` prints. */
export interface QueryComparison {
  readonly variables: number;
  readonly atoms: number;
  /** How many degree constraints were declared or measured. */
  readonly degrees: number;
  readonly N: number | null;
  readonly sizesAlone: Record<"agm" | "fhw" | "subw", Predicted>;
  readonly withDegrees: Record<"polymatroid" | "fhw" | "subw", Predicted>;
  /** If norms of degrees were declared or measured. */
  readonly withNorms?: QueryComparison["withDegrees"];
  /** If there is data. */
  readonly predicted?: Forecast;
  /** With `--run`. */
  readonly runs?: Partial<Record<Algorithm, Actual>>;
}

export const ALGORITHMS: readonly Algorithm[] = ["jaguar", "single", "paper"];

export async function compareBounds(query: Query, limits: Required<StopOptions>): Promise<QueryComparison> {
  const N = inputSize(query) ?? null;
  const deadline = new Deadline(limits);
  async function predict<Name extends WidthName>(of: Query, only: readonly Name[], timeout: number) {
    const found = await widths(of, { only, timeout, signal: limits.signal });
    const withTuples = ({ lower, upper, exact }: Width): Predicted => {
      return { lower, upper, exact, tuples: N === null || upper === null ? null : Math.round(Math.max(1, N) ** upper) };
    };
    return Object.fromEntries(only.map((name) => [name, withTuples(found[name])])) as Record<Name, Predicted>;
  }

  const degrees = query.degrees.length;
  const hasNorms = Boolean(query.norms?.length);
  const share = limits.timeout / (1 + Number(degrees > 0) + Number(hasNorms));
  const plain = { ...query, norms: [], moments: [] };
  const sizesAlone = await predict({ ...plain, degrees: [] }, ["agm", "fhw", "subw"], share);
  const withDegrees =
    degrees === 0
      ? { polymatroid: sizesAlone.agm, fhw: sizesAlone.fhw, subw: sizesAlone.subw }
      : await predict(plain, ["polymatroid", "fhw", "subw"], hasNorms ? share : deadline.secondsLeft);
  const withNorms = hasNorms
    ? await predict({ ...query, moments: [] }, ["polymatroid", "fhw", "subw"], deadline.secondsLeft)
    : undefined;
  const variables = hypergraphOf(query).vertices.length;
  return { variables, atoms: query.atoms.length, degrees, N, sizesAlone, withDegrees, withNorms };
}

/** Undefined if the time does not suffice. */
export function forecastWithin(engine: Engine, query: Query, options: RunOptions): Promise<Forecast | undefined> {
  return engine.predict(query, options).catch((error: unknown) => {
    if (!(error instanceof LimitError) || error.limit === "aborted") throw error;
    return undefined;
  });
}

/** Counts the answers. A run that meets a limit gives its cost up to there. */
export async function actualCost(engine: Engine, query: Query, options: RunOptions): Promise<Actual> {
  // The paper's algorithm only lists. Asked to count, it would fall back on one decomposition and show that one's cost.
  const running = options.algorithm === "paper" ? listAll(engine, query, options) : engine.count(query, options);
  const outcome = await running.catch((error: unknown) => {
    if (error instanceof LimitError && error.limit !== "aborted") return error;
    throw error;
  });
  if (outcome instanceof LimitError && !(outcome instanceof RunStopped)) return { refused: outcome.message };
  // The bounds are known already, so the report's solver gets no time.
  const { actual, predicted, ms, stopped } = await outcome.report({ timeout: 0 });
  return { ...actual, ms: ms.execute, stopped, boundedBy: predicted.bound.width };
}

async function listAll(engine: Engine, query: Query, options: RunOptions): Promise<Outcome> {
  const answers = await engine.run(query, options);
  for await (const _ of answers.batches());
  return answers;
}
