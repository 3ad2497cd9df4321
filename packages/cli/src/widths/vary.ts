import type { Certificate } from "#checker";
import { excerpt, hypergraphOf, InputError, printable, type Query } from "#hypergraph";
import { type AnyWidthName, type Curve, type CurveOptions, certifyCurves, curves, explain, type Varied } from "#solver";
import type { DataFlags } from "../inputs/inputs.js";
import type { ParameterFlags } from "../inputs/parameters.js";
import { print } from "../output/print.js";
import { clearProgress, showProgress, tell } from "../process/terminal.js";
import { counted, headingOf } from "./blocks.js";
import { curveLines } from "./curve-text.js";

const MS_BETWEEN_PROGRESS = 200;

/** How a width's results are given. */
export interface OutputFlags {
  readonly json?: boolean;
  readonly certificate?: string;
  readonly explain?: "text" | "latex";
}

/** Reads the value of --vary. */
export function readVaried(text: string, { param = [], data, table, db }: DataFlags & ParameterFlags): Varied {
  const [, parameter, from, to] = /^\s*\$?([^=\s]+)\s*=(.+?)\.\.(.+)$/s.exec(text) ?? [];
  if (!parameter || !from || !to)
    throw new InputError(`--vary takes NAME=LOW..HIGH, as in --vary t=0..1/2, not "${excerpt(text)}"`);
  if (param.some((given) => given.replace(/^\$/, "").startsWith(`${parameter}=`)))
    throw new InputError(`--param and --vary both give ${excerpt(parameter)}; keep one`);
  if ((data ?? table ?? db) !== undefined)
    throw new InputError(
      "--vary follows the statistics that the query states, and data would replace those; leave one out",
    );
  return { parameter, from, to };
}

/** Prints the curves of one query. Gives the certificates at their corners, if any are wanted. */
export async function reportCurves(
  label: string,
  query: Query,
  flags: OutputFlags,
  options: CurveOptions<AnyWidthName>,
): Promise<Certificate[]> {
  const { parameter } = options.vary;
  const start = performance.now();
  const seconds = () => (performance.now() - start) / 1000;
  const timer = setInterval(
    () => showProgress(() => `following the curves, ${seconds().toFixed(0)} s`),
    MS_BETWEEN_PROGRESS,
  );
  const solving =
    (flags.certificate ?? flags.explain) === undefined
      ? curves(query, options).then((found) => ({ curves: found, certificates: [] }))
      : certifyCurves(query, options);
  const { curves: found, certificates } = await solving.finally(() => {
    clearInterval(timer);
    clearProgress();
  });

  const counts = { variables: hypergraphOf(query).vertices.length, atoms: query.atoms.length };
  if (flags.json) {
    await print(`${JSON.stringify({ query: label, ...counts, parameter, ...jsonOf(found) })}\n`);
    return certificates;
  }
  const heading = headingOf(label, [counted(counts.variables, "variable"), counted(counts.atoms, "atom")]);
  const proofs = flags.explain
    ? certificates.map(
        (each) =>
          `\nAt ${flags.explain === "latex" ? "the parameter's value" : `${parameter} =`} ${each.at?.[parameter]}:\n\n${explain(each, flags.explain).trimEnd()}`,
      )
    : [];
  const lines = [heading, ...curveLines(found, parameter), ...proofs.flatMap((proof) => proof.split("\n"))];
  await print(`${lines.map(printable).join("\n")}\n`);
  const isLate = seconds() >= (options.timeout ?? Infinity);
  if (isLate && Object.values(found).some(({ exact, upper }) => upper && !exact))
    tell(`Stopped after ${options.timeout} s. A larger --timeout may narrow what is left.`);
  return certificates;
}

/** A width without an exact curve is null among the `curves`, and `inexact` says what is known of it. */
function jsonOf(found: Readonly<Record<string, Curve>>) {
  const all = Object.entries(found);
  const inexact = all.flatMap(([name, { exact, ...bounds }]) => (exact ? [] : [[name, bounds]]));
  return {
    curves: Object.fromEntries(all.map(([name, { exact }]) => [name, exact])),
    ...(inexact.length > 0 ? { inexact: Object.fromEntries(inexact) } : {}),
  };
}
