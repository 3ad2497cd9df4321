// mathjs has a parser for such products, but loading it took a fifth of a small command's time.
import { InputError, type Place } from "../base/errors.js";
import { type Fraction, fraction } from "../base/fraction.js";
import type { Bound } from "../query/query.js";
import type { Tokens } from "./tokens.js";

/** `factor · N^exponent`. `exact` is the factor as a fraction, while it has one: only that may be an exponent. */
interface Monomial {
  readonly factor: number;
  readonly exact?: Fraction;
  readonly exponent: Fraction;
}

const MOST_TOKENS = 60;
const MOST_CHARACTERS = 200;
const LARGEST_EXPONENT = 1000;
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
  const power = Number(exponent);
  if (!Number.isFinite(factor) || power > LARGEST_EXPONENT) throw new InputError("this bound is too large", place);
  if (factor <= 0 || power < 0 || (power === 0 && factor < 1)) {
    throw new InputError("a bound must be at least 1", place);
  }
  return { factor, exponent: exponent.toFraction() };
}

const isNumber = (word = "") => /^\d/.test(word);
const startsFactor = (word = "") => /^[\p{L}_(]/u.test(word);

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
    if (word === "(") return this.enclosed();
    if (!startsFactor(word)) return this.fail();
    if (!this.take(["("])) return this.usable(word === "N" ? { factor: 1, exponent: fraction(1) } : undefined, start);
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
  return { factor: value, exact, exponent: fraction(0) };
}

function combine(operator: string, left: Monomial, right: Monomial): Monomial | undefined {
  const exact = (method: "add" | "sub" | "mul" | "div") => right.exact && left.exact?.[method](right.exact);
  if (operator === "*") {
    return { factor: left.factor * right.factor, exact: exact("mul"), exponent: left.exponent.add(right.exponent) };
  }
  if (operator === "/" && right.factor !== 0) {
    return { factor: left.factor / right.factor, exact: exact("div"), exponent: left.exponent.sub(right.exponent) };
  }
  if (operator === "^" && right.exact) {
    return { factor: left.factor ** right.factor, exponent: left.exponent.mul(right.exact) };
  }
  const sum = operator === "+" ? exact("add") : operator === "-" ? exact("sub") : undefined;
  return sum && { factor: Number(sum), exact: sum, exponent: left.exponent };
}
