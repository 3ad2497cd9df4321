import { figure, markdownTable } from "../support/markdown.js";
import { geometricMean } from "../support/means.js";
import type { Results } from "./measure.js";
import type { Measurement } from "./workload.js";

// Below this, a peer's time is mostly its fixed overhead.
const LEAST_COUNTED_MS = 20;
// Below this, it is not held against Jaguar that a peer is faster.
const LEAST_LOST_MS = 10;
const LONG_MS = 1000;

type Time = "ms" | "firstMs";

const peersOf = ({ duckdb, ladybug }: Results) => [duckdb, ladybug].filter((peer) => peer !== undefined);
const fasterPeer = (results: Results, time: Time = "ms") => Math.min(...peersOf(results).map((peer) => peer[time]));
const gain = (results: Results, time: Time = "ms") =>
  fasterPeer(results, time) / (results.jaguar?.[time] ?? Number.NaN);
const isCounted = (results: Results) => fasterPeer(results) >= LEAST_COUNTED_MS;
/** No peer finished, so the true gain is higher. */
const isBound = (results: Results) => peersOf(results).every(({ cut }) => cut);
const speedUp = ({ jaguar }: Results) => (jaguar?.oneThreadMs ?? Number.NaN) / (jaguar?.ms ?? Number.NaN);
const nameOf = ({ workload }: Results) => `${workload.name} on ${workload.data}`;

const time = (measurement?: Measurement) => (measurement ? (measurement.cut ?? figure(measurement.ms)) : "");

function gainText(results: Results): string {
  if (!Number.isFinite(gain(results))) return "";
  const text = `${isBound(results) ? "over " : ""}${figure(gain(results))}`;
  return isCounted(results) ? text : `(${text})`;
}

/** Columns that would be empty are left out. */
export function peerTable(all: readonly Results[]): string {
  const header = [
    "Data",
    "Query",
    "Jaguar",
    "first run",
    "one thread",
    "`single`",
    "DuckDB",
    "Ladybug",
    "Gain",
    "Peak MiB",
  ];
  const rows = all.map((results) => {
    const { workload, jaguar, single, duckdb, ladybug } = results;
    const own = [jaguar?.firstMs, jaguar?.oneThreadMs].map((ms) => (ms === undefined ? "" : figure(ms)));
    const peaks = [jaguar, ...peersOf(results)].map((one) => (one?.peakMiB ? figure(one.peakMiB) : "–"));
    const others = [single, duckdb, ladybug].map(time);
    return [workload.data, workload.name, time(jaguar), ...own, ...others, gainText(results), peaks.join(" / ")];
  });
  const used = (cells: readonly string[]) => cells.filter((_, at) => at < 2 || rows.some((row) => row[at] !== ""));
  return markdownTable(used(header), rows.map(used), 2);
}

export function summary(all: readonly Results[]): string {
  const counted = all.filter(isCounted);
  const mean = (time: Time) => geometricMean(counted.map((results) => gain(results, time))).toFixed(1);
  const bounds = counted.filter(isBound).length;
  return [
    `Of ${all.length} cells, ${counted.length} count. Over those, the geometric mean of the gain is **${mean("ms")}**,`,
    `and the least gain is ${figure(Math.min(...counted.map((results) => gain(results))))}.`,
    `Comparing first runs alone, the mean is **${mean("firstMs")}**.`,
    ...(bounds > 0 ? [`Both means are lower bounds, since neither peer finished in ${bounds} of the cells.`] : []),
    `Jaguar's highest peak is ${figure(Math.max(...all.map(({ jaguar }) => jaguar?.peakMiB ?? 0)))} MiB.`,
  ].join("\n");
}

export function losses(all: readonly Results[]): string {
  const lost = all.filter((results) => fasterPeer(results) >= LEAST_LOST_MS && gain(results) < 1);
  const start = `Among the rows in which the faster peer takes ${LEAST_LOST_MS} ms or more, Jaguar is slower in`;
  return lost.length === 0 ? `${start} none.` : `${start} these: ${lost.map(nameOf).join("; ")}.`;
}

export function threadsTable(all: readonly Results[]): string {
  const measured = all.filter((results) => Number.isFinite(speedUp(results)));
  const isLong = ({ jaguar }: Results) => (jaguar?.oneThreadMs ?? 0) > LONG_MS;
  const rows = measured.filter(isLong).map((results) => {
    const { workload, jaguar } = results;
    return [workload.data, workload.name, figure(jaguar?.oneThreadMs ?? 0), time(jaguar), speedUp(results).toFixed(2)];
  });
  const others = measured.filter((results) => !isLong(results)).map(speedUp);
  return `These rows take over a second on one thread. In the ${others.length} others, the speed-up is from \
${Math.min(...others).toFixed(2)} to ${Math.max(...others).toFixed(2)}, with a geometric mean of \
${geometricMean(others).toFixed(2)}. It is below 0.9 in ${others.filter((ratio) => ratio < 0.9).length} of them.

${markdownTable(["Data", "Query", "One thread", "All threads", "Speed-up"], rows, 2)}`;
}

export function growth([small, large]: readonly Results[]): string {
  if (!small?.jaguar || !large?.jaguar) return "";
  return `Ten times the edges take ${figure(large.jaguar.ms / small.jaguar.ms)} times as long.`;
}

export function lookupTable(all: readonly Results[]): string {
  const rows = all.map((results) => {
    const { workload, jaguar, duckdb } = results;
    const each = (one?: Measurement) => one?.cut ?? figure((1000 * (one?.ms ?? 0)) / (workload.keys?.length ?? 1));
    return [workload.data, each(jaguar), each(duckdb), figure(gain(results))];
  });
  return markdownTable(["Data", "Jaguar, µs", "DuckDB, µs", "Gain"], rows);
}

export function loopsTable(all: readonly Results[]): string {
  const rows = all.flatMap(({ workload, jaguar, loops }) =>
    jaguar && loops ? [[workload.data, workload.name, time(loops), (jaguar.ms / loops.ms).toFixed(2)]] : [],
  );
  return markdownTable(["Data", "Query", "Loops", "Jaguar / loops"], rows, 2);
}
