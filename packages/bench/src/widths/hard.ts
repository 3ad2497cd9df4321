import { figure, markdownTable } from "../support/markdown.js";
import { measure, readData, shown } from "./measure.js";

interface Open {
  readonly name: string;
  readonly query: string;
  readonly lower: number;
  readonly upper: number;
}

interface Other {
  readonly name: string;
  readonly query: string;
  readonly emb: string;
  readonly "omega-subw"?: Readonly<Record<string, string>>;
}

/** The listed intervals have four decimals. */
const ROUNDING = 1e-4;

/** subw of queries for which only an interval is listed. Each result is certified, and must meet that interval. */
export async function openQueries(only: RegExp, timeout: number): Promise<string> {
  const rows = [];
  for (const { name, query: text, lower, upper } of JSON.parse(readData("widths-open.json")) as Open[]) {
    if (!only.test(name)) continue;
    const { subw, ms, msChecking, bytes, peakMiB } = await measure("certified", { text, timeout });
    if (subw.lower > upper + ROUNDING || (subw.upper ?? Infinity) < lower - ROUNDING) {
      throw new Error(`${name}: Jaguar gave ${shown(subw)}, outside ${lower} to ${upper}`);
    }
    rows.push([name, shown(subw), figure(ms - msChecking), figure(msChecking), figure(bytes / 1024), figure(peakMiB)]);
  }
  return markdownTable(["Query", "subw", "Search, ms", "Check, ms", "Certificate, KiB", "Peak MiB"], rows);
}

/** Every value must equal the listed one. */
export async function otherWidths(only: RegExp, timeout: number): Promise<string> {
  const rows = [];
  for (const { name, query: text, emb, "omega-subw": byOmega = {} } of JSON.parse(
    readData("widths-other.json"),
  ) as Other[]) {
    if (!only.test(name)) continue;
    const msFor = async (width: "emb" | "omega-subw", listed: string, omega?: string) => {
      const { widths, ms } = await measure("widths", { text, only: [width], timeout, omega });
      if (widths[width]?.exact !== listed)
        throw new Error(`${name}: ${width} is ${JSON.stringify(widths[width])}, not ${listed}`);
      return ms;
    };
    const times = [];
    for (const [omega, listed] of Object.entries(byOmega)) times.push(await msFor("omega-subw", listed, omega));
    const omegaCells = times.length > 0 ? [byOmega["2"] ?? "", figure(Math.max(...times))] : ["", ""];
    rows.push([name, emb, figure(await msFor("emb", emb)), ...omegaCells]);
  }
  return markdownTable(["Query", "emb", "ms", "omega-subw at 2", "Longest ms at any listed ω"], rows);
}
