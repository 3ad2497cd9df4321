import { amongRows } from "#dialects";
import { type Expression, inputsOf } from "#hypergraph";
import {
  entryAt,
  keysOf,
  type PlanBag,
  type PlanJoin,
  type PlanLeaf,
  type PlanNegation,
  type PlanTests,
} from "../format/plan.js";
import type { PushedFigure } from "../shape/figures.js";
import { readableAtom, type SplitSide, stemOfAll } from "./atoms.js";
import { From, fieldOfSql, type Passed, type Readable, readableStep, testOf, type Writing, writerOf } from "./from.js";

/** The answers of a join, or of a part of it, yet to be selected. */
export interface AnswerRows extends Passed {
  readonly from: From;
}

export interface LeafSetting {
  readonly join: PlanJoin;
  readonly leaf: PlanLeaf;
  readonly figures: readonly PushedFigure[];
  /** For each negation, the step that holds its join's answers. */
  readonly excluded: readonly string[];
  readonly sides: readonly SplitSide[];
}

/** Writes the bags of one leaf as steps, all but the last join. */
export class LeafWriter {
  private readonly messages: Readable[] = [];
  /** For a list: the bags that merged their tuples, with those tuples. */
  private readonly merged: { readonly bag: PlanBag; readonly tuples: Readable }[] = [];
  /** The factors that no bag has taken in. */
  private waiting: readonly { readonly figure: PushedFigure; readonly factor: Expression }[];

  constructor(
    private readonly writing: Writing,
    private readonly setting: LeafSetting,
  ) {
    this.waiting = setting.figures.flatMap((figure) => figure.factors.map((factor) => ({ figure, factor })));
  }

  rows(): AnswerRows {
    const { join, leaf } = this.setting;
    for (const bag of leaf.bags.slice(0, -1))
      this.messages.push(join.way === "tally" ? this.tallied(bag) : this.listed(bag));
    const root = entryAt(leaf.bags, leaf.bags.length - 1);
    const from = this.joined(root);
    if (join.way === "tally") return { from, variables: root.kept, ...this.totalsOf(root, from) };
    return { from: this.tested(this.downFrom(from, root.variables), leaf), variables: join.outputs };
  }

  private joined(bag: PlanBag): From {
    const { writing } = this;
    const { join, sides } = this.setting;
    // Under a collation a message has one spelling of a value, so a row's own goes first.
    const inputs = [
      ...bag.atoms.map((atom) => readableAtom(writing, entryAt(join.atoms, atom), sides)),
      ...bag.children.map((child) => entryAt(this.messages, child)),
    ];
    return this.tested(new From(writing, inputs, join.nullable), bag);
  }

  private tested(from: From, { conditions, negations }: PlanTests): From {
    const { writing } = this;
    const { join, excluded } = this.setting;
    from.tests.push(
      ...conditions.map((at) =>
        testOf(writing.target, entryAt(join.conditions, at), (variable) => from.column(variable)),
      ),
      ...negations.flatMap((at) => absenceOf(writing, from, entryAt(join.negations, at), entryAt(excluded, at))),
    );
    return from;
  }

  private tallied(bag: PlanBag): Readable {
    const { target } = this.writing;
    const { kept: variables, merges, exists } = bag;
    const from = this.joined(bag);
    const { count, figures = new Map<PushedFigure, string>() } = exists ? {} : this.totalsOf(bag, from);
    if (!merges) return this.step(`join_${stemOfAll(variables)}`, from, { variables, count, figures });
    const counts = this.setting.join.repeats && !exists;
    if (!counts && figures.size === 0) return this.distinct(from, variables);

    const { wide } = target.types;
    const passed = {
      variables,
      count: counts
        ? count
          ? target.sum(count, wide)
          : target.cast({ ...fieldOfSql("count(*)"), nullable: false }, wide)
        : undefined,
      figures: new Map([...figures].map(([figure, sql]) => [figure, `${figure.kind}(${sql})`])),
    };
    // Without a group there would be a row even for no tuple.
    const groups =
      variables.length > 0
        ? `GROUP BY ${variables.map((variable) => from.column(variable)).join(", ")}`
        : "HAVING count(*) > 0";
    const wish = `${figures.size > 0 ? "totals" : "count"}_${variables.length > 0 ? `by_${stemOfAll(variables)}` : "of_all"}`;
    return readableStep(
      this.writing,
      this.writing.steps.add(wish, [...from.select(passed), groups], { isGrouped: true }),
      passed,
    );
  }

  /** A tuple's count is the product of its parts' counts. So is a sum, where a part that has some of it stands in with that. */
  private totalsOf({ variables }: PlanBag, from: From): Pick<Passed, "count" | "figures"> {
    const { target } = this.writing;
    const ready = this.waiting.filter(({ factor }) =>
      inputsOf(factor).every((variable) => variables.includes(variable)),
    );
    this.waiting = this.waiting.filter((each) => !ready.includes(each));
    const writer = writerOf<string>(target, (part) => (part.kind === "input" ? from.column(part.input) : undefined));
    const countOf = (items: From["items"]) => {
      const counts = items.flatMap(({ count }) => count ?? []);
      return counts.length > 1 ? target.product(counts, target.types.wide) : counts[0];
    };
    const figures = new Map<PushedFigure, string>();
    for (const figure of this.setting.figures) {
      const factors = [
        ...from.items.flatMap((item) => item.figures?.get(figure) ?? []),
        ...ready.flatMap((each) => (each.figure === figure ? writer.write(each.factor).sql : [])),
      ];
      if (factors.length === 0) continue;
      const others = figure.kind === "sum" && countOf(from.items.filter((item) => !item.figures?.has(figure)));
      // The wide factor goes first, so that no product of narrow ones overflows.
      const lead = others || (factors.length > 1 && target.cast(target.number(1), target.types.wide));
      figures.set(figure, [...(lead ? [lead] : []), ...factors].join(" * "));
    }
    return { count: countOf(from.items), figures };
  }

  private listed(bag: PlanBag): Readable {
    const { variables, kept, merges, exists } = bag;
    const from = this.joined(bag);
    if (merges && (exists || !this.isNeededBelow(bag))) return this.distinct(from, kept);
    const tuples = this.step(`join_${stemOfAll(variables)}`, from, { variables });
    if (!merges) return tuples;
    this.merged.push({ bag, tuples });
    return this.distinct(new From(this.writing, [tuples]), kept);
  }

  /** Whether what a bag drops matters to the answers. */
  private isNeededBelow({ variables, kept }: PlanBag): boolean {
    return (
      this.setting.join.repeats || variables.some((variable) => !kept.includes(variable) && this.isNeeded(variable))
    );
  }

  /** Whether the answers, a test on them, or a merged bag's way back in will read it. */
  private isNeeded(variable: string): boolean {
    const { join, leaf } = this.setting;
    return [
      ...join.outputs,
      ...leaf.conditions.flatMap((at) => inputsOf(entryAt(join.conditions, at))),
      ...leaf.negations.flatMap((at) => keysOf(entryAt(join.negations, at)).map(({ outer }) => outer)),
      ...this.merged.flatMap(({ bag }) => bag.kept),
    ].includes(variable);
  }

  /** Joins the merged bags' tuples back in, parents first. Every partial answer extends, so no join is in vain. */
  private downFrom(root: From, variables: readonly string[]): From {
    const { nullable, repeats } = this.setting.join;
    let [from, held] = [root, variables];
    for (let next = this.merged.at(-1); next; next = this.merged.at(-1)) {
      const needed = held.filter((variable) => this.isNeeded(variable));
      const partial = repeats
        ? this.step(`answers_${stemOfAll(needed) || "so_far"}`, from, { variables: needed })
        : this.distinct(from, needed);
      from = new From(this.writing, [next.tuples, partial], nullable);
      held = [...new Set([...needed, ...next.bag.variables])];
      this.merged.pop();
    }
    return from;
  }

  private step(wish: string, from: From, passed: Passed): Readable {
    return readableStep(this.writing, this.writing.steps.add(wish, from.select(passed), { isFenced: true }), passed);
  }

  private distinct(from: From, variables: readonly string[]): Readable {
    const wish = variables.length > 0 ? `distinct_${stemOfAll(variables)}` : "any_row";
    const lines = variables.length > 0 ? from.select({ variables }, true) : [...from.select({ variables }), "LIMIT 1"];
    return readableStep(this.writing, this.writing.steps.add(wish, lines, { isGrouped: true }), { variables });
  }
}

/** NOT IN also fails on a null in the list, and on a null beside a list that is not empty. */
function absenceOf({ target, names }: Writing, from: From, { keys, compared }: PlanNegation, step: string): string[] {
  const pairOf = ({ outer, inner }: PlanNegation["keys"][number]) =>
    [from.column(outer), `${step}.${names.column(inner)}`] as const;
  const pairs = keys.filter(({ matchesNull }) => !matchesNull).map(pairOf);
  const same = keys
    .filter(({ matchesNull }) => matchesNull)
    .map(pairOf)
    .map(([outer, inner]) => target.same(fieldOfSql(inner), fieldOfSql(outer)));
  // No list can be asked for a null.
  const among = same.length > 0 ? amongRows : target.among;
  const none = (some: typeof pairs, ...tests: string[]) => `NOT ${among(some, step, [...same, ...tests])}`;
  if (!compared) return [none(pairs)];
  const [outer, inner] = pairOf(compared);
  return [
    none([...pairs, [outer, inner]]),
    none(pairs, `${inner} IS NULL`),
    `(${outer} IS NOT NULL OR ${none(pairs)})`,
  ];
}
