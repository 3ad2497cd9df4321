import type { Aggregate, Operator, Value } from "#hypergraph";
import { type Expression, excerpt, type FunctionName, InputError, isOrdering, MIRRORED } from "#hypergraph";
import { asText, castAs, compare, isLiteral, isNumber, numberIn } from "./columns.js";
import { constant } from "./constants.js";
import { type Column, type Dialect, type Field, type Literal, signOf, type Wording } from "./dialect.js";
import { kindOfCall, kindOfCast } from "./kinds.js";

// A type's name is the one part of an expression that can be neither quoted nor sent as a value.
const TYPE_NAME = /^[a-z_][\w ]*(?:\(\d+(?:, ?\d+)?\))?(?: with(?:out)? time zone)?$/i;
const MAY_BE_NUMBER = /^\s*[+-]?(?:\.?\d|nan|inf)/i;
const INFIX = ["+", "-", "*", "/", "%", "||"];
const OF_TEXT = ["lower", "upper", "length", "substring"];
const NAMED = [...OF_TEXT, "coalesce", "nullif", "abs", "round", "floor", "ceil"];

export const NULL: Literal = { sql: "NULL", text: null, kind: "other", type: "", nullable: true };
const isNull = (field: Field) => isLiteral(field) && field.text === null;

/** Writes expressions in an engine's own SQL, so that its types, casts, collations and time zone decide. */
export class VerbatimWriter<Input, Words extends Wording = Wording> {
  constructor(
    protected readonly dialect: Words,
    /** Gives the field for an input, and for any other part that is computed already. */
    private readonly fieldOf: (part: Expression<Input>) => Field | undefined,
  ) {}

  /** A value that stands alone, and so needs a type. */
  value(expression: Expression<Input>): Field {
    const field = this.write(expression);
    if (!isLiteral(field)) return field;
    return castAs(this.dialect, field, this.dialect.types[field.text === null ? "bigint" : "text"]);
  }

  test(expression: Expression<Input>): string {
    return this.truthOf(this.write(expression)).sql;
  }

  write(expression: Expression<Input>): Field {
    const known = this.fieldOf(expression);
    if (known) return known;
    if (expression.kind === "constant") return this.constant(expression.value);
    if (expression.kind === "input" || expression.kind === "aggregate") {
      throw new InputError(`an ${expression.kind} stands where a database cannot compute it`);
    }
    const operands = expression.operands.map((operand) => this.write(operand));
    if (expression.kind === "call") return this.call(expression.name, operands);
    const { type } = expression;
    if (!TYPE_NAME.test(type)) throw new InputError(`${excerpt(type)} is no name of a type`);
    const sumsToDecimal =
      /^(?:bigint|int8)$/i.test(type) && this.dialect.columnOf(this.dialect.types.bigint).sumsToDecimal;
    return { ...computed(this.dialect.castTo(operands[0] ?? NULL, type), kindOfCast(type)), sumsToDecimal };
  }

  private constant(value: Value): Field | Literal {
    if (value === null) return NULL;
    if (typeof value !== "string") return { ...this.dialect.number(value), isConstant: true };
    return { sql: constant(value), text: value, kind: "other", type: "", nullable: false };
  }

  protected call(name: FunctionName, operands: readonly Field[]): Field {
    const { dialect } = this;
    const [first = NULL, second = NULL, third] = operands;
    const test = (operands: readonly Field[], sql: string) => computed(dialect.call(name, operands) ?? sql, "boolean");
    if (name in MIRRORED) return test(operands, `(${this.comparison(first, name as Operator, second)})`);
    switch (name) {
      case "and":
      case "or": {
        const parts = operands.map((operand) => this.truthOf(operand));
        if (parts.length < 2) return parts[0] ?? computed(dialect.truth(name === "and"), "boolean");
        return test(parts, `(${sqlOf(parts).join(` ${name.toUpperCase()} `)})`);
      }
      case "not":
        return computed(`(NOT ${this.truthOf(first).sql})`, "boolean");
      case "is null":
        return computed(isLiteral(first) ? dialect.truth(isNull(first)) : `(${first.sql} IS NULL)`, "boolean");
      case "in":
        return this.among(first, operands.slice(1));
      case "like": {
        const text = this.textOf(first);
        return test(operands.with(0, text), `(${text.sql} LIKE ${second.sql}${third ? ` ESCAPE ${third.sql}` : ""})`);
      }
      case "case":
        return this.choice(operands);
      case "extract":
      case "date_trunc":
        return this.ofField(name, first, second);
      case "mean":
        return this.mean(first, second);
      default:
        return this.calculation(name, operands);
    }
  }

  /** The field is a keyword, so it cannot be sent as a value. */
  private ofField(name: "extract" | "date_trunc", field: Field, given: Field): Field {
    const word = isLiteral(field) ? (field.text ?? "") : "";
    if (!/^[a-z_]+$/.test(word)) throw new InputError(`${name} takes the name of a field or a unit, as a constant`);
    if (isNull(given)) return NULL;
    const value = isLiteral(given) ? computed(this.dialect.castTo(given, "timestamp"), "timestamp") : given;
    const standard =
      name === "extract" ? `EXTRACT(${word.toUpperCase()} FROM ${value.sql})` : `date_trunc('${word}', ${value.sql})`;
    return resultOf(name, [value], this.dialect.call(name, [field, value]) ?? standard);
  }

  /** An engine whose integers divide as integers has an exact average for exact numbers. */
  private mean(sum: Field, count: Field): Field {
    const { dialect } = this;
    if (isNull(sum)) return NULL;
    const own = dialect.call("mean", [sum, count]);
    if (own) return computed(own, "other");
    if (dialect.dividesIntegers) {
      return computed(
        `(${sum.sql} / ${dialect.cast(count, dialect.types.wide)})`,
        sum.kind === "integer" ? "decimal" : sum.kind,
      );
    }
    return this.calculation("/", [computed(dialect.castTo(sum, "double precision"), "float"), count]);
  }

  protected comparison(one: Field, operator: Operator, other: Field): string {
    const [left, right] = sqlOf(this.dialect.aligned([one, other]));
    return `${left} ${signOf(operator)} ${right}`;
  }

  protected among(value: Field, members: readonly Field[]): Field {
    if (members.length === 0) return this.call("or", []);
    const operands = this.dialect.aligned([value, ...members]);
    const [left, ...list] = sqlOf(operands);
    return computed(this.dialect.call("in", operands) ?? `(${left} IN (${list.join(", ")}))`, "boolean");
  }

  /** The subject of LIKE or of a function of text. */
  protected textOf(field: Field): Field {
    return field;
  }

  private choice(operands: readonly Field[]): Field {
    const isTest = (at: number) => at % 2 === 0 && at < operands.length - 1;
    const tests = operands.filter((_, at) => isTest(at)).map((test) => this.truthOf(test).sql);
    const results = this.dialect.aligned(operands.filter((_, at) => !isTest(at)));
    if (tests.length === 0 || results.every(isNull)) return results[0] ?? NULL;
    const branches = tests.map((test, at) => `WHEN ${test} THEN ${results[at]?.sql}`);
    return resultOf("case", results, `CASE ${branches.join(" ")} ELSE ${(results[tests.length] ?? NULL).sql} END`);
  }

  private calculation(name: FunctionName, given: readonly Field[]): Field {
    const { dialect } = this;
    const isTolerant = name === "coalesce" || name === "nullif";
    if (isTolerant ? given.every(isNull) : given.some(isNull)) return NULL;
    const [subject = NULL] = given;
    const isOfText = OF_TEXT.includes(name) && isLiteral(subject);
    const operands =
      isTolerant || INFIX.includes(name)
        ? dialect.aligned(given)
        : isOfText
          ? given.with(0, this.textOf(subject))
          : given;
    const parts = sqlOf(operands);
    const result = resultOf(
      name,
      name === "round" ? [subject] : operands,
      dialect.call(name, operands) ?? standardCall(name, parts),
    );
    const isFloatDivision = name === "/" && result.kind === "integer" && !dialect.dividesIntegers;
    return isFloatDivision ? { ...result, kind: "float" } : result;
  }

  private truthOf(field: Field): Field {
    return isNull(field) ? computed(this.dialect.truth(null), "boolean") : field;
  }
}

/** For fields whose types are known. It also says how two types meet, where an engine would refuse them. */
export class ExpressionWriter<Input> extends VerbatimWriter<Input, Dialect> {
  static over(dialect: Dialect, fieldAt: (input: number) => Field): ExpressionWriter<number> {
    return new ExpressionWriter<number>(dialect, (part) => (part.kind === "input" ? fieldAt(part.input) : undefined));
  }

  protected override comparison(one: Field, operator: Operator, other: Field): string {
    const { dialect } = this;
    if (isNull(one) || isNull(other)) return dialect.truth(null);
    const [left, right] = [this.beside(one, other), this.beside(other, one)];
    const [text, typed] = left.kind === "text" ? [left, right] : [right, left];
    // Text that spells no number is neither below a number constant nor above it.
    if (text.kind === "text" && typed.isConstant && isOrdering(operator)) {
      return `${numberIn(dialect, left)} ${operator} ${numberIn(dialect, right)}`;
    }
    const isCast = text.kind === "text" && typed.kind !== "text" && typed.type !== "" && !isOrdering(operator);
    if (!isCast || !dialect.implicitCast || dialect.isForRule) return compare(dialect, left, operator, right);
    // Text that is no value of the type equals none of them.
    const test = `${dialect.implicitCast(text.sql, typed.type)} ${signOf(operator)} ${typed.sql}`;
    return `coalesce(${test}, ${compare(dialect, left, operator, right)})`;
  }

  /** Text that is plainly no number stays text beside one, where an engine would fail on it. */
  private beside(field: Field, other: Field): Field {
    if (!isLiteral(field) || field.text === null || !isNumber(other) || MAY_BE_NUMBER.test(field.text)) return field;
    const truth = ["false", "true"].indexOf(field.text);
    return truth < 0 ? castAs(this.dialect, field, this.dialect.types.text) : this.dialect.number(truth);
  }

  /** Members that suit the value go in one list, which an engine can hash. The others are compared one by one. */
  protected override among(value: Field, members: readonly Field[]): Field {
    const { dialect } = this;
    const suits = (member: Field) =>
      isLiteral(member)
        ? !isNull(member) && (value.kind === "text" || value.type !== "") && !isNumber(value)
        : member.kind === "integer" && value.kind === "integer" && !member.nullable;
    // A rule's number finds the text that it prints as, and so does SQL's in an engine that would refuse it.
    const isSpelled = value.kind === "text" && (dialect.isForRule || !dialect.implicitCast);
    const isListed = (member: Field) => !isLiteral(value) && (suits(member) || (isSpelled && isNumber(member)));
    const listed = members
      .filter(isListed)
      .map((member) => (isSpelled && isNumber(member) ? asText(dialect, member) : member));
    const tests = members.filter((member) => !isListed(member)).map((member) => this.call("=", [value, member]));
    return this.call("or", listed.length === 0 ? tests : [super.among(value, listed), ...tests]);
  }

  protected override textOf(field: Field): Field {
    return field.kind === "text" ? field : asText(this.dialect, field);
  }
}

/** An aggregate of an operand that is computed already. Without one, it is COUNT(*). */
export function aggregateOf(dialect: Dialect, { name, distinct }: Aggregate<unknown>, operand?: Field): Field {
  if (!operand) return { ...computed("count(*)", "integer"), nullable: false };
  const sql = dialect.aggregate(name, operand, distinct ?? false);
  if (name === "count") return { ...computed(sql, "integer"), nullable: false };
  if (name === "min" || name === "max") return { ...operand, sql, nullable: true };
  if (name === "avg" || !isNumber(operand)) return computed(sql, "other");
  const kind = operand.kind === "integer" && operand.sumsToDecimal ? "decimal" : operand.kind;
  return { ...computed(sql, kind), isWidened: true };
}

function standardCall(name: FunctionName, parts: readonly string[]): string {
  if (INFIX.includes(name)) return parts.length === 1 ? `(${name} ${parts[0]})` : `(${parts.join(` ${name} `)})`;
  if (["year", "month", "day"].includes(name)) return `EXTRACT(${name.toUpperCase()} FROM ${parts[0]})`;
  if (name === "seconds") return `(${parts[0]} * INTERVAL '1 second')`;
  if (NAMED.includes(name)) return `${name}(${parts.join(", ")})`;
  throw new InputError(`a database cannot compute the function ${excerpt(name)}`);
}

function resultOf(name: FunctionName, operands: readonly Field[], sql: string): Field {
  const sumsToDecimal = operands.some((operand) => operand.sumsToDecimal);
  const isWidened = operands.some((operand) => operand.isWidened);
  const collation = operands.find((operand) => operand.collation)?.collation;
  const isDays = name === "-" && operands.every(({ kind }) => kind === "date");
  return { ...computed(sql, kindOfCall(name, operands)), sumsToDecimal, isWidened, collation, isDays };
}

export const computed = (sql: string, kind: Column["kind"]): Field => ({ sql, kind, type: "", nullable: true });
const sqlOf = (fields: readonly Field[]) => fields.map(({ sql }) => sql);
