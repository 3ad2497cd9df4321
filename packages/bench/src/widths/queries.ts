import { figure, markdownTable } from "../support/markdown.js";
import { median } from "../support/median.js";
import { measure, readData, shown } from "./measure.js";

interface Listed {
  readonly name: string;
  readonly query: string;
  readonly subw?: string;
  readonly subwAtLeast?: string;
}

const BESIDE_MILP = ["cycle-6", "cycle-7", "cycle-8", "boat", "cube"];
const RUNS = 5;

const listedIn = (file: string): Listed[] => JSON.parse(readData(file));

function numberOf(fraction: string): number {
  const [numerator = 0, denominator = 1] = fraction.split("/").map(Number);
  return numerator / denominator;
}

/** Jaguar's time is the median of some fresh processes, and covers the certificate and its check. */
export async function besideMilp(only: RegExp, cap: number): Promise<string> {
  const rows = [];
  for (const { name, query: text, subw = "" } of listedIn("widths.json")) {
    if (!BESIDE_MILP.includes(name) || !only.test(name)) continue;
    const times = [];
    while (times.length < RUNS) {
      const ours = await measure("certified", { text, timeout: cap });
      if (ours.subw.exact !== subw) throw new Error(`${name}: Jaguar gave ${shown(ours.subw)}, not ${subw}`);
      times.push(ours.ms);
    }
    const ms = median(times);
    const row = [name, subw, figure(ms)];
    for (const givenFhw of [false, true]) {
      const milp = await measure("milp", { text, cap, givenFhw });
      if (milp.subw !== undefined && Math.abs(milp.subw - numberOf(subw)) > 1e-4) {
        throw new Error(`${name}: the MILP gave ${milp.subw}, not ${subw}`);
      }
      const over = milp.subw === undefined ? "over " : "";
      row.push(over + figure(milp.ms), over + figure(milp.ms / ms));
    }
    rows.push(row);
  }
  return markdownTable(
    ["Query", "subw", "Jaguar, certified, ms", "MILP, ms", "Gain", "MILP given fhw, ms", "Gain"],
    rows,
  );
}

export async function frontier(only: RegExp, timeout: number): Promise<string> {
  const rows = [];
  for (const { name, query: text, subw: known, subwAtLeast = "0" } of listedIn("widths-frontier.json")) {
    if (!only.test(name)) continue;
    const { subw, ms, msChecking, bytes, peakMiB } = await measure("certified", { text, timeout });
    const isWrong =
      (subw.upper ?? Infinity) < numberOf(known ?? subwAtLeast) || (known && subw.lower > numberOf(known));
    if (isWrong) throw new Error(`${name}: Jaguar gave ${shown(subw)}, not ${known ?? `at least ${subwAtLeast}`}`);
    rows.push([name, shown(subw), figure(ms - msChecking), figure(msChecking), figure(bytes / 1024), figure(peakMiB)]);
  }
  return markdownTable(["Query", "subw", "Search, ms", "Check, ms", "Certificate, KiB", "Peak MiB"], rows);
}
