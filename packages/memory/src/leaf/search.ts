import type { RunMemory } from "../relations/run-memory.js";
import { Arithmetic } from "./arithmetic.js";
import type { AnswerWalk } from "./enumerate.js";
import type { Nest } from "./levels.js";
import { nestOf, type Stored } from "./nest.js";
import { PAUSED } from "./pauses.js";
import type { Planned } from "./planned.js";
import type { Ranking } from "./ranking.js";
import { RowSink, type Tuples } from "./sinks.js";
import { Stage } from "./stage.js";

const WORK_PER_REFILL = 4096;

/** A nest that goes through its anchors in order, a little at a time, and leaves its output in `sink`. */
export class Search {
  readonly sink: RowSink;
  private readonly stage: Stage;
  private anchor = 0;
  private isInsideAnchor = false;

  constructor(
    private readonly memory: RunMemory,
    nest: Nest,
  ) {
    this.sink = new RowSink(memory, nest.output, false);
    this.stage = new Stage(memory, new Arithmetic(), nest, this.sink);
  }

  get isDone(): boolean {
    return this.anchor === this.stage.anchors.end;
  }

  /** Goes on for about so much work. */
  proceed(work: number): void {
    const { stage } = this;
    const { meter } = this.memory;
    stage.pauses.dueAt = meter.work + work;
    while (!this.isDone && meter.work < stage.pauses.dueAt) {
      this.isInsideAnchor = (this.isInsideAnchor ? stage.pauses.resume() : stage.runAt(this.anchor)) === PAUSED;
      if (this.isInsideAnchor) return;
      this.anchor++;
    }
  }

  close(): void {
    this.stage.close();
  }
}

/**
 * For bags that have no room: a way to walk the answers by one nest over all free variables, as they are read.
 * `stored` has the relations, and those messages about bound variables that were kept.
 */
export async function unstoredAnswers(memory: RunMemory, query: Planned, stored: Stored): Promise<() => AnswerWalk> {
  const steps = query.steps.filter(({ exists }) => !exists).toReversed();
  const variables = [...new Set(steps.flatMap((step) => step.variables))];
  const inputs = steps
    .flatMap((step) => step.inputs)
    .filter((input) => (typeof input === "number" || input.exists) && stored(input)?.order.length !== 0);
  const whole = {
    variables,
    inputs,
    guards: [],
    conditions: steps.flatMap(({ conditions }) => conditions),
    checks: steps.flatMap(({ checks }) => checks),
    exists: false,
  };
  const nest = await nestOf(whole, variables, stored);
  return () => new SearchWalk(new Search(memory, nest), variables, query.ranking);
}

class SearchWalk implements AnswerWalk {
  readonly binding: Int32Array;
  private columns: Tuples["columns"] = [];
  private row = 0;

  constructor(
    private readonly search: Search,
    private readonly variables: readonly number[],
    private readonly ranking: Ranking,
  ) {
    this.binding = new Int32Array(1 + Math.max(...variables));
  }

  advance(): boolean {
    const { search, variables } = this;
    while (this.row === search.sink.size) {
      if (search.isDone) {
        search.close();
        return false;
      }
      search.sink.size = 0;
      search.proceed(WORK_PER_REFILL);
      this.columns = search.sink.toTuples().columns;
      this.row = 0;
    }
    for (let at = 0; at < variables.length; at++) {
      this.binding[variables[at]!] = this.ranking.idOf(variables[at]!, this.columns[at]![this.row]!);
    }
    this.row++;
    return true;
  }
}
