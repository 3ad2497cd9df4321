import { readFile, stat } from "node:fs/promises";
import { verifyInWords } from "#checker";
import { fileError, InputError, LimitError, printable, type Query } from "#hypergraph";
import { type DataFlags, measured, withBlocks } from "../inputs/inputs.js";
import { print } from "../output/print.js";

interface VerifyFlags extends DataFlags {
  readonly query?: string;
}

const EXIT_WRONG = 1;
const MOST_BYTES = 256 * 2 ** 20;

export async function verifyFile(file: string, flags: VerifyFlags): Promise<void> {
  const content = await readJson(file);
  const certificates = Array.isArray(content) && content.length > 0 ? content : [content];
  const queries = flags.query === undefined ? [] : await blocksOf(flags.query, flags);
  if (queries.length > 1 && queries.length !== certificates.length) {
    return refuse(file, `the query has ${queries.length} join blocks, and each needs a certificate of its own`);
  }
  for (const [position, certificate] of certificates.entries()) {
    const query = queries[position] ?? queries[0];
    const verdict = await verifyInWords(certificate, { query }).catch((error) => {
      throw error instanceof InputError ? new InputError(printable(error.message), { file }) : error;
    });
    if (verdict.valid) await print(`${verdict.lines.join("\n")}\n`);
    else refuse(file, verdict.fault);
  }
}

function refuse(file: string, fault: string): void {
  process.stderr.write(`jaguar: ${printable(`${file} is wrong: ${fault}`)}\n`);
  process.exitCode = EXIT_WRONG;
}

/** The join blocks as `jaguar width` sees them under the same flags: with data, their statistics are measured. */
function blocksOf(argument: string, flags: DataFlags): Promise<Query[]> {
  return withBlocks([argument], flags, async (inputs, engine) => {
    const queries: Query[] = [];
    for (const input of inputs) {
      if ("error" in input) throw input.error;
      for (const block of input.blocks) queries.push(await measured(block, engine));
    }
    return queries;
  });
}

async function readJson(file: string): Promise<unknown> {
  try {
    if ((await stat(file)).size > MOST_BYTES)
      throw new LimitError("size", `${file} is larger than ${MOST_BYTES} bytes`);
    return JSON.parse(await readFile(file, "utf8"));
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw fileError(error, file);
    throw new InputError("this is not JSON; make a certificate with jaguar width --certificate", { file });
  }
}
