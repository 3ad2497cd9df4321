import { isSettled, type Width } from "#hypergraph";

const SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹";
const ROUNDING = 1e-7;

export function powerOfTen(exponent: number): string {
  return `10${String(exponent).replace(/\d/g, (digit) => SUPERSCRIPTS.charAt(Number(digit)))}`;
}

/** A number with thousands apart, or with a power of ten once it is too long to take in. */
export function numberText(number: number): string {
  if (!Number.isFinite(number)) return "∞";
  if (number < 1e12) return number.toLocaleString("en-US", { maximumFractionDigits: number < 100 ? 2 : 0 });
  const [digits, exponent] = number.toExponential(1).split("e");
  return `${digits} × ${powerOfTen(Number(exponent))}`;
}

/** An estimate, which is good for three digits at most. */
export function roughText(number: number): string {
  return numberText(Number(number.toPrecision(3)));
}

export function counted(count: number | bigint, noun: string): string {
  return `${count.toLocaleString("en-US")} ${noun}${Number(count) === 1 ? "" : "s"}`;
}

/** A fraction where the width is proved, and else a decimal or an interval that is rounded outward. */
export function widthText(width: Width): string {
  const { lower, upper, exact } = width;
  if (width.inapplicable !== undefined) return "–";
  if (upper === null) return "∞";
  if (exact !== null) return fractionText(exact);
  if (isSettled(width)) return `≈ ${upper.toFixed(3)}`;
  return `${Math.floor(lower * 100 + ROUNDING) / 100} to ${Math.ceil(upper * 100 - ROUNDING) / 100}`;
}

/** Measured statistics give fractions with a dozen digits, which say less than a decimal. */
export function fractionText(fraction: string): string {
  const [numerator, denominator = "1"] = fraction.split("/");
  return denominator.length > 4 ? `≈ ${(Number(numerator) / Number(denominator)).toFixed(3)}` : fraction;
}

export function setText(names: readonly string[]): string {
  return names.length === 0 ? "∅" : `{${names.join(", ")}}`;
}

/** The size of the fixed-width type in pictures. It lets them be laid out without a browser to measure them. */
export const PICTURE_FONT = { width: 7.8, height: 17 };

export function pixelsOf(text: string): number {
  const cells = [...text].reduce((sum, character) => sum + (character >= "\u2e80" ? 2 : 1), 0);
  return cells * PICTURE_FONT.width;
}

export function shortened(text: string, most: number): string {
  const characters = [...text];
  return characters.length > most ? `${characters.slice(0, most - 1).join("")}…` : text;
}
