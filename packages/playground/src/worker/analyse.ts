import { type Certificate, type Verdict, verify } from "#checker";
import { layoutOf, type PictureLayout, type Shape } from "#drawing";
import {
  checkedQuery,
  exponentParametersOf,
  formatRule,
  InputError,
  indexOfName,
  inputsOf,
  type Query,
  variablesIn,
  variablesOf,
  type Width,
  withoutEqualities,
  withSomeParameters,
} from "#hypergraph";
import {
  type AnyWidthName,
  certify,
  explain,
  inputSize,
  remarksOn,
  type WidthName,
  type WidthProgress,
  widths,
} from "#solver";
import { parseSchema, type QueryOptions, readBlocks, readQuery } from "#sql";
import { type Decompositions, showDecompositions } from "./decompositions.js";
import { type Exponents, valuesOf } from "./exponents.js";
import type { JobContext, PageJob } from "./job.js";

/** A query as it was typed. SQL may need the column names of the tables that are loaded. */
export interface QuerySource {
  readonly text: string;
  readonly schema: string;
  /** Which of the join blocks of SQL to analyse. */
  readonly block: number;
  readonly exponents: Exponents;
  readonly tables: readonly { readonly name: string; readonly columnNames?: readonly string[] }[];
}

type FoundWidths = Partial<Record<WidthName, Width>>;

export interface Analysis {
  /** The whole query, if it can be run. If not, `refusal` says why. */
  readonly query: Query;
  readonly refusal: string;
  /** Only if parameters stand in its exponents: the query with those still open. All else has their values put in. */
  readonly open: { readonly query: Query; readonly values: Readonly<Record<string, string>> };
  /** The names of the join blocks. All that follows is about the chosen one. */
  readonly blocks: { readonly names: readonly string[]; readonly chosen: number; readonly ignored: readonly string[] };
  readonly atoms: number;
  /** The rule that SQL became. */
  readonly translation: string;
  readonly shape: Shape;
  /** Only for a hypergraph that is small enough to draw. */
  readonly layout: PictureLayout;
  readonly N: number;
  /** What is proved so far. */
  readonly widths: FoundWidths;
  /** Only for a query with degree constraints. */
  readonly sizesAlone: FoundWidths;
  /** The widths that apply to some queries only, and what they mean here. */
  readonly others: { readonly widths: Partial<Record<AnyWidthName, Width>>; readonly remarks: readonly string[] };
  readonly decompositions: Decompositions;
  readonly certificate: Certificate;
  readonly proofs: readonly { readonly width: WidthName; readonly text: string; readonly latex: string }[];
  readonly verdict: Verdict;
}

const SHARP_SECONDS = 2;
const OTHER_SECONDS = 1;

export const analyse: PageJob<QuerySource, Analysis> = async (source, context) => {
  const { signal, tell } = context;
  const options = optionsOf(source);
  const { blocks, ignored } = await readBlocks(source.text, options);
  const chosen = source.block < blocks.length ? source.block : 0;
  const written = blocks[chosen]?.query;
  if (!written) throw new InputError("this query reads no table, so it has no widths");
  const values = valuesOf(exponentParametersOf(written), source.exponents);
  // Told first, so that a value that the query cannot take can be changed.
  if (Object.keys(values).length > 0) tell({ open: { query: written, values } });
  const filled = (query: Query) => withSomeParameters(query, values);
  const query = filled(written);
  const toRun = await runnable(async () => filled(await readQuery(source.text, options)));
  const shape = shapeOf(withoutEqualities(query));
  const isRule = !/\bselect\b/i.test(source.text);
  tell({
    ...toRun,
    blocks: { names: blocks.map(({ name }) => name), chosen, ignored },
    atoms: query.atoms.length,
    translation: isRule ? undefined : formatRule(query),
    shape,
    layout: layoutOf(shape),
    N: inputSize(query),
  });

  // These take turns, so that a long search for subw holds up no picture.
  const onProgress = gatherer((soFar) => tell({ widths: soFar }));
  const [found] = await Promise.all([
    prove(query, onProgress, context),
    solveWithSizesAlone(query, context),
    query.heads ?? showDecompositions(query, signal, (decompositions) => tell({ decompositions })),
  ]);
  onProgress({ name: "sharp-subw", width: await sharpWidth(query, found, signal) });
  const others = await widths(query, { only: ["emb", "omega-subw"], timeout: OTHER_SECONDS, signal });
  tell({
    others: {
      widths: others,
      remarks: remarksOn(query, { ...found, ...others }, blocks.length === 1 && ignored.length === 0),
    },
  });
};

/** #subw can take far longer than subw, so it gets a short turn at the end. */
async function sharpWidth(query: Query, { subw, fhw }: Record<"subw" | "fhw", Width>, signal: AbortSignal) {
  // It lies between these two.
  if (subw.exact !== null && subw.exact === fhw.exact) return subw;
  const { "sharp-subw": sharp } = await widths(query, { only: ["sharp-subw"], timeout: SHARP_SECONDS, signal });
  if (sharp.upper === null || fhw.upper === null) return sharp;
  return { ...sharp, lower: Math.max(sharp.lower, subw.lower), upper: Math.min(sharp.upper, fhw.upper) };
}

function optionsOf({ schema, tables }: QuerySource): QueryOptions {
  const names = tables.map(({ name }) => name);
  return {
    schema: schema.trim() === "" ? undefined : parseSchema(schema, { file: "schema" }),
    columnsOf: (table) => tables[indexOfName(names, table)]?.columnNames,
  };
}

async function runnable(read: () => Promise<Query>): Promise<Partial<Analysis>> {
  try {
    return { query: checkedQuery(await read()) };
  } catch (error) {
    if (error instanceof InputError) return { refusal: error.message };
    throw error;
  }
}

function shapeOf(query: Query): Shape {
  const atoms = query.atoms.map(({ relation, terms }) => {
    return { name: relation, variables: variablesIn(terms), isComparison: false };
  });
  const comparisons = query.comparisons.map(({ left, operator, right }) => {
    return { name: operator, variables: variablesIn([left, right]), isComparison: true };
  });
  const others = [
    ...(query.predicates ?? []).map((predicate) => ({
      name: "where",
      variables: inputsOf(predicate),
      isComparison: true,
    })),
    ...(query.negations ?? []).map(({ query: { head } }) => ({
      name: "not",
      variables: [...new Set(head)],
      isComparison: true,
    })),
  ];
  const edges = [...atoms, ...[...comparisons, ...others].filter(({ variables }) => variables.length > 1)];
  return { variables: variablesOf(query), free: query.head, edges };
}

type OnWidth = (progress: Pick<WidthProgress, "name" | "width">) => void;

function gatherer(onChange: (found: FoundWidths) => void): OnWidth {
  const found: FoundWidths = {};
  return ({ name, width }) => onChange(Object.assign(found, { [name]: width }));
}

/** A cancelled search still has a certificate, for the interval that it has reached. */
async function prove(query: Query, onProgress: OnWidth, { signal, tell }: JobContext<Analysis>) {
  const { widths: found, certificate } = await certify(query, { signal, onProgress });
  for (const [name, width] of Object.entries(found)) onProgress({ name: name as WidthName, width });
  const proofs = certificate.claims.map((claim) => {
    const alone = { ...certificate, claims: [claim] };
    return { width: claim.width, text: explain(alone), latex: explain(alone, "latex") };
  });
  tell({ certificate, proofs });
  tell({ verdict: await verify(certificate) });
  return found;
}

async function solveWithSizesAlone(query: Query, { signal, tell }: JobContext<Analysis>): Promise<void> {
  if (query.heads || (query.degrees.length === 0 && !query.norms?.length)) return;
  const onProgress = gatherer((sizesAlone) => tell({ sizesAlone }));
  tell({
    sizesAlone: await widths({ ...query, degrees: [], norms: [] }, { only: ["fhw", "subw"], signal, onProgress }),
  });
}
