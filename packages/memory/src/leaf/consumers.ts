// What becomes of a bag's tuples: a message for a later step, or a stored relation. `tail` has the third way.

import { input, setOf } from "#hypergraph";
import { type GaveUp, gaveUp } from "#planner";
import { valueAt } from "#values";
import { onAllThreads } from "../driver/steps.js";
import { NO_LIMITS } from "../driver/task.js";
import { GROUP_COST, HASHED_GROUP_COST, STORED_TUPLE_COST } from "../driver/thresholds.js";
import type { Figure } from "../pipeline/accumulators.js";
import { groupsOf, type PipelineLimits, rowsOf, stopsEarly } from "../pipeline/run.js";
import { Attribute, MemoryRelation } from "../relations/rows.js";
import type { RunMemory } from "../relations/run-memory.js";
import type { Message } from "./bag.js";
import type { BagJoin } from "./join.js";
import type { Demand } from "./ordering.js";

/** Runs a join into something. It may be called again with another join, if the first is given up. */
export interface Consumer<Result> extends Demand {
  consume(join: BagJoin, limits: PipelineLimits): Promise<Result | GaveUp>;
  /** The same from tuples that are grouped by just the needed variables. Without it, they must be consumed too. */
  adopt?(message: Message): Result;
}

/** Groups the tuples by some variables. With `counts`, each group has its count, and with a tally, its measures. */
export function toMessage(memory: RunMemory, kept: readonly number[], counts: boolean): Consumer<Message> {
  return {
    needed: setOf(kept),
    cost: kept.length > 1 ? HASHED_GROUP_COST : GROUP_COST,
    clusters: kept.length > 1 ? setOf(kept) : 0n,
    adopt: (message) => message,
    async consume(join, limits) {
      if (kept.length > 1 && !stopsEarly(limits)) await onAllThreads(memory.meter, join.cluster(setOf(kept)));
      const { measured } = join;
      const figures: Figure[] = [
        ...measured.map((position) => join.figureOf(position)),
        ...(counts ? [{ kind: "sum" as const, operands: join.count }] : []),
      ];
      const plan = {
        keys: kept.map((variable) => input(join.idOf(variable))),
        figures,
        tuples: join.output,
        clustered: kept.indexOf(join.clusteredBy ?? -1),
      };
      // One tuple shows that there is any.
      const isWitness = kept.length + figures.length === 0;
      const frame = await groupsOf(
        memory,
        join.pipeline,
        plan,
        isWitness ? { ...(limits ?? NO_LIMITS), enough: 1 } : limits,
      );
      if (gaveUp(frame)) return frame;
      const { size, columns } = frame;
      const attributes = kept.map((variable, at) =>
        join.attributeOf(variable).withIds(columns[at]!.data as Int32Array),
      );
      const count = counts ? columns.at(-1) : undefined;
      return {
        relation: MemoryRelation.of(memory, kept, attributes, size),
        count: count && (count.entries || count.greatest > 1) ? count : undefined,
        measures: new Map(measured.map((position, at) => [position, columns[kept.length + at]!])),
      };
    },
  };
}

/** Stores the tuples, which must have no other variables. Only the numbers of their rows are copied. */
export function toRelation(memory: RunMemory, variables: readonly number[]): Consumer<Message> {
  return {
    needed: setOf(variables),
    cost: STORED_TUPLE_COST,
    adopt: (message) => message,
    async consume(join, limits) {
      const { pipeline } = join;
      // A generic join's rows last for one block only.
      if (pipeline.source.kind === "loops") return toMessage(memory, variables, false).consume(join, limits);
      const sources = [...new Set(variables.map((variable) => join.sourceOf(variable)))];
      const found = await rowsOf(memory, pipeline, sources, limits);
      if (gaveUp(found)) return found;
      const ofSource = sources.map((source) => variables.filter((variable) => join.sourceOf(variable) === source));
      const attributes: Attribute[] = [];
      for (const [at, own] of ofSource.entries()) {
        const whole = own.map((variable) => join.attributeOf(variable));
        attributes.push(...(await onAllThreads(memory.meter, Attribute.at(memory, whole, found.columns[at]!))));
      }
      return { relation: MemoryRelation.of(memory, ofSource.flat(), attributes, found.size) };
    },
  };
}

/** The number of ways in which a message without variables arises. */
export function countIn({ relation, count }: Message): bigint {
  return relation.size === 0 ? 0n : count ? BigInt(valueAt(count, 0)!) : 1n;
}
