import { useEffect, useRef } from "preact/hooks";
import type { RunnerOf } from "./use-job.js";
import type { Source } from "./worker/analyse.js";

const MS_AFTER_TYPING = 250;

/** Analyses the query once typing pauses. Gives a function that analyses it again at once. */
export function useAnalysis(job: RunnerOf<"analyse">, { text, schema, tables }: Source): () => void {
  // Only SQL depends on the tables, and a rule's long search should not start over when one is loaded.
  const columns = /\bselect\b/i.test(text) ? tables.map(({ name, columnNames }) => ({ name, columnNames })) : [];
  const start = () => job.start({ text, schema, tables: columns });
  const delay = useRef(0);
  useEffect(() => {
    const timer = setTimeout(start, delay.current);
    delay.current = MS_AFTER_TYPING;
    return () => clearTimeout(timer);
  }, [text, schema, JSON.stringify(columns)]);
  return start;
}
