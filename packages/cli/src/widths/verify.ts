import { readFile, stat } from "node:fs/promises";
import { verifyInWords } from "#checker";
import { fileError, InputError, LimitError, printable, type Query } from "#hypergraph";
import { type DataFlags, withInputs } from "../inputs/inputs.js";
import { print } from "../output/print.js";

interface VerifyFlags extends DataFlags {
  readonly query?: string;
}

const EXIT_WRONG = 1;
const MOST_BYTES = 256 * 2 ** 20;

export async function verifyFile(file: string, flags: VerifyFlags): Promise<void> {
  const content = await readJson(file);
  const query = flags.query === undefined ? undefined : await queryOf(flags.query, flags);
  for (const certificate of Array.isArray(content) && content.length > 0 ? content : [content]) {
    const verdict = await verifyInWords(certificate, { query }).catch((error) => {
      throw error instanceof InputError ? new InputError(printable(error.message), { file }) : error;
    });
    if (verdict.valid) await print(`${verdict.lines.join("\n")}\n`);
    else {
      process.stderr.write(`jaguar: ${printable(`${file} is wrong: ${verdict.fault}`)}\n`);
      process.exitCode = EXIT_WRONG;
    }
  }
}

/** The query as `jaguar width` sees it under the same flags: with data, its statistics are measured. */
function queryOf(argument: string, flags: DataFlags): Promise<Query | undefined> {
  return withInputs(
    [argument],
    flags,
    async ([input], engine) => input && (engine?.measure(input.query) ?? input.query),
  );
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
