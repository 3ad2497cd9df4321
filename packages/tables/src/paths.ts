import { readdir, stat } from "node:fs/promises";
import { join, sep } from "node:path";
import { excerpt, fileError, folded, InputError, LimitError, listed } from "#hypergraph";

const TABLE_EXTENSION =
  /\.(?:csv|tsv|tab|psv|tbl|txt|dat|edges|edgelist|el|facts|mtx|json|jsonl|ndjson|parquet|pq)(?:\.gz)?$|\.gz$/i;
/** These are tables only where no other file has the name. Those that are not read get a message that says so. */
const GRAPH_EXTENSION = /\.(?:col|clq|gr|dimacs|net|paj|gml|graphml|gexf|dot|gv)(?:\.gz)?$/i;
const WILDCARD = /[*?[{]/;
const MOST_ENTRIES = 100_000;
const MOST_DEPTH = 32;

/** One file of a table that has several. */
export interface TablePart {
  readonly path: string;
  /** From the `key=value` folders that it lies in. */
  readonly keys: ReadonlyMap<string, string>;
}

/** The files of a folder or a glob, in the order of their names. Undefined if the path is neither. */
export async function partsOf(path: string): Promise<TablePart[] | undefined> {
  const status = await stat(path).catch(() => undefined);
  if (status ? !status.isDirectory() : !WILDCARD.test(path)) return undefined;
  const steps = path.split(sep === "/" ? "/" : /[\\/]/);
  const fixed = status ? steps.length : steps.findIndex((step) => WILDCARD.test(step));
  const root = fixed === 0 ? "." : steps.slice(0, fixed).join("/") || "/";
  const found = await new PathSearch().below(root, status ? ["**", "*"] : steps.slice(fixed).filter(Boolean));
  // Beside its tables, a folder may hold notes, checksums and scripts.
  const tables = found.filter((file) => TABLE_EXTENSION.test(file) && !/^readme\b/i.test(file.split(sep).at(-1) ?? ""));
  const files = status ? (tables.length > 0 ? tables : found.filter((file) => !/\.\w+$/.test(file))) : found;
  if (files.length === 0) {
    throw new InputError(status ? "this is a folder with no table files in it" : "no file matches this", {
      file: path,
    });
  }
  const above = root.split("/").filter(Boolean);
  const ownKeys = above.slice(above.findLastIndex((step) => !step.includes("=")) + 1);
  const depth = join(root, "x").split(sep).length - 1;
  return [...new Set(files)].map((file) => ({
    path: file,
    keys: keysOf([...ownKeys, ...file.split(sep).slice(depth, -1)]),
  }));
}

function keysOf(folders: readonly string[]): Map<string, string> {
  const decoded = (text: string) =>
    text.replace(/(?:%[\da-f]{2})+/gi, (run) => Buffer.from(run.replaceAll("%", ""), "hex").toString());
  const pairs = folders.map((folder) => /^([^=]+)=(.*)$/s.exec(folder)).filter((match) => match !== null);
  return new Map(pairs.map(([, key = "", value = ""]) => [decoded(key), decoded(value)]));
}

/** A walk through folders, of limited size, since links may lead in circles. */
class PathSearch {
  private entries = 0;

  /** The files that match a glob's steps. As in Spark, wildcards pass over names that start with a point or `_`. */
  async below(folder: string, steps: readonly string[], depth = 0): Promise<string[]> {
    const [step = "*", ...rest] = steps;
    const names = await readdir(folder).catch((error) => Promise.reject(fileError(error, folder)));
    this.entries += names.length;
    if (this.entries > 2 * MOST_ENTRIES || depth > MOST_DEPTH) {
      throw new LimitError(
        "size",
        `a table may have ${MOST_ENTRIES} files, ${MOST_DEPTH} folders deep; ${folder} is past that`,
      );
    }
    const pattern = patternOf(step);
    const found = step === "**" ? await this.below(folder, rest, depth) : [];
    for (const name of names.sort()) {
      const isHidden = /^\.|^_[^=]*$/.test(name) && name[0] !== step[0];
      if (isHidden || !pattern.test(name)) continue;
      const path = join(folder, name);
      const isFolder = (await stat(path).catch((error) => Promise.reject(fileError(error, path)))).isDirectory();
      const further = step === "**" ? steps : rest;
      if (isFolder && further.length > 0)
        for (const file of await this.below(path, further, depth + 1)) found.push(file);
      else if (!isFolder && further.length === 0) found.push(path);
    }
    return found;
  }
}

/** One step of a glob, with `*`, `?`, `[a-c]` and `{a,b}`. */
function patternOf(step: string): RegExp {
  const literal = (text: string) => text.replace(/[^\w\s]/g, "\\$&");
  const source = step.replace(/\*+|\?|\[(!?)([^\]]+)\]|\{([^}]*)\}|[^\w\s]/g, (token, not, set, choices) => {
    if (set !== undefined) return `[${not ? "^" : ""}${literal(set).replaceAll("\\-", "-")}]`;
    if (choices !== undefined) return `(?:${choices.split(",").map(literal).join("|")})`;
    return token.startsWith("*") ? ".*" : token === "?" ? "." : literal(token);
  });
  try {
    return new RegExp(`^${source}$`, "s");
  } catch {
    throw new InputError(`${excerpt(step)} is no glob: a range in its brackets runs backwards`);
  }
}

/** The file in a folder that has a relation's name, in any letter case, or else the folder that has it. */
export async function findFile(folder: string, relation: string): Promise<string> {
  const entries = await readdir(folder, { withFileTypes: true }).catch((error) =>
    Promise.reject(fileError(error, folder)),
  );
  const files = entries
    .filter((entry) => !entry.isDirectory())
    .map((entry) => entry.name)
    .sort();
  const stem = (file: string) => file.replace(TABLE_EXTENSION, "");
  const matches = files.filter((file) => folded(stem(file)) === folded(relation));
  const exact = matches.filter((file) => stem(file) === relation);
  const [file, other] = exact.length > 0 ? exact : matches;
  const mend = `--table ${excerpt(relation)}=FILE`;
  if (other)
    throw new InputError(`both ${file} and ${other} in ${folder} could be ${excerpt(relation)}; choose with ${mend}`);
  if (file) return join(folder, file);
  const inner = entries.find((entry) => entry.isDirectory() && folded(stem(entry.name)) === folded(relation));
  if (inner) return join(folder, inner.name);
  const graph = files.find((name) => folded(name.replace(GRAPH_EXTENSION, "")) === folded(relation));
  if (graph) return join(folder, graph);
  const tables = files.filter((name) => stem(name) !== name).map(stem);
  const has = tables.length > 0 ? `which has ${listed(tables)}` : "which has no table files";
  throw new InputError(
    `there is no table ${excerpt(relation)} in ${folder}, ${has}; add ${excerpt(relation)}.csv, or give ${mend}`,
  );
}
