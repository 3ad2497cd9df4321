/** The digits after the point. */
export const scaleOfTime = (time: string): number => time.split(".")[1]?.length ?? 0;

export function unitsOfTime(time: string, scale: number): number {
  const [hours, minutes, seconds, fraction = ""] = time.split(/[:.]/);
  const whole = 3600 * Number(hours) + 60 * Number(minutes) + Number(seconds);
  return whole * 10 ** scale + Number(fraction.padEnd(scale, "0"));
}

export function timeOfUnits(units: number, scale: number): string {
  const fraction = units % 10 ** scale;
  const seconds = (units - fraction) / 10 ** scale;
  const pad = (number: number, digits = 2) => String(Math.floor(number)).padStart(digits, "0");
  const rest = fraction === 0 ? "" : `.${pad(fraction, scale).replace(/0+$/, "")}`;
  return `${pad(seconds / 3600)}:${pad((seconds / 60) % 60)}:${pad(seconds % 60)}${rest}`;
}
