import type { Certificate } from "#checker";
import type { Query } from "#hypergraph";
import { type Curve, certify, curves, type Varied } from "#solver";
import type { PageJob } from "./job.js";

export type CurveName = "subw" | "fhw" | "polymatroid" | "agm";

interface AtPoint {
  readonly query: Query;
  readonly parameters: Readonly<Record<string, string>>;
}

/** The slider must not wait for a hard query. The page's main search goes on to the exact value. */
const SECONDS_FOR_ONE_POINT = 2;

export const traceCurves: PageJob<AtPoint & { vary: Varied }, { curves: Partial<Record<CurveName, Curve>> }> = async (
  { query, ...options },
  { signal, tell },
) => {
  const only: CurveName[] = query.head.length > 0 ? ["subw", "fhw", "polymatroid", "agm"] : ["subw", "fhw"];
  const found: Partial<Record<CurveName, Curve>> = {};
  const onProgress = (name: CurveName, curve: Curve) => tell({ curves: Object.assign(found, { [name]: curve }) });
  tell({ curves: await curves(query, { ...options, only, signal, onProgress }) });
};

export const findWorstCase: PageJob<AtPoint, { certificate: Certificate }> = async (
  { query, parameters },
  { signal, tell },
) => {
  const only = [query.heads ? "polymatroid" : "subw"] as const;
  const { certificate } = await certify(query, { only, parameters, signal, timeout: SECONDS_FOR_ONE_POINT });
  tell({ certificate });
};
