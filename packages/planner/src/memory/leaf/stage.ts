import type { MemoryRelation } from "../relations/rows.js";
import type { RunMemory } from "../relations/run-memory.js";
import type { Arithmetic } from "./arithmetic.js";
import { Cursor } from "./cursor.js";
import { loopFor } from "./fast-loops.js";
import type { Loop, Source } from "./loop.js";
import { type Sink, VectorSink } from "./sinks.js";
import { type Input, type Step, testsOf } from "./tests.js";

/** What a stage reads. An input that has no stored relation is streamed. */
export interface Inputs {
  readonly memory: RunMemory;
  readonly arithmetic: Arithmetic;
  stored(input: Input): MemoryRelation | undefined;
}

/**
 * A step together with the steps that stream into it. For one value of their common anchor at a time,
 * each of those fills a scratch array that the next one reads, so their bags are never stored.
 */
export class Stage {
  /** The values worth trying as the anchor. */
  readonly anchors: Int32Array;
  /** Whether one anchor may take so long that it needs `runDeepAt`. */
  readonly isDeep: boolean;
  private readonly streamed: { loop: Loop; sink: VectorSink }[] = [];
  private readonly last: Loop;
  private readonly loops: Loop[] = [];
  private readonly cursors: Cursor[] = [];
  private readonly anchorLists: Cursor[] = [];
  private readonly binding: Int32Array;

  /** `sink` takes the values of `output`. Without one, `runAt` gives the count. */
  constructor(
    private readonly inputs: Inputs,
    step: Step,
    output: readonly number[],
    sink: Sink | undefined,
  ) {
    this.binding = new Int32Array(1 + largestVariable(step));
    this.last = this.loopsOf(step, output, sink);
    this.isDeep = this.loops.some(({ isDeep }) => isDeep);
    this.anchors = commonKeys(inputs.memory, this.anchorLists);
  }

  runAt(anchor: number): number {
    for (const { loop, sink } of this.streamed) {
      sink.clear();
      if (loop.runAt(anchor) === 0) return 0;
      if (this.inputs.arithmetic.modulus !== undefined) sink.reduce(this.inputs.arithmetic);
    }
    return this.last.runAt(anchor);
  }

  async runDeepAt(anchor: number): Promise<number> {
    for (const { loop, sink } of this.streamed) {
      sink.clear();
      if ((loop.isDeep ? await loop.runDeepAt(anchor) : loop.runAt(anchor)) === 0) return 0;
      sink.reduce(this.inputs.arithmetic);
    }
    return this.last.isDeep ? this.last.runDeepAt(anchor) : this.last.runAt(anchor);
  }

  close(): void {
    for (const loop of this.loops) this.inputs.memory.meter.saw(loop.steps);
    for (const cursor of this.cursors) cursor.discard();
  }

  /** Gives the outermost loop. */
  private loopsOf(step: Step, output: readonly number[], sink: Sink | undefined): Loop {
    const { memory, arithmetic, stored } = this.inputs;
    const { variables, exists } = step;
    const sources = variables.map((): Source[] => []);
    for (const input of [...step.inputs, ...step.guards]) {
      const relation = stored(input);
      if (relation) this.addTrie(relation, variables, sources);
      else if (typeof input !== "number") this.addStream(input, variables, sources);
    }

    const context = { binding: this.binding, meter: memory.meter, arithmetic, exists };
    const deepest = (among: readonly number[]) => Math.max(...among.map((variable) => variables.indexOf(variable)));
    const tests = testsOf(memory, step);
    let inner: Loop | undefined;
    for (let depth = variables.length - 1; depth >= 0; depth--) {
      const conditions = step.conditions.filter(({ left, right }) => deepest([left, right]) === depth);
      inner = loopFor(context, {
        variable: variables[depth]!,
        sources: sources[depth]!,
        conditions,
        tests: tests.filter((test) => deepest(test.variables) === depth),
        inner,
        sink: deepest(output) === depth ? sink : undefined,
      });
      this.loops.push(inner);
    }
    return inner!;
  }

  private addTrie(relation: MemoryRelation, variables: readonly number[], sources: Source[][]): void {
    const order = variables.filter((variable) => relation.order.includes(variable));
    const depths = order.map((variable) => variables.indexOf(variable));
    const trie = relation.rows.trieOn(relation.positionsOf(order));
    let cursor: Cursor | undefined;
    for (let level = order.length - 1; level >= 0; level--) {
      cursor = new Cursor(this.inputs.memory, trie[level]!, cursor);
      this.cursors.push(cursor);
      sources[depths[level]!]!.push({ cursor, isSteady: depths[level - 1] !== depths[level]! - 1 });
    }
    if (depths[0] === 0) this.anchorLists.push(cursor!);
  }

  private addStream(child: Step, variables: readonly number[], sources: Source[][]): void {
    const variable = child.kept.find((kept) => kept !== variables[0]) ?? variables[0]!;
    const sink = new VectorSink(this.inputs.memory, variable, child.exists, this.inputs.arithmetic);
    const loop = this.loopsOf(child, [variable], sink);
    this.streamed.push({ loop, sink });
    this.cursors.push(sink.cursor);
    const depth = variables.indexOf(variable);
    sources[depth]!.push({ cursor: sink.cursor, isSteady: depth > 1 });
  }
}

function commonKeys(memory: RunMemory, lists: readonly Cursor[]): Int32Array {
  const [shortest, ...others] = lists.toSorted((a, b) => a.end - b.end);
  let { keys } = shortest!;
  memory.meter.spend(keys.length);
  const common = memory.integers(keys.length);
  for (const list of others) {
    list.expect(keys.length);
    let count = 0;
    for (let at = 0; at < keys.length; at++) if (list.entryOf(keys[at]!) !== 0) common[count++] = keys[at]!;
    keys = common.subarray(0, count);
  }
  return keys;
}

function largestVariable({ variables, inputs }: Step): number {
  return Math.max(...variables, ...inputs.map((input) => (typeof input === "number" ? 0 : largestVariable(input))));
}
