// Columns that a query joins become one variable, which has one type and one spelling for each value. Mostly it does not
// matter whose. Where it could, the columns are read as the type in which the engine compares them, or the data is asked,
// or the query is refused.

import type { Column, Dialect } from "#dialects";
import { commonColumn, isNumber, isTime } from "#dialects";
import { excerpt, InputError } from "#hypergraph";
import type { Binding, BoundBody } from "./bindings.js";
import type { UserField, UserTable } from "./catalog.js";
import type { Matches } from "./matches.js";
import type { Way } from "./usage.js";

type BindingPair = readonly [Binding, Binding];
type Uses = (...ways: readonly Way[]) => boolean;

/** One variable of one body. */
interface Variable {
  readonly joined: readonly Binding[];
  /** Its columns in the body around a negation. */
  readonly outer: readonly Binding[];
  /** The columns of the variables that it is compared with. */
  readonly partners: readonly Binding[];
  readonly uses: Uses;
}

const BY_A_CAST = "join on a cast of one to the other's type";

export class UnlikeColumns {
  private readonly conversions = new Map<string, Column>();

  constructor(
    private readonly dialect: Dialect,
    private readonly matches: Matches,
    private readonly bodies: readonly BoundBody[],
  ) {}

  /** The type to read a column as, if it is not its own. */
  conversionOf(table: UserTable, field: UserField): Column | undefined {
    return this.conversions.get(nameOf({ table, field }));
  }

  async check(): Promise<void> {
    const variables = this.bodies.flatMap((body) => this.variablesIn(body));
    if (this.dialect.isForRule) {
      for (const { joined } of variables) await this.checkRule(joined);
      return;
    }
    const asText = variables.filter(isOnlyText).flatMap(({ joined }) => joined);
    for (const variable of variables) {
      await this.checkJoin(variable);
      for (const one of variable.joined) {
        const text = { ...this.dialect.columnOf(this.dialect.types.text), collation: one.field.collation && "C" };
        if (!(asText.includes(one) && this.convert([one], text, asText))) await this.checkLoose(one, variable);
        for (const other of variable.outer) await this.checkNegation([other, one]);
      }
    }
  }

  private variablesIn(body: BoundBody): Variable[] {
    const bindingsOf = (name: string, among = body.bindings) => among.filter(({ variable }) => variable === name);
    return [...new Set(body.bindings.map(({ variable }) => variable))].map((name) => {
      const [joined, outer] = [bindingsOf(name), bindingsOf(name, body.outer)];
      const isShared = outer.length > 0 || this.bodies.some((inner) => joined.some((one) => inner.outer.includes(one)));
      const isCounted = body.usage.has(name, "counted") && joined.some(({ field }) => field.collation);
      const implied: Way[] = isCounted && this.dialect.countsSpellings ? ["shown", "spelled"] : [];
      if (isShared) implied.push("compared");
      const uses: Uses = (...ways) => body.usage.has(name, ...ways) || ways.some((way) => implied.includes(way));
      return { joined, outer, uses, partners: body.usage.partnersOf(name).flatMap((other) => bindingsOf(other)) };
    });
  }

  private async checkJoin({ joined, uses }: Variable): Promise<void> {
    const { dialect } = this;
    const pairs = pairsOf(joined);
    const unlike = pairs.filter(([one, other]) => !isAlike(one.field, other.field));
    for (const [one, other] of pairs) await this.checkComparable([one, other], one.atom.exists || other.atom.exists);
    for (const pair of unlike) await this.checkMeaning(pair, uses);

    const doubtful = unlike.filter((pair) => uses("spelled") || !isExact(pair));
    const isByTime = joined.every(({ field }) => isTime(field));
    const hasZones = new Set(joined.flatMap(({ field }) => (field.kind === "timestamp" ? field.type : []))).size > 1;
    const isRead = isByTime
      ? uses("shown") || (hasZones && uses("dated"))
      : uses("shown") || (doubtful.length > 0 && uses("grouped", "compared", "ordered", "dated"));
    if (isRead) {
      const spelt = pairs.filter((pair) => doubtful.includes(pair) || pair.some((one) => isLoose(one, uses)));
      for (const pair of spelt) await this.checkSpellings(pair, uses("spelled"));
    } else {
      if (doubtful.length === 0 || (isByTime && dialect.joinsPairs)) return;
      // Where clocks go forward, two local times are one instant, and yet two groups.
      if (!(hasZones && uses("grouped")) && this.convertJoined(joined)) return;
      // Two columns need no common type as long as each value has one match. Among more, equality must be transitive too.
      const isPairwise = (joined.length === 2 || isByTime) && !dialect.joinsPairs;
      for (const pair of doubtful) {
        if (!isPairwise || (await this.matches.isManyToOne(...pair))) await this.checkSpellings(pair, false);
      }
    }
    for (const pair of doubtful) await this.checkMerged(pair);
  }

  /** A projection keeps one of a value's spellings. That shows if the query tells them apart, even without a join. */
  private async checkLoose(one: Binding, { joined, uses, partners }: Variable): Promise<void> {
    if (!isLoose(one, uses)) return;
    const [isAlone, { collation }] = [joined.length === 1, one.field];
    // A collation also holds for what is computed from its text.
    const isToldApart = collation ? uses("counted") && this.dialect.countsSpellings : uses("spelled");
    const isShownApart = isAlone && isToldApart && (uses("early", "merged") || partners.length > 0);
    const isMetApart = partners.some(({ field }) => !isAlike(field, one.field) || (isAlone && uses("shown")));
    if (isShownApart || (isMetApart && one.field.isLoose)) await this.checkSpellings([one, one], uses("spelled"));
  }

  /** A rule goes by values, so it can show whichever spelling it meets. */
  private async checkRule(joined: readonly Binding[]): Promise<void> {
    const doubtful = pairsOf(joined).filter((pair) => !isAlike(pair[0].field, pair[1].field) && !isExact(pair));
    const areAll = (is: (column: Column) => boolean) => (pair: readonly Binding[]) =>
      pair.every(({ field }) => is(field));
    const isText = ({ kind }: Column) => kind === "text";
    if (doubtful.length === 0 || (areAll(isText)(joined) && this.convertJoined(joined))) return;
    for (const pair of doubtful.filter((pair) => areAll(isNumber)(pair) || areAll(isText)(pair))) {
      await this.checkSpellings(pair, false);
    }
  }

  /** The outer value stays as it is, so only the test itself must be the engine's. */
  private async checkNegation(pair: BindingPair): Promise<void> {
    await this.checkComparable(pair, true);
    if (isAlike(pair[0].field, pair[1].field) || isExact(pair)) return;
    if (this.dialect.joinsPairs && pair.every(({ field }) => isNumber(field))) await this.checkSpellings(pair, false);
    await this.checkMerged(pair);
  }

  /** Where we compare two columns by their text, the engine must do so too. */
  private async checkComparable([one, other]: BindingPair, mayBeIn = false): Promise<void> {
    const { dialect } = this;
    const [a, b] = [one.field.stored ?? one.field, other.field.stored ?? other.field];
    const isByText = one.field.stored || other.field.stored || (dialect.joinsPairs && a.type !== b.type);
    if (isByText && !dialect.comparesByText(a, b) && commonColumn(dialect, [one.field, other.field]).kind === "text") {
      throw new InputError(`${described(one)} cannot be joined with ${described(other)} here; join on casts to text`);
    }
    // DuckDB reads JSON as a number for = and the number as JSON for IN, and a query does not keep which it had.
    if (
      mayBeIn &&
      [a, b].some(({ type }) => type === "JSON") &&
      [a, b].some(({ kind }) => !["other", "text"].includes(kind))
    ) {
      throw new InputError(`${described(one)} cannot meet ${described(other)} in a subquery here; ${BY_A_CAST}`);
    }
    if ((a.kind === "text") === (b.kind === "text")) return;
    const [text, typed] = a.kind === "text" ? [one, other] : [other, one];
    const cell = await this.matches.oddSpelling(text, typed);
    if (cell === undefined) return;
    throw new InputError(
      `${text.label} is text, and ${typed.label} is not; to join a cell such as ${excerpt(cell)} by its value, write CAST(… AS ${typed.field.type}) in the join`,
    );
  }

  /** Equal values of two types may still sort, divide or add up differently. */
  private async checkMeaning(pair: BindingPair, uses: Uses): Promise<void> {
    const { dialect } = this;
    const [one, other] = pair[1].field.kind === "integer" ? [pair[1], pair[0]] : pair;
    const [a, b] = [one.field, other.field];
    const refusal = (done: string, cause: string) =>
      new InputError(`${one.label} is joined with ${other.label} and then ${done}, but ${cause}; ${BY_A_CAST}`);
    if (isTime(a) && isTime(b)) return;
    if (!isNumber(a) || !isNumber(b)) {
      const sortsAlike =
        a.kind === "text" && b.kind === "text" && a.collation === b.collation && !a.isLoose === !b.isLoose;
      const isEqualityAlike = a.kind === "text" && b.kind === "text" && !a.isLoose && !b.isLoose;
      if (sortsAlike || !(uses("ordered") || (!isEqualityAlike && uses("tested")))) return;
      throw refusal("compared or sorted", `${typeOf(a)} and ${typeOf(b)} have different orders`);
    }
    if (uses("divided")) {
      if (dialect.dividesIntegers && a.kind === "integer" && b.kind !== "integer") {
        throw refusal("divided", "only the first is an integer");
      }
      const cutsDecimals = dialect.joinsPairs && commonColumn(dialect, [a, b]).kind === "decimal";
      if (a.isSingle || b.isSingle || cutsDecimals || (uses("summed") && !a.sumsToDecimal !== !b.sumsToDecimal)) {
        throw refusal("divided", `${a.type} and ${b.type} divide differently`);
      }
    }
    const hasFloat = a.kind === "float" || b.kind === "float";
    const cell = hasFloat && uses("computed") ? await this.matches.inexactNumber(one, other) : undefined;
    if (cell) throw refusal("computed with", `${a.type} and ${b.type} round a number such as ${cell} differently`);
  }

  private async checkSpellings([one, other]: BindingPair, byText: boolean): Promise<void> {
    const found = await this.matches.twoSpellings(one, other, byText);
    if (!found) return;
    const [first, second] = found.map((text) => `"${excerpt(text)}"`);
    throw new InputError(
      one === other
        ? `${described(one)} holds ${first} and ${second}, which are equal and would become one here; read it through a view that casts it to text`
        : `${described(one)} is joined with ${described(other)}, where ${first} equals ${second}, and one would stand in for the other; join on an expression, such as CAST(…) or lower(…)`,
    );
  }

  /** A loose column's spellings are merged, although a finer comparison would tell them apart. */
  private async checkMerged(pair: BindingPair): Promise<void> {
    if (this.dialect.comparedAs(pair.map(({ field }) => field))?.isLoose) return;
    for (const one of pair) if (one.field.isLoose) await this.checkSpellings([one, one], false);
  }

  /** Has the columns read as the type that they are compared in, if it can. */
  private convertJoined(joined: readonly Binding[]): boolean {
    const column = this.dialect.comparedAs(joined.map(({ field }) => field));
    if (!column) return false;
    const changed = joined.filter(({ field }) => !isAlike(field, column));
    // Two that are equated with each other meet in their own type.
    if (pairsOf(changed).some(([one, other]) => one.equalities.some((at) => other.equalities.includes(at))))
      return false;
    // DuckDB takes NOCASE and nocase for two collations, so all are given the one.
    return this.convert(column.collation ? joined : changed, column, joined);
  }

  /** Gives false, and does nothing, if the query also needs one of these columns outside `within`. */
  private convert(changed: readonly Binding[], column: Column, within: readonly Binding[]): boolean {
    const names = changed.map(nameOf);
    const all = this.bodies.flatMap(({ bindings }) => bindings);
    if (all.some((binding) => names.includes(nameOf(binding)) && !within.includes(binding))) return false;
    for (const name of names) this.conversions.set(name, column);
    return true;
  }
}

const pairsOf = (all: readonly Binding[]) =>
  all.flatMap((one, at) => all.slice(at + 1).map((other): BindingPair => [one, other]));
const nameOf = ({ table, field }: Pick<Binding, "table" | "field">) => `${table.sql} ${field.name}`;
const typeOf = ({ type, collation }: Column) => (collation ? `${type} COLLATE ${collation}` : type);
const described = ({ label, field }: Binding) => `${label} (${excerpt(typeOf(field.stored ?? field))})`;
const isAlike = (one: Column, other: Column) => typeOf(one) === typeOf(other);

/** Whether two values are equal only if they print alike, whatever the data. */
function isExact(pair: BindingPair): boolean {
  const fields = pair.map(({ field }) => field);
  if (fields.some(({ kind }) => kind === "text")) return fields.every(({ isLoose, isPadded }) => !isLoose && !isPadded);
  return fields.every(
    ({ kind, type }) => (kind === "integer" || kind === "decimal") && !/HUGE|Int(?:128|256)/.test(type),
  );
}

/** A decimal without a scale keeps the zeros at its end, which its text shows. */
function isLoose({ field }: Binding, uses: Uses): boolean {
  return field.isLoose || (uses("spelled") && field.kind === "decimal" && !field.type.includes("("));
}

/** Whether a loose column is only wanted for its text. Read as plain text, it then keeps every spelling. */
function isOnlyText({ joined: [one, other], uses }: Variable): boolean {
  if (!one?.field.isLoose || other || !uses("shown") || uses("grouped", "compared", "ordered", "tested")) return false;
  return one.field.kind === "text" ? !(one.field.collation && uses("spelled")) : !uses("computed", "dated");
}
