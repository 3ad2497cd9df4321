import { excerpt, InputError, listed, parametersOf, type Query, withSomeParameters } from "#hypergraph";

export interface ParameterFlags {
  readonly param?: readonly string[];
}

/** The values that --param gives, as text. */
export class Parameters {
  private readonly values = new Map<string, string>();

  constructor({ param = [] }: ParameterFlags) {
    for (const text of param) {
      const [, name, value = ""] = /^\$?([^=]+)=(.*)$/s.exec(text) ?? [];
      if (!name) throw new InputError(`--param takes NAME=VALUE, as in --param city=Paris, not "${excerpt(text)}"`);
      if (this.values.has(name)) throw new InputError(`--param gives ${excerpt(name)} twice`);
      this.values.set(name, value);
    }
  }

  /** A value that no query asks for is likely misspelt. */
  checkUsedBy(queries: readonly Query[]): void {
    if (this.values.size === 0) return;
    const names = [...new Set(queries.flatMap(parametersOf))];
    const unknown = [...this.values.keys()].find((name) => !names.includes(name));
    if (unknown === undefined) return;
    const known = names.length > 0 ? listed(names.map((name) => `$${name}`)) : "none";
    throw new InputError(`the query has no parameter $${excerpt(unknown)}; it has ${known}`);
  }

  /** Widths need values only in exponents, so parameters without one stay open. */
  fill(query: Query): Query {
    return this.values.size === 0 ? query : withSomeParameters(query, this.usedBy(query));
  }

  usedBy(query: Query): Record<string, string> {
    const names = this.values.size === 0 ? [] : parametersOf(query);
    return Object.fromEntries([...this.values].filter(([name]) => names.includes(name)));
  }
}
