import { existsSync } from "node:fs";
import { mkdir } from "node:fs/promises";
import { join } from "node:path";
import { fileError, InputError, isSettled, LimitError, printable, type Value } from "#hypergraph";
import { type GeneratedRelation, generate, type WorstCase } from "#solver";
import { withInputs } from "../inputs/inputs.js";
import type { ParameterFlags } from "../inputs/parameters.js";
import { describeWidth, print } from "../output/print.js";
import { replaceFile } from "../output/sink.js";
import { interruptSignal } from "../process/interrupt.js";

interface GenerateFlags extends ParameterFlags {
  readonly size: number;
  readonly out: string;
  readonly force?: boolean;
  readonly timeout: number;
}

const ROWS_PER_WRITE = 50_000;

export async function generateFiles(argument: string, flags: GenerateFlags): Promise<void> {
  const { size, out, force, timeout, param } = flags;
  const { query } = (await withInputs([argument], { param }, async (inputs) => inputs))[0] ?? {};
  if (!query) return;
  const fileOf = (relation: string) => join(out, `${relation}.csv`);
  for (const { relation, place } of query.atoms) {
    if (/[/\\\p{Cc}]/u.test(relation))
      throw new InputError(`no file can be named ${printable(relation)}; rename it`, place);
    if (!force && existsSync(fileOf(relation))) {
      throw new InputError("this file exists; choose another folder, or replace it with --force", {
        file: fileOf(relation),
      });
    }
  }

  const signal = interruptSignal();
  const worst = await generate(query, { size, timeout, signal });
  await mkdir(out, { recursive: true }).catch((error) => {
    throw fileError(error, out);
  });
  for (const relation of worst.relations) {
    const rows = relation.columns[0]?.length ?? 0;
    await replaceFile(fileOf(relation.name), async (file) => {
      await file.write(`${relation.columnNames.map(cellOf).join(",")}\n`);
      for (let start = 0; start < rows; start += ROWS_PER_WRITE) {
        if (signal.aborted) throw new LimitError("aborted", "stopped on request");
        await file.write(linesOf(relation, start, Math.min(rows, start + ROWS_PER_WRITE)));
      }
    });
    await print(`${printable(fileOf(relation.name))}: ${rows} ${rows === 1 ? "row" : "rows"}\n`);
  }
  await print(`${verdictOf(worst, size)}\n`);
}

function linesOf({ columns }: GeneratedRelation, start: number, end: number): string {
  let text = "";
  for (let row = start; row < end; row++) text += `${columns.map((column) => cellOf(column[row] ?? null)).join(",")}\n`;
  return text;
}

function cellOf(value: Value): string {
  return typeof value === "string" && !/^\p{L}\w*$/u.test(value) ? `"${value.replaceAll('"', '""')}"` : String(value);
}

function verdictOf({ forced, subw }: WorstCase, size: number): string {
  const opening = `Every decomposition has a bag of the order of N^${Number(forced.toFixed(4))} tuples, where N = ${size}.`;
  if (forced < subw.lower - 1e-7) {
    return `${opening}\nThat is lower than subw, which is ${describeWidth(subw)}: its worst polymatroid is no product of ranges.`;
  }
  return isSettled(subw)
    ? `${opening} That is subw.`
    : `${opening}\nThat may be lower than subw, which is ${describeWidth(subw)}.`;
}
