import { call, type Query, variablesOf } from "#hypergraph";
import {
  type Backend,
  type BlockRecord,
  type BlockRun,
  type BoundingWidth,
  type BoundQuery,
  bindWhole,
  Execution,
  isGrouped,
  type Meter,
  measureQuery,
  type PredictOptions,
  type Relation,
  type Site,
  type SurveyedStore,
} from "#planner";

/** A query that is bound to whole relations, and the options of the run to predict. */
export interface Subject {
  readonly backend: Backend;
  readonly store: SurveyedStore;
  readonly meter: Meter;
  /** As the user asked it. That of `problem` has its computed keys as columns. */
  readonly query: Query;
  readonly problem: BoundQuery<Relation>;
  readonly measured: Query;
  /** The most tuples that reading the atoms took, before their conditions were applied. */
  readonly largestRead: number;
  readonly options: PredictOptions;
  /** The run itself, if this is for its report. */
  readonly run?: BlockRecord;
  /** The blocks that had to be run first, for the tables that this one reads. */
  readonly earlier: readonly BlockRecord[];
}

export async function subjectOf(
  backend: Backend,
  site: Site<Relation>,
  given: Query,
  options: PredictOptions,
): Promise<Subject> {
  const execution = new Execution(site.store, site.meter, options);
  const { query } = await execution.enter(await execution.spelledOut(given));
  const problem = await bindWhole(site, await execution.withKeys(query));
  const largestRead = site.meter.largestRelation;
  const measured = await measureQuery(site.store, problem);
  // The solver would take an equality for a key, where the run could only test it.
  const predicates = measured.predicates?.map((predicate) => call("not", call("not", predicate)));
  return {
    backend,
    ...site,
    query,
    problem,
    largestRead,
    measured: { ...measured, predicates },
    options,
    earlier: execution.records.slice(0, -1),
  };
}

/** A width that bounds one block of a run, and the head of the query that it is a width of. */
export interface Bounded {
  readonly width: BoundingWidth;
  readonly head: readonly string[];
  /** The variables of which the block makes every combination that occurs, to group them or to store them. */
  readonly made?: readonly string[];
}

/** There is one even for a run that was stopped before it had a plan. */
export function boundedBlocks(blocks: readonly BlockRun[], { measured, problem }: Subject): [Bounded, ...Bounded[]] {
  const known = (names: readonly string[]) => names.filter((name) => variablesOf(measured).includes(name));
  const [first = { width: "subw", head: measured.head }, ...others] = blocks.map(
    ({ boundedBy, head, plan }): Bounded => {
      const isTally = plan.wanted.tally !== undefined && boundedBy !== "agm";
      const own = [...known(head), ...(isTally ? [] : problem.atoms.flatMap(({ copies }) => copies ?? []))];
      return {
        width: boundedBy,
        head: own,
        made:
          isTally ||
          (plan.ending.kind === "summary" &&
            (blocks.length > 1 || plan.ending.select.distinct || isGrouped(plan.ending.select)))
            ? own
            : undefined,
      };
    },
  );
  return [first, ...others];
}
