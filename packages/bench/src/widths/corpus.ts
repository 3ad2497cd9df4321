import type { Width } from "#hypergraph";
import { figure, markdownTable } from "../support/markdown.js";
import { measure, readData, shown } from "./measure.js";

const NAMES = ["ghw", "fhw", "tw"] as const;
const WITH_SUBW = ["sparql", "job", "tpch", "lubm", "sqlshare"];
/** fhw is published to three decimals. */
const ROUNDING = 6e-4;

interface CorpusOutcome {
  readonly file: string;
  readonly folder: string;
  readonly widths: readonly { readonly name: string; readonly width: Width }[];
  readonly ms: number;
  readonly peakMiB: number;
}

const openIn = ({ widths }: CorpusOutcome) => widths.filter(({ width }) => width.exact === null);

function filesMatching(only: RegExp) {
  const lines = readData("hypergraphs/widths.csv").trim().split(/\r?\n/).slice(1);
  return lines.flatMap((line) => {
    const [file = "", , , hw = "", ...values] = line.split(",");
    const published = NAMES.flatMap((name, at) => (values[at] ? [{ name, value: Number(values[at]) }] : []));
    const isCyclic = [hw, values[0], values[1]].some((value) => Number(value) > 1);
    return only.test(file) ? [{ file, folder: file.split("/")[0] ?? "", published, isCyclic }] : [];
  });
}

/** The published widths of a file share one time limit. */
export async function corpus(only: RegExp, timeout: number): Promise<string> {
  const outcomes: CorpusOutcome[] = [];
  for (const { file, folder, published } of filesMatching(only)) {
    const names = published.length > 0 ? published.map(({ name }) => name) : NAMES;
    const { widths, ...cost } = await measure("widths", {
      text: readData(`hypergraphs/${file}`),
      only: names,
      timeout,
    });
    for (const { name, value } of published) {
      const { lower = Infinity, upper } = widths[name] ?? {};
      if (lower > value + ROUNDING || (upper ?? Infinity) < value - ROUNDING) {
        throw new Error(`${file}: ${name} is ${JSON.stringify(widths[name])}, but ${value} is published`);
      }
    }
    outcomes.push({ file, folder, widths: Object.entries(widths).map(([name, width]) => ({ name, width })), ...cost });
  }
  return `Every value equals the published one, and every interval holds it.\n\n${tablesOf(outcomes, timeout)}`;
}

/** No subw is published, so each is certified, and must be at most the published fhw. */
export async function cyclicQueries(only: RegExp, timeout: number): Promise<string> {
  const outcomes: CorpusOutcome[] = [];
  for (const { file, folder, published, isCyclic } of filesMatching(only)) {
    if (!isCyclic || !WITH_SUBW.includes(folder)) continue;
    const { subw, ms, peakMiB } = await measure("certified", { text: readData(`hypergraphs/${file}`), timeout });
    if (published.some(({ name, value }) => name === "fhw" && subw.lower > value + ROUNDING)) {
      throw new Error(`${file}: subw is ${shown(subw)}, above the published fhw`);
    }
    outcomes.push({ file, folder, widths: [{ name: "subw", width: subw }], ms, peakMiB });
  }
  return `Times include checking the certificate.\n\n${tablesOf(outcomes, timeout)}`;
}

function tablesOf(outcomes: readonly CorpusOutcome[], timeout: number): string {
  const open = outcomes.flatMap((outcome) => {
    const left = openIn(outcome).map(({ name, width }) => `${name} ${shown(width)}`);
    return left.length > 0 ? [[outcome.file, left.join("; ")]] : [];
  });
  const leftOpen = open.length > 0 ? [`Left open after ${timeout} s.`, markdownTable(["File", "Intervals"], open)] : [];
  return [byFolder(outcomes), ...leftOpen].join("\n\n");
}

function byFolder(outcomes: readonly CorpusOutcome[]): string {
  const rows = [...new Set(outcomes.map(({ folder }) => folder)), "all"].map((folder) => {
    const some = outcomes.filter((outcome) => folder === "all" || outcome.folder === folder);
    const times = some.map(({ ms }) => ms).sort((a, b) => a - b);
    const costs = [times[times.length >> 1], times.at(-1), Math.max(0, ...some.map(({ peakMiB }) => peakMiB))];
    const exact = some.filter((outcome) => openIn(outcome).length === 0);
    return [folder, some.length, exact.length, ...costs.map((cost = 0) => figure(cost))];
  });
  return markdownTable(["Folder", "Files", "Exact", "Median ms", "Longest ms", "Peak MiB"], rows);
}
