import { figure, markdownTable } from "../support/markdown.js";
import type { Results } from "./measure.js";
import type { Measurement } from "./workload.js";

// Below this, a peer's time is mostly its fixed overhead.
const LEAST_COUNTED_MS = 20;

const fasterPeer = ({ duckdb, kuzu }: Results) => Math.min(duckdb?.ms ?? Number.NaN, kuzu?.ms ?? Number.NaN);
const gain = (results: Results) => fasterPeer(results) / (results.jaguar?.ms ?? Number.NaN);
const isCounted = (results: Results) => fasterPeer(results) >= LEAST_COUNTED_MS;
const geometricMean = (values: number[]) =>
  Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);

function time(measurement?: Measurement): string {
  if (!measurement) return "";
  return measurement.failure ? "failed" : measurement.count === undefined ? "capped" : figure(measurement.ms);
}

export function peerTable(all: readonly Results[]): string {
  const rows = all.map((results) => {
    const { workload, jaguar, single, duckdb, kuzu } = results;
    const ratio = Number.isNaN(gain(results))
      ? ""
      : isCounted(results)
        ? figure(gain(results))
        : `(${figure(gain(results))})`;
    const peaks = [jaguar, duckdb, kuzu].map((measurement) =>
      measurement?.peakMiB ? figure(measurement.peakMiB) : "–",
    );
    const first = figure(jaguar?.firstMs ?? Number.NaN);
    return [
      workload.data,
      workload.name,
      time(jaguar),
      first,
      time(single),
      time(duckdb),
      time(kuzu),
      ratio,
      peaks.join(" / "),
    ];
  });
  return markdownTable(
    ["Data", "Query", "Jaguar", "first run", "`single`", "DuckDB", "Kuzu", "Gain", "Peak MiB"],
    rows,
    2,
  );
}

export function summary(all: readonly Results[]): string {
  const counted = all.filter(isCounted);
  const firstGain = ({ jaguar, duckdb, kuzu }: Results) =>
    Math.min(duckdb?.firstMs ?? Number.NaN, kuzu?.firstMs ?? Number.NaN) / (jaguar?.firstMs ?? Number.NaN);
  return (
    `Of ${all.length} cells, ${counted.length} count. Over those, the geometric mean of the gain is ` +
    `**${geometricMean(counted.map(gain)).toFixed(1)}**, and the least gain is ${figure(Math.min(...counted.map(gain)))}. ` +
    `Comparing first runs alone, the mean is ${figure(geometricMean(counted.map(firstGain)))}. ` +
    `Jaguar's highest peak is ${figure(Math.max(...all.map(({ jaguar }) => jaguar?.peakMiB ?? 0)))} MiB.`
  );
}

export function loopsTable(all: readonly Results[]): string {
  const rows = all.flatMap(({ workload, jaguar, loops }) =>
    jaguar && loops ? [[workload.data, workload.name, time(loops), (jaguar.ms / loops.ms).toFixed(2)]] : [],
  );
  return markdownTable(["Data", "Query", "Loops", "Jaguar / loops"], rows, 2);
}
