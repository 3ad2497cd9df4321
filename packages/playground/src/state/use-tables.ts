import { allAtomsOf, type Query } from "#hypergraph";
import type { LoadedTable } from "../worker/tables.js";
import { useJob } from "./use-job.js";

export const sameName = (one: string, other: string) => one.toLowerCase() === other.toLowerCase();

type All = readonly LoadedTable[];
export type Tables = ReturnType<typeof useTables>;

/** The tables that are loaded, and the ways to change them. A new table takes the place of one with its name. */
export function useTables(
  all: All,
  setAll: (change: (before: All) => All) => void,
  query: Query | undefined,
  schema: string,
) {
  const job = useJob("makeTables");
  const add = ({ tables = [] }: { tables?: readonly LoadedTable[] }) =>
    setAll((before) =>
      [...before, ...tables].filter(
        (table, at, both) => !both.slice(at + 1).some(({ name }) => sameName(name, table.name)),
      ),
    );
  const replace = (table: LoadedTable, others: readonly LoadedTable[]) =>
    setAll((before) => before.flatMap((other) => (other === table ? others : other)));

  const relations = [...new Set(query && allAtomsOf(query).map(({ relation }) => relation))];
  const missing = relations.filter((relation) => !all.some(({ name }) => sameName(name, relation)));

  const unfilled = missing.length > 0 ? missing : relations;

  return {
    all,
    job,
    missing,
    /** The relations that a table could stand for, if the query has no use for its own name. */
    rolesFor: ({ name }: LoadedTable) => (relations.some((relation) => sameName(name, relation)) ? [] : unfilled),
    copyAs(table: LoadedTable, names: readonly string[]) {
      replace(table, []);
      add({ tables: names.map((name) => ({ ...table, name })) });
    },
    read(chosen: Iterable<File>) {
      const files = [...chosen].map((file) => ({ file, name: file.name.replace(/(?<=.)\.[^.]+(?:\.gz)?$/, "") }));
      if (files.length > 0) job.start({ kind: "files", files, schema, query }, add);
    },
    readAgain(table: LoadedTable, header: boolean) {
      const { name, source, undirected } = table;
      const files = "file" in source ? [{ name, file: source.file, header }] : [];
      job.start({ kind: "files", files, schema, query }, ({ tables: [read] = [] }) => {
        if (read) replace(table, [{ ...read, undirected }]);
      });
    },
    generate(kind: "worst case" | "star", size: number) {
      if (query) job.start({ kind, query, size }, add);
    },
    change: (table: LoadedTable, change: Partial<LoadedTable>) => replace(table, [{ ...table, ...change }]),
    remove(table: LoadedTable) {
      replace(table, []);
      job.reset();
    },
  };
}
