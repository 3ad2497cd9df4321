import { readFile, stat } from "node:fs/promises";
import { type Certificate, verify } from "#checker";
import { fileError, formatName, InputError, LimitError, printable } from "#hypergraph";
import { describeWidth, print } from "../output/print.js";

const EXIT_WRONG = 1;
const MOST_BYTES = 256 * 2 ** 20;

export async function verifyFile(file: string): Promise<void> {
  const content = await readJson(file);
  for (const certificate of Array.isArray(content) && content.length > 0 ? content : [content]) {
    const verdict = await verify(certificate).catch((error) => {
      throw error instanceof InputError ? new InputError(printable(error.message), { file }) : error;
    });
    if (!verdict.valid) {
      process.stderr.write(`jaguar: ${printable(`${file} is wrong: ${verdict.fault}`)}\n`);
      process.exitCode = EXIT_WRONG;
      continue;
    }
    const claims = Object.entries(verdict.widths).map(
      ([name, width]) => `verified: ${name} is ${describeWidth(width)}`,
    );
    await print(`${[...statementOf(certificate), ...claims].map(printable).join("\n")}\n`);
  }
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

/** What was proved is only as good as what it is about, so that is shown: the rule, and every bound other than N. */
function statementOf({ name, free, atoms, comparisons, statistics }: Certificate): string[] {
  const list = (names: readonly string[]) => names.map((each) => formatName(String(each))).join(", ");
  const written = atoms.map(({ relation, variables }) => `${list([relation])}(${list(variables)})`);
  const body = [...written, ...comparisons.map((variables) => `compare(${list(variables)})`)];
  const bounds = statistics.flatMap(({ variables, given, bound, boundAbove, atom }) => {
    const bounded = atom === undefined ? `deg(${list(variables)} | ${list(given)})` : `size(${written[atom]})`;
    const [numerator = 0, denominator = 1] = bound.split("/").map(Number);
    return atom !== undefined && bound === "1"
      ? []
      : [`${bounded} <= N^(${boundAbove ? (numerator / denominator).toFixed(6) : bound}).`];
  });
  const unsized = written.filter(
    (_, atom) => atoms[atom]?.variables.length && !statistics.some((each) => each.atom === atom),
  );
  return [
    `${list([name])}(${list(free)}) :- ${body.join(", ")}.`,
    ...bounds,
    ...unsized.map((atom) => `size(${atom}) <= inf.`),
  ];
}
