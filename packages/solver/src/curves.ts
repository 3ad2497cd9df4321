import type { Certificate, CertifiedName } from "#checker";
import { checkedRule, Deadline, type Query, together, type Work, withSomeParameters } from "#hypergraph";
import { workWithin } from "./calculation/task.js";
import { certificateOf } from "./certificate/write.js";
import { Family, type Varied } from "./curve/family.js";
import type { Polyline } from "./curve/polyline.js";
import { CurveSearch } from "./curve/search.js";
import { type AnyWidthName, namesAskedFor, type UsualWidthName, type WidthOptions } from "./problem/width-names.js";

/** A piecewise-linear function by its ends and its corners, in order. Each is the parameter and the value, as fractions. */
export type Corners = readonly (readonly [at: string, value: string])[];

/** What is known of one width as a function of a parameter. */
export interface Curve {
  readonly lower: Corners;
  /** Null when unbounded. */
  readonly upper: Corners | null;
  /** Null unless that very function is proved. */
  readonly exact: Corners | null;
  /** Why this width has no curve. The other fields then say nothing. */
  readonly inapplicable?: string;
}

/** What varies, which widths to follow, and for how long. */
export interface CurveOptions<Name extends AnyWidthName = UsualWidthName>
  extends Omit<WidthOptions<Name>, "omega" | "onProgress"> {
  readonly vary: Varied;
  /** Called whenever a bound on a curve improves. */
  readonly onProgress?: (name: Name, curve: Curve) => void;
}

/** Each width as an exact function of one exponent. At the timeout, or when aborted, it gives the bounds proved so far. */
export async function curves<Name extends AnyWidthName = UsualWidthName>(
  query: Query,
  options: CurveOptions<Name>,
): Promise<Record<Name, Curve>> {
  return curvesOf(await trace(familyOf(query, options), options));
}

/** Like `curves`, with a certificate at each end and corner, which claims the widths that have a corner there. */
export async function certifyCurves<Name extends AnyWidthName = UsualWidthName>(
  query: Query,
  options: CurveOptions<Name>,
): Promise<{ curves: Record<Name, Curve>; certificates: Certificate<Name & CertifiedName>[] }> {
  const [family, deadline] = [familyOf(query, options), new Deadline(options)];
  const searches = await trace(family, options);
  const corners = [...searches].flatMap(([name, { lower, upper, inapplicable }]) =>
    inapplicable === undefined ? (upper ?? lower).map(({ at }) => ({ name, at })) : [],
  );
  corners.sort((a, b) => a.at.compare(b.at));
  const certificates: Certificate[] = [];
  for (const { at } of corners.filter(({ at }, position) => !corners[position - 1]?.at.equals(at))) {
    const tasks = new Map(
      corners.flatMap((corner) =>
        corner.at.equals(at) ? [[corner.name, family.calculationAt(at).task(corner.name)] as const] : [],
      ),
    );
    const work = together([...tasks.values()].map((task) => task.work()));
    await workWithin(work, { signal: options.signal, timeout: deadline.secondsLeft });
    const { formatVersion, ...rest } = certificateOf(family.queryAt(at), family.problemAt(at), tasks) as Certificate;
    if (rest.claims.length > 0)
      certificates.push({ formatVersion, at: { [family.parameter]: at.toFraction() }, ...rest });
  }
  return { curves: curvesOf(searches), certificates: certificates as Certificate<Name & CertifiedName>[] };
}

function familyOf(query: Query, { parameters, vary }: Pick<CurveOptions, "parameters" | "vary">): Family {
  return new Family(withSomeParameters(checkedRule(query), parameters), vary);
}

async function trace<Name extends AnyWidthName>(
  family: Family,
  options: CurveOptions<Name>,
): Promise<Map<Name, CurveSearch>> {
  const searches = new Map<Name, CurveSearch>();
  for (const name of namesAskedFor(options.only)) {
    const search: CurveSearch = new CurveSearch(family, name, () => options.onProgress?.(name, curveOf(search)));
    searches.set(name, search);
  }
  await workWithin(together([...searches.values()].map((search): Work => search.run())), options);
  return searches;
}

function curvesOf<Name extends AnyWidthName>(searches: ReadonlyMap<Name, CurveSearch>): Record<Name, Curve> {
  return Object.fromEntries([...searches].map(([name, search]) => [name, curveOf(search)])) as Record<Name, Curve>;
}

function curveOf(search: CurveSearch): Curve {
  const cornersOf = (polyline: Polyline): Corners =>
    polyline.map(({ at, value }) => [at.toFraction(), value.toFraction()]);
  const [lower, upper, { inapplicable }] = [
    cornersOf(search.lower),
    search.upper ? cornersOf(search.upper) : null,
    search,
  ];
  return {
    lower,
    upper,
    exact: String(lower) === String(upper) ? lower : null,
    ...(inapplicable === undefined ? {} : { inapplicable }),
  };
}
