import type { Certificate, CertifiedName } from "#checker";
import {
  hypergraphOf,
  InputError,
  JaguarError,
  LimitError,
  printable,
  type Query,
  type Width,
  withRowVariables,
} from "#hypergraph";
import type { Engine } from "#planner";
import {
  ALL_WIDTH_NAMES,
  type AnyWidthName,
  certify,
  explain,
  inputSize,
  remarksOn,
  WIDTH_NAMES,
  type WidthProgress,
  widths,
} from "#solver";
import type { Blocks } from "#sql";
import { type DataFlags, measured, withBlocks } from "../inputs/inputs.js";
import { print } from "../output/print.js";
import { replaceFile } from "../output/sink.js";
import { interruptSignal } from "../process/interrupt.js";
import { tell } from "../process/terminal.js";
import { counted, headingOf, largest } from "./blocks.js";
import { type OutputFlags, readVaried, reportCurves } from "./vary.js";
import { tuplesOf, WidthTable, withCommas } from "./width-table.js";

interface WidthFlags extends DataFlags, OutputFlags {
  readonly only?: string;
  readonly omega?: string;
  readonly vary?: string;
  readonly timeout?: number;
}

/** How to find the widths of one query. */
interface Asked {
  readonly only: readonly AnyWidthName[];
  readonly omega?: string;
  readonly timeout?: number;
  readonly signal: AbortSignal;
}

const PLAIN_TIMEOUT = 10;
const LEAST_SECONDS = 0.01;
const [EXIT_BAD_INPUT, EXIT_LIMIT] = [2, 3];
const UNCERTIFIED: readonly AnyWidthName[] = ["tw", "ghw", "omega-subw"];

export async function width(queries: readonly string[], flags: WidthFlags): Promise<void> {
  const only: readonly AnyWidthName[] = flags.only === undefined ? WIDTH_NAMES : readNames(flags.only);
  if ((flags.certificate ?? flags.explain) !== undefined && only.every((name) => UNCERTIFIED.includes(name))) {
    throw new InputError("all widths but tw, ghw and omega-subw have proofs; add one of those to --only");
  }
  if (flags.omega !== undefined && !only.includes("omega-subw"))
    throw new InputError("--omega is for omega-subw; add that to --only");
  const vary = flags.vary === undefined ? undefined : readVaried(flags.vary, flags);
  const timeout = flags.timeout ?? (flags.only === undefined ? PLAIN_TIMEOUT : undefined);
  const asked = { only, omega: flags.omega, timeout, signal: interruptSignal() };

  await withBlocks(
    queries,
    flags,
    async (inputs, engine) => {
      const reportAll = async () => {
        const certificates: Certificate<CertifiedName>[] = [];
        let hasPrinted = false;
        for (const input of inputs) {
          if (hasPrinted && (asked.signal.aborted || !(await print(flags.json || "error" in input ? "" : "\n")))) break;
          try {
            if ("error" in input) throw input.error;
            if (!vary) certificates.push(...(await report(input, engine, flags, asked)));
            else {
              for (const { query } of input.blocks)
                certificates.push(...(await reportCurves(input.label, query, flags, { ...asked, vary })));
            }
            hasPrinted = true;
          } catch (error) {
            if (inputs.length === 1 || !(error instanceof JaguarError)) throw error;
            tellFailure(input.label, error);
          }
        }
        return certificates;
      };
      if (flags.certificate === undefined) return void (await reportAll());
      // The file is opened first, so that a wrong path does not cost a long search.
      await replaceFile(flags.certificate, async (file) => {
        const certificates = await reportAll();
        const isAlone = !vary && inputs.length === 1 && certificates.length === 1;
        await file.write(`${spread(isAlone ? certificates[0] : certificates)}\n`);
      });
    },
    { signal: asked.signal },
  );
}

function readNames(list: string): AnyWidthName[] {
  return [...new Set(list.split(",").map((word) => word.trim()))].map((word) => {
    const name = ALL_WIDTH_NAMES.find((known) => known === word);
    if (!name)
      throw new InputError(`there is no width "${printable(word)}"; choose among ${ALL_WIDTH_NAMES.join(", ")}`);
    return name;
  });
}

/** One bad query among several. */
function tellFailure(label: string, error: JaguarError): void {
  tell(`jaguar: ${error.message.startsWith(label) ? "" : `${headingOf(label)}: `}${error.message}`);
  process.exitCode ||= error instanceof LimitError ? EXIT_LIMIT : EXIT_BAD_INPUT;
}

/** Prints the widths of each block of a query, and the largest. A block may take half the time that is left. Gives their certificates. */
async function report(
  { label, blocks, ignored }: Blocks & { label: string },
  engine: Engine | undefined,
  flags: WidthFlags,
  asked: Asked,
) {
  const { only, timeout, signal } = asked;
  const hasSeveral = blocks.length > 1;
  if (hasSeveral && !flags.json) await print(`${headingOf(label, [counted(blocks.length, "join block")], ignored)}\n`);
  const solved = [];
  let secondsLeft = timeout;
  for (const [at, block] of blocks.entries()) {
    const query = await measured(block, engine, { signal });
    const heading = (facts: string[]) =>
      hasSeveral ? `\n${headingOf(block.name, facts)}` : headingOf(label, facts, ignored);
    const start = performance.now();
    const share =
      secondsLeft === undefined ? undefined : Math.max(secondsLeft / Math.min(2, blocks.length - at), LEAST_SECONDS);
    solved.push({
      name: block.name,
      ...(await solve(query, heading, flags, { ...asked, timeout: share }, !hasSeveral && ignored.length === 0)),
    });
    if (secondsLeft !== undefined) secondsLeft -= (performance.now() - start) / 1000;
  }

  const figures = solved.map(({ name, figures }) => ({ name, ...figures }));
  const most = (count: "variables" | "atoms") => Math.max(...figures.map((block) => block[count]));
  const found = Object.fromEntries(only.map((name) => [name, largest(figures.map((block) => block.widths[name]))]));
  if (flags.json) {
    const whole = hasSeveral
      ? { variables: most("variables"), atoms: most("atoms"), widths: found }
      : solved[0]?.figures;
    await print(`${JSON.stringify({ query: label, ...whole, blocks: figures, ignored })}\n`);
  } else {
    if (hasSeveral)
      new WidthTable(only, undefined, "\nthe largest over the blocks").finish(found as Record<AnyWidthName, Width>);
    if (solved.some(({ wasCut }) => wasCut) && !signal.aborted) {
      tell(`Stopped after ${timeout} s. A larger --timeout may narrow what is left.`);
    }
  }
  return solved.flatMap(({ certificate }) => certificate ?? []);
}

async function solve(
  query: Query,
  heading: (facts: string[]) => string,
  flags: WidthFlags,
  asked: Asked,
  isWhole: boolean,
) {
  const N = inputSize(query);
  const counts = { variables: hypergraphOf(query).vertices.length, atoms: query.atoms.length };
  const facts = [
    counted(counts.variables, "variable"),
    counted(counts.atoms, "atom"),
    ...(N === undefined ? [] : [`N = ${withCommas(N)}`]),
    ...(asked.only.some((name) => name === "agm" || name === "polymatroid") && withRowVariables(query)
      ? ["rows may repeat"]
      : []),
  ];
  const table = new WidthTable(asked.only, N, flags.json ? undefined : heading(facts));
  const watched = { ...asked, onProgress: (progress: WidthProgress<AnyWidthName>) => table.note(progress) };
  const wantsProof = (flags.certificate ?? flags.explain) !== undefined;
  const solving = wantsProof
    ? certify(query, watched)
    : widths(query, watched).then((found) => ({ widths: found, certificate: undefined }));
  const { widths: found, certificate } = await solving.finally(() => table.stopProgress());

  const wasCut = table.finish(found);
  for (const remark of flags.json ? [] : remarksOn(query, found, isWhole)) await print(`${remark}\n`);
  if (certificate && flags.explain)
    await print(`\n${explain(certificate, flags.explain).split("\n").map(printable).join("\n")}`);
  const tuples = Object.fromEntries(asked.only.map((name) => [name, tuplesOf(name, found[name], N) ?? null]));
  return { figures: { ...counts, widths: found, ...(N === undefined ? {} : { N, tuples }) }, certificate, wasCut };
}

/** JSON in which whatever is short stays on one line. */
function spread(value: unknown, indent = ""): string {
  const flat = JSON.stringify(value);
  if (flat.length <= 110 || typeof value !== "object" || value === null) return flat;
  const inner = `${indent} `;
  if (Array.isArray(value)) {
    if (typeof value[0] !== "object") return flat;
    return `[\n${value.map((item) => inner + spread(item, inner)).join(",\n")}\n${indent}]`;
  }
  const fields = Object.entries(value).map(([key, item]) => `${inner}"${key}": ${spread(item, inner)}`);
  return `{\n${fields.join(",\n")}\n${indent}}`;
}
