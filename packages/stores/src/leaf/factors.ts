import { type Expression, inputsOf, isSubset, setOf } from "#hypergraph";
import type { Measure } from "#planner";
import type { Join } from "../relations/join.js";
import type { ScratchTables } from "../relations/scratch-tables.js";
import { withTypes } from "../relations/types.js";

interface Factor {
  readonly position: number;
  readonly kind: Measure["kind"];
  readonly expression: Expression<number>;
}

/** The factors of a tally's measures. Each is taken in once, by the first bag that holds its variables. */
export class Factors {
  private waiting: readonly Factor[];

  constructor(
    private readonly scratch: ScratchTables,
    private readonly measures: readonly Measure[],
  ) {
    this.waiting = measures.flatMap(({ kind, factors }, position) =>
      factors.map((expression) => ({ position, kind, expression })),
    );
  }

  /** A bag that does not count its tuples cannot sum over them. */
  async takeInto(join: Join, counts: boolean): Promise<void> {
    const isReady = ({ kind, expression }: Factor) =>
      (counts || kind !== "sum") && isSubset(setOf(inputsOf(expression)), join.variables);
    const ready = this.waiting.filter(isReady);
    this.waiting = this.waiting.filter((factor) => !isReady(factor));
    const written = ready.map(({ expression }) => join.writer.value(expression));
    const fields = await withTypes(this.scratch, written, join.clauses);
    for (const { position, kind } of ready) {
      join.measure(
        position,
        kind,
        fields.filter((_, at) => ready[at]?.position === position),
      );
    }
  }

  /** Gives the groups every measure, also those that have no factor, or only factors of the groups' own variables. */
  complete(groups: Join): Promise<void> {
    for (const [position, { kind }] of this.measures.entries()) groups.measure(position, kind, []);
    return this.takeInto(groups, true);
  }
}
