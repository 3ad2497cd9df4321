import { type ExponentSource, exponentsOf, orderOf } from "#checker";
import {
  type Bound,
  excerpt,
  exponentParametersOf,
  type Fraction,
  fraction,
  fractionOfText,
  InputError,
  listed,
  type Query,
  slopeOf,
  withSomeParameters,
} from "#hypergraph";
import { Calculation } from "../calculation/calculation.js";
import { type Problem, problemOf } from "../problem/problem.js";
import { type SharedDecompositions, sharedDecompositionsOf } from "../problem/shared-decompositions.js";
import type { CurveSpan } from "./polyline.js";

/** A parameter of the query, and the range over which it varies. The ends are fractions or decimals, such as "1/3" or 0.5. */
export interface Varied {
  readonly parameter: string;
  readonly from: string | number;
  readonly to: string | number;
}

const LARGEST_DENOMINATOR = 1_000_000;

/** The problems that one query gives as its parameter varies. */
export class Family {
  readonly parameter: string;
  readonly span: CurveSpan;
  readonly decompositions: SharedDecompositions;
  private readonly calculations = new Map<string, Calculation>();

  constructor(
    private readonly query: Query,
    varied: Varied,
  ) {
    if (typeof varied?.parameter !== "string")
      throw new InputError('curves need the option vary, as in { vary: { parameter: "t", from: 0, to: 1 } }');
    this.parameter = varied.parameter;
    const open = exponentParametersOf(query);
    if (!open.includes(this.parameter)) {
      const known =
        open.length > 0
          ? `vary one of ${listed(open.map((name) => `$${name}`))}`
          : "write one, as in deg(y | x) <= N^$t";
      throw new InputError(`no statistic has $${excerpt(this.parameter)} in its exponent; ${known}`);
    }
    this.span = [endOf(varied.from), endOf(varied.to)];
    const [from, to] = this.span;
    if (from.gte(to))
      throw new InputError(
        `the range from ${from.toFraction()} to ${to.toFraction()} is empty; put the smaller end first`,
      );
    // Bounds are linear, so what holds of them at both ends holds between.
    for (const end of this.span) {
      const { degrees, moments } = exponentsOf(this.queryAt(end));
      if ([...degrees, ...moments].some(({ exponent }) => typeof exponent === "number")) {
        throw new InputError(
          "the corners of a curve are fractions, so each bound must be a rational power of N; write plain numbers as such powers",
        );
      }
    }
    this.decompositions = sharedDecompositionsOf(this.problemAt(from).primal);
  }

  queryAt(at: Fraction): Query {
    return withSomeParameters(this.query, { [this.parameter]: at.toFraction() });
  }

  /** Its statistics carry their slopes. */
  problemAt(at: Fraction): Problem {
    return problemOf(this.queryAt(at), (source) => this.slopeAt(source));
  }

  /** The widths at one place share their work. */
  calculationAt(at: Fraction): Calculation {
    const calculation =
      this.calculations.get(at.toFraction()) ??
      new Calculation(this.problemAt(at), { decompositions: this.decompositions });
    this.calculations.set(at.toFraction(), calculation);
    return calculation;
  }

  private slopeAt({ kind, position }: ExponentSource): Fraction | undefined {
    const { atoms, degrees, norms = [], moments = [] } = this.query;
    const stated = { size: atoms.map(({ size }) => ({ bound: size })), degree: degrees, norm: norms, moment: moments };
    const bound: Bound | undefined = stated[kind][position]?.bound;
    const slope = bound && bound.factor > 0 ? slopeOf(bound, this.parameter) : fraction(0);
    // The solver knows a p-norm by its p-th power.
    return slope.equals(0) ? undefined : slope.mul(kind === "norm" ? orderOf(norms[position]?.p ?? 1) : 1);
  }
}

function endOf(given: string | number): Fraction {
  const end = fractionOfText(String(given));
  if (end && end.d <= LARGEST_DENOMINATOR) return end;
  throw new InputError(
    `an end of a range is a fraction such as 1/3, or a number with up to six decimals, not "${excerpt(String(given))}"`,
  );
}
