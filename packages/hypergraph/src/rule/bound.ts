// mathjs has a parser for such products, but loading it took a fifth of a small command's time.
import { InputError, type Place } from "../base/errors.js";
import { type Fraction, fraction } from "../base/fraction.js";
import { faultOfBound } from "../query/exponent.js";
import type { Bound } from "../query/query.js";
import type { Tokens } from "./tokens.js";

/** A fraction plus multiples of parameters: each coefficient by its parameter's name, and the fraction by "". None is 0. */
type Linear = ReadonlyMap<string, Fraction>;

/**
 * `factor · N^exponent`. `exact` is the factor in fractions, while it has that form: only then may it be an exponent.
 * A factor with a parameter is NaN.
 */
interface Monomial {
  readonly factor: number;
  readonly exact?: Linear;
  readonly exponent: Linear;
}

const MOST_TOKENS = 60;
const MOST_CHARACTERS = 200;
const HOW = "write a number, inf, or a product such as 2 * N^(1/2)";

/** Reads the bound that ends a statistics line. */
export function readBound(tokens: Tokens): Bound {
  const { place } = tokens.peek();
  const words: string[] = [];
  while (tokens.peek().kind !== "end" && !tokens.sees(".") && tokens.peek().place.line === place.line) {
    const { kind, text } = tokens.next();
    if (kind === "text") throw new InputError(`a bound holds no quoted text; ${HOW}`, place);
    words.push(text);
  }
  if (words.length === 0) tokens.fail("a bound such as N^(1/2)");
  const text = words.join(" ");
  if (text === "inf") return { factor: Number.POSITIVE_INFINITY, exponent: "0" };
  if (words.length > MOST_TOKENS || text.length > MOST_CHARACTERS) {
    throw new InputError(`this bound is too long; ${HOW}`, place);
  }

  const { factor, exponent } = new BoundReader(words, place).read();
  if (Number.isNaN(factor) && words.some(isParameter))
    throw new InputError("in a bound, a parameter stands only in the exponent of N, as in N^$t or N^(1 - $t)", place);
  const slopes = [...exponent].flatMap(([name, slope]) => (name ? [{ name, slope: slope.toFraction() }] : []));
  // An exponent with parameters is judged once they have values.
  const fault = faultOfBound(factor, slopes.length > 0 ? fraction(1) : constantOf(exponent));
  if (fault) throw new InputError(fault, place);
  return { factor, exponent: constantOf(exponent).toFraction(), ...(slopes.length > 0 ? { slopes } : {}) };
}

const isNumber = (word = "") => /^\d/.test(word);
const isParameter = (word = "") => word.startsWith("$");
const startsFactor = (word = "") => /^[\p{L}_($]/u.test(word);

/** Arithmetic with the usual precedence. A product without its sign, as in `2 N`, binds tighter than one with it. */
class BoundReader {
  private at = 0;

  constructor(
    private readonly words: readonly string[],
    private readonly place: Place,
  ) {}

  read(): Monomial {
    const bound = this.sum();
    return this.at === this.words.length ? bound : this.fail();
  }

  private sum(): Monomial {
    return this.chain(["+", "-"], () => this.chain(["*", "/"], () => this.unsignedProduct()));
  }

  private chain(operators: readonly string[], operand: () => Monomial): Monomial {
    const start = this.at;
    let result = operand();
    for (let operator = this.take(operators); operator; operator = this.take(operators)) {
      result = this.usable(combine(operator, result, operand()), start);
    }
    return result;
  }

  private unsignedProduct(): Monomial {
    const { words, at: start } = this;
    let result = this.coefficient();
    while (startsFactor(words[this.at]) || (isNumber(words[this.at]) && !isNumber(words[this.at - 1]))) {
      result = this.usable(combine("*", result, this.coefficient()), start);
    }
    return result;
  }

  /** In `1/2 N`, the fraction is the coefficient. */
  private coefficient(): Monomial {
    const start = this.at;
    const first = this.signed();
    const [slash, denominator, next] = this.words.slice(this.at);
    const isPlain = /^[+-]?[\d.e+-]+$/i.test(this.words.slice(start, this.at).join(""));
    if (!isPlain || slash !== "/" || !isNumber(denominator) || !startsFactor(next)) return first;
    this.at++;
    return this.usable(combine("/", first, this.signed()), start);
  }

  private signed(): Monomial {
    const start = this.at;
    const sign = this.take(["+", "-"]);
    if (sign) return this.usable(combine(sign, constant(0), this.signed()), start);
    const base = this.atom();
    return this.take(["^"]) ? this.usable(combine("^", base, this.signed()), start) : base;
  }

  private atom(): Monomial {
    const start = this.at;
    const word = this.words[this.at++];
    if (isNumber(word)) return constant(Number(word));
    if (word && isParameter(word))
      return { factor: Number.NaN, exact: linear(fraction(1), word.slice(1)), exponent: ZERO };
    if (word === "(") return this.enclosed();
    if (!startsFactor(word)) return this.fail();
    if (!this.take(["("]))
      return this.usable(word === "N" ? { factor: 1, exponent: linear(fraction(1)) } : undefined, start);
    const operand = this.enclosed();
    return this.usable(word === "sqrt" ? combine("^", operand, constant(0.5)) : undefined, start);
  }

  private enclosed(): Monomial {
    const inner = this.sum();
    return this.take([")"]) ? inner : this.fail();
  }

  private take(symbols: readonly string[]): string | undefined {
    return symbols.includes(this.words[this.at] ?? "") ? this.words[this.at++] : undefined;
  }

  private usable(result: Monomial | undefined, start: number): Monomial {
    if (result) return result;
    throw new InputError(`cannot use "${this.words.slice(start, this.at).join(" ")}" in a bound; ${HOW}`, this.place);
  }

  private fail(): never {
    throw new InputError(`cannot read the bound "${this.words.join(" ")}"; ${HOW}`, this.place);
  }
}

function constant(value: number): Monomial {
  const [, whole, places = ""] = /^(\d+)(?:\.(\d+))?$/.exec(String(value)) ?? [];
  const exact = whole === undefined ? undefined : fraction(BigInt(whole + places), 10n ** BigInt(places.length));
  return { factor: value, exact: exact && linear(exact), exponent: ZERO };
}

function combine(operator: string, left: Monomial, right: Monomial): Monomial | undefined {
  const [one, other] = [left.exact, right.exact];
  if (operator === "*") {
    const exact = one && other && product(one, other);
    return { factor: left.factor * right.factor, exact, exponent: sum(left.exponent, right.exponent) };
  }
  if (operator === "/" && right.factor !== 0) {
    const exact = one && other && isConstant(other) ? product(one, linear(constantOf(other).inverse())) : undefined;
    return { factor: left.factor / right.factor, exact, exponent: sum(left.exponent, right.exponent, -1) };
  }
  if (operator === "^" && other) {
    const exponent = product(left.exponent, other);
    return exponent && { factor: left.factor === 1 ? 1 : left.factor ** right.factor, exponent };
  }
  if (!one || !other || (operator !== "+" && operator !== "-")) return undefined;
  const exact = sum(one, other, operator === "+" ? 1 : -1);
  return { factor: isConstant(exact) ? Number(constantOf(exact)) : Number.NaN, exact, exponent: left.exponent };
}

const ZERO: Linear = new Map();
const linear = (coefficient: Fraction, name = ""): Linear =>
  coefficient.equals(0) ? ZERO : new Map([[name, coefficient]]);
const constantOf = (form: Linear) => form.get("") ?? fraction(0);
const isConstant = (form: Linear) => [...form.keys()].every((name) => name === "");

function sum(one: Linear, other: Linear, times: Fraction | number = 1): Linear {
  const total = new Map(one);
  for (const [name, coefficient] of other) total.set(name, coefficient.mul(times).add(one.get(name) ?? 0));
  return new Map([...total].filter(([, coefficient]) => !coefficient.equals(0)));
}

/** Undefined where it is not linear. */
function product(one: Linear, other: Linear): Linear | undefined {
  if (isConstant(one)) return sum(ZERO, other, constantOf(one));
  return isConstant(other) ? sum(ZERO, one, constantOf(other)) : undefined;
}
