import type { BlockReport } from "#planner";
import { numberText, widthText } from "./text.js";

/** The joins of a query that is several, each with what was predicted of it. */
export function BlockList({ blocks }: { blocks: readonly BlockReport[] }) {
  return (
    <ol class="blocks">
      {blocks.map(({ table, query, predicted, actual }, at) => (
        <li key={at}>
          <p>{table === null ? "The result" : `Rows for ${table}`}</p>
          <pre class="query">{query}</pre>
          <p class="faint">
            {numberText(Number(actual.answers))} rows{beside("at most", predicted?.answers?.atMost)}. Largest relation{" "}
            {numberText(actual.largestRelation)}
            {beside("predicted", predicted?.largestRelation?.predicted)}. Work {numberText(actual.work)}
            {beside("predicted", predicted?.work?.estimate)}. {predicted && `subw ${widthText(predicted.subw)}.`}
          </p>
        </li>
      ))}
    </ol>
  );
}

const beside = (words: string, figure: number | null | undefined) =>
  typeof figure === "number" ? ` (${words} ${numberText(figure)})` : "";
