import type { Width } from "#hypergraph";
import { figure, markdownTable } from "../support/markdown.js";
import { measure, readData, shown } from "./measure.js";

const NAMES = ["ghw", "fhw", "tw"] as const;
const WITH_SUBW = ["sparql", "job", "tpch", "lubm", "sqlshare"];
/** fhw is published to three decimals. */
const ROUNDING = 6e-4;

interface Outcome {
  readonly file: string;
  readonly folder: string;
  readonly widths: readonly { readonly name: string; readonly width: Width }[];
  readonly ms: number;
  readonly peakMiB: number;
}

const openIn = ({ widths }: Outcome) => widths.filter(({ width }) => width.exact === null);

/** The published widths of a file share `classicTimeout`. subw has `timeout`, on the cyclic files of some folders. */
export async function corpus(only: RegExp, timeout: number, classicTimeout: number): Promise<string> {
  const [classic, submodular]: [Outcome[], Outcome[]] = [[], []];
  for (const line of readData("hypergraphs/widths.csv").trim().split(/\r?\n/).slice(1)) {
    const [file = "", , , , ...values] = line.split(",");
    if (!only.test(file)) continue;
    const [text, [folder = ""]] = [readData(`hypergraphs/${file}`), file.split("/")];
    const published = NAMES.flatMap((name, at) => (values[at] ? [{ name, value: Number(values[at]) }] : []));
    const names = published.length > 0 ? published.map(({ name }) => name) : NAMES;
    const { widths, ...cost } = await measure("widths", { text, only: names, timeout: classicTimeout });
    for (const { name, value } of published) {
      const { lower = Infinity, upper } = widths[name] ?? {};
      if (lower > value + ROUNDING || (upper ?? Infinity) < value - ROUNDING) {
        throw new Error(`${file}: ${name} is ${JSON.stringify(widths[name])}, but ${value} is published`);
      }
    }
    classic.push({ file, folder, widths: Object.entries(widths).map(([name, width]) => ({ name, width })), ...cost });

    if (!WITH_SUBW.includes(folder) || (widths.ghw ?? widths.fhw)?.upper === 1) continue;
    const { widths: found, ...rest } = await measure("widths", { text, only: ["subw"], timeout });
    submodular.push({ file, folder, widths: found.subw ? [{ name: "subw", width: found.subw }] : [], ...rest });
  }
  const open = [...classic, ...submodular].flatMap((outcome) => {
    const left = openIn(outcome).map(({ name, width }) => `${name} ${shown(width)}`);
    return left.length > 0 ? [[outcome.file, left.join("; ")]] : [];
  });
  return [
    "ghw, fhw and tw. Every value equals the published one, and every interval holds it.",
    byFolder(classic),
    "subw of the cyclic queries.",
    byFolder(submodular),
    `Left open after ${classicTimeout} s, or for subw ${timeout} s.`,
    markdownTable(["File", "Intervals"], open),
  ].join("\n\n");
}

function byFolder(outcomes: readonly Outcome[]): string {
  const rows = [...new Set(outcomes.map(({ folder }) => folder)), "all"].map((folder) => {
    const some = outcomes.filter((outcome) => folder === "all" || outcome.folder === folder);
    const times = some.map(({ ms }) => ms).sort((a, b) => a - b);
    const costs = [times[times.length >> 1], times.at(-1), Math.max(0, ...some.map(({ peakMiB }) => peakMiB))];
    const exact = some.filter((outcome) => openIn(outcome).length === 0);
    return [folder, some.length, exact.length, ...costs.map((cost = 0) => figure(cost))];
  });
  return markdownTable(["Folder", "Files", "Exact", "Median ms", "Longest ms", "Peak MiB"], rows);
}
