import { useEffect, useState } from "preact/hooks";
import type { QuerySource } from "../worker/analyse.js";
import { useJob } from "./use-job.js";

const MS_AFTER_TYPING = 250;

/** Analyses the query once typing pauses. `query` is there only while it is the one in the editor. */
export function useAnalysis({ text, schema, tables, exponents }: Omit<QuerySource, "block">) {
  const [block, chooseBlock] = useState(0);
  const job = useJob("analyse");
  // Only SQL depends on the tables, and a rule's long search should not start over when one is loaded.
  const columns = /\bselect\b/i.test(text) ? tables.map(({ name, columnNames }) => ({ name, columnNames })) : [];
  const wanted = JSON.stringify([text, schema, columns, block, [...exponents]]);
  const [begun, setBegun] = useState<string | undefined>(undefined);
  const restart = () => {
    job.start({ text, schema, tables: columns, block, exponents });
    setBegun(wanted);
  };
  useEffect(() => {
    const timer = setTimeout(restart, begun === undefined ? 0 : MS_AFTER_TYPING);
    return () => clearTimeout(timer);
  }, [wanted]);
  const { news, isStale } = job.state;
  return { job, restart, chooseBlock, query: isStale || begun !== wanted ? undefined : news.query };
}
