import type { TargetEngine } from "#dialects";
import { NamePool } from "./names.js";

/** A SELECT, line by line. Text of the user's may hold line breaks, so lines are never made by splitting. */
export type Lines = readonly string[];

/** How a step is to be computed. */
export interface StepTraits {
  /** It must be finished before anything that reads it. */
  readonly isFenced?: boolean;
  readonly isGrouped?: boolean;
  /** Of our own words and names alone. */
  readonly comment?: Lines;
}

export const indented = (lines: Lines): string[] => lines.map((line) => `  ${line}`);

/** The common table expressions of one statement. Equal ones are written once. */
export class CommonTables {
  private readonly steps = new Map<string, StepTraits & { readonly name: string; readonly lines: Lines }>();
  private readonly pool: NamePool;

  /** No step may hide one of these tables. */
  constructor(tables: readonly string[]) {
    this.pool = new NamePool(tables);
  }

  get count(): number {
    return this.steps.size;
  }

  /** Gives its name. The wish must be no keyword, and need no quotes. */
  add(wish: string, lines: Lines, traits: StepTraits = {}): string {
    const text = lines.join("\n");
    const step = this.steps.get(text) ?? { ...traits, name: this.pool.take(wish), lines };
    this.steps.set(text, step);
    return step.name;
  }

  before(select: Lines, target: TargetEngine): string[] {
    const reads: string[] = [...this.steps.keys(), ...select].join("\n").match(/(?<=\b(?:FROM|JOIN) )\w+/g) ?? [];
    const written = [...this.steps.values()].flatMap(
      ({ name, lines, comment = [], isFenced, isGrouped = false }, at) => {
        const isShared = reads.indexOf(name) < reads.lastIndexOf(name);
        const { word, clause } = isFenced || isGrouped || isShared ? target.fence({ isShared, isGrouped }) : {};
        return [
          ...comment.map((line) => `-- ${line}`),
          `${name} AS ${word ? `${word} ` : ""}(`,
          ...indented(clause ? [...lines, clause] : lines),
          at < this.count - 1 ? ")," : ")",
        ];
      },
    );
    return [...(written.length > 0 ? ["WITH", ...indented(written)] : []), ...select];
  }
}
