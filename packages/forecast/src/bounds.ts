import {
  Deadline,
  type DegreeConstraint,
  formatAtom,
  formatName,
  type Query,
  type StopOptions,
  tuplesOf,
  type Width,
} from "#hypergraph";
import type { BoundingWidth, Prediction, WeightedStatistic } from "#planner";

// A power of N is off by far less than this.
const ROUNDING = 1 + 1e-12;

type SolverModule = typeof import("#solver");

/** Asks the solver about a query with measured statistics. What it cannot finish in time stays a looser bound. */
export class Bounds {
  private readonly known = new Map<string, Width>();
  private deadline?: Deadline;

  private constructor(
    private readonly solver: SolverModule,
    private readonly measured: Query,
    private readonly limits: StopOptions & { readonly timeout: number },
  ) {}

  static async of(measured: Query, limits: Bounds["limits"]): Promise<Bounds> {
    return new Bounds(await import("#solver"), measured, limits);
  }

  /** The widths under sizes and largest degrees. */
  async widths(boundedBy: BoundingWidth): Promise<Prediction> {
    const { widths } = this.solver;
    const withDegrees = { ...this.measured, norms: [], moments: [] };
    // One call lets #subw start from what the searches for fhw and subw have proved.
    const only = [...new Set(["agm", "polymatroid", "fhw", "subw", boundedBy] as const)];
    const found = await widths(withDegrees, { only, ...this.share(0.8) });
    const { subw, fhw, agm, polymatroid, [boundedBy]: bounding } = found;
    const sizesAlone = await widths({ ...withDegrees, degrees: [] }, { only: ["subw"], ...this.share(0.2) });
    const { head } = this.measured;
    this.known.set(`agm ${head}`, agm).set(`polymatroid ${head}`, polymatroid).set(`${boundedBy} ${head}`, bounding);

    const tuples = ({ upper }: Width) => (upper === null ? null : Math.round(this.base ** upper));
    const plain = ({ lower, upper, exact }: Width): Width => ({ lower, upper, exact });
    return {
      subw: plain(subw),
      subwSizesAlone: plain(sizesAlone.subw),
      fhw: plain(fhw),
      agm: plain(agm),
      polymatroid: plain(polymatroid),
      tuples: tuples(subw),
      bound: { width: boundedBy, tuples: tuples(bounding) },
    };
  }

  /** The bounds on the distinct values of `head`, with ever more statistics. `tight` has norms and moments. */
  async answers(head: readonly string[], tight?: Query) {
    const { widths, answerBound } = this.solver;
    const plain = { ...this.measured, head, norms: [], moments: [] };
    const loose = async (name: "agm" | "polymatroid") =>
      this.tuples(
        this.known.get(`${name} ${head}`) ?? (await widths(plain, { only: [name], ...this.rest(0.2) }))[name],
      );
    const agm = await loose("agm");
    const degrees = Math.min(agm, await loose("polymatroid"));
    if (!tight) return { bounds: { agm, degrees, norms: null, moments: null }, statistics: [] };

    const byNorms = await answerBound({ ...tight, head, moments: [] }, this.rest(0.4));
    const byMoments = tight.moments?.length ? await answerBound({ ...tight, head }, this.rest(0.7)) : byNorms;
    const norms = Math.min(degrees, this.tuples(byNorms.width));
    const moments = Math.min(norms, this.tuples(byMoments.width));
    // A search that ran out of time may have ended above an earlier one.
    const { factors = [] } = [byMoments, byNorms].find(({ width }) => this.tuples(width) <= moments + 1) ?? {};
    return {
      bounds: { agm, degrees, norms, moments },
      statistics: factors.flatMap((each) => statisticOf(tight, each)),
    };
  }

  /** N to a width under degrees and norms. With moments too, the search would take several times as long. */
  async largestRelation(name: BoundingWidth, head: readonly string[], tight: Query | undefined, seconds: number) {
    const known = this.known.get(`${name} ${head}`);
    if (known && !tight?.norms?.length) return this.tuples(known);
    const { signal, timeout } = this.rest(1);
    const limits = { only: [name], signal, timeout: Math.min(seconds, timeout) };
    const width = (await this.solver.widths({ ...(tight ?? this.measured), head, moments: [] }, limits))[name];
    return Math.min(this.tuples(width), this.tuples(known ?? width));
  }

  private get base(): number {
    return Math.max(1, this.measured.N ?? 1);
  }

  private tuples({ upper }: Width): number {
    return upper === null ? Number.POSITIVE_INFINITY : Math.floor(this.base ** upper * ROUNDING);
  }

  /** A part of the time that is left for `answers` and `largestRelation`, which starts with their first search. */
  private rest(part: number) {
    this.deadline ??= new Deadline(this.limits);
    return { signal: this.limits.signal, timeout: this.deadline.secondsLeft * part };
  }

  private share(part: number): StopOptions {
    return { signal: this.limits.signal, timeout: this.limits.timeout * part };
  }
}

type BoundFactor = Awaited<ReturnType<SolverModule["answerBound"]>>["factors"][number];

function statisticOf(
  { atoms, degrees, norms = [], moments = [], N = 1 }: Query,
  factor: BoundFactor,
): WeightedStatistic[] {
  const { kind, position, weight } = factor;
  const listed = (names: readonly string[]) => names.map(formatName).join(", ");
  const sides = ({ variables, given }: DegreeConstraint) =>
    listed(variables) + (given.length > 0 ? ` | ${listed(given)}` : "");
  const at = <Item>(items: readonly Item[]) => items.slice(position, position + 1);
  const named = {
    size: at(atoms).map((atom) => ({ name: `size(${formatAtom(atom)})`, bound: atom.size })),
    degree: at(degrees).map((each) => ({ name: `deg(${sides(each)})`, bound: each.bound })),
    norm: at(norms).map((each) => ({ name: `norm(${each.p}, ${sides(each)})`, bound: each.bound })),
    moment: at(moments).map(({ p, q, left, right, bound }) => {
      return { name: `moment(${p}, ${q}, ${listed(left)}; ${listed(right)})`, bound };
    }),
  };
  return named[kind].flatMap(({ name, bound }) => (bound ? [{ name, value: tuplesOf(bound, N), weight }] : []));
}
