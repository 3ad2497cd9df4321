import { useEffect, useState } from "preact/hooks";
import { PlanPicture } from "#drawing";
import type { Query } from "#hypergraph";
import type { Match } from "#planner";
import type { DialectName } from "#rewrite";
import type { Address } from "../state/address.js";
import { useJob } from "../state/use-job.js";
import type { Tables } from "../state/use-tables.js";
import { Choice, Download, Problem, Working } from "../widgets/controls.js";
import { MATCHES } from "./run-form.js";

const DIALECTS: Record<DialectName, string> = {
  duckdb: "DuckDB",
  postgres: "PostgreSQL",
  sqlite: "SQLite",
  mysql: "MySQL, MariaDB",
  clickhouse: "ClickHouse",
};

interface RewriteProps {
  readonly address: Address;
  readonly query?: Query;
  readonly refusal?: string;
  readonly tables: Tables;
}

/** The query as one statement for another engine, and the plan that it follows. */
export function RewriteView({ address: { text, schema }, query, refusal, tables }: RewriteProps) {
  const job = useJob("handOver");
  const [dialect, setDialect] = useState<DialectName>("duckdb");
  const [match, setMatch] = useState<Match>("any");
  const [always, setAlways] = useState(false);
  const [copied, setCopied] = useState<string | undefined>(undefined);
  const hasData = tables.missing.length === 0;
  // The query changes once its text has been read, and not at every key.
  useEffect(() => {
    if (query) job.start({ text, schema, tables: hasData ? tables.all : undefined, dialect, match, always });
    return () => job.reset();
  }, [query, tables.all, dialect, match, always]);

  const { outline = [], json, rewriting } = job.state.news;
  const copy = (sql: string) =>
    navigator.clipboard.writeText(sql).then(
      () => setCopied(sql),
      () => getSelection()?.selectAllChildren(document.querySelector(".statement") ?? document.body),
    );
  return (
    <div class="rewrite" data-status={job.state.status}>
      {refusal && <p class="notice">This query has widths, but no plan: {refusal}.</p>}
      <div class="row">
        <button type="button" class="primary" disabled={!rewriting} onClick={() => rewriting && copy(rewriting.sql)}>
          {rewriting && copied === rewriting.sql ? "Copied" : "Copy SQL"}
        </button>
        <Choice label="Dialect" titles={DIALECTS} chosen={dialect} onChoose={setDialect} />
        <Choice label="Match" titles={MATCHES} chosen={match} onChoose={setMatch} />
        <label>
          <input type="checkbox" checked={always} onChange={() => setAlways(!always)} /> even without a gain
        </label>
        {job.isBusy && <Working job={job} doing="Planning" />}
      </div>
      <Problem message={job.state.failure?.message} />
      {rewriting && (
        <>
          <p class={rewriting.isRewritten ? "faint" : "notice"}>
            {rewriting.remarks.join(" ")} {!hasData && "Tables are loaded under Run."}
          </p>
          <section aria-label="Statement">
            <pre class="card statement">{rewriting.sql}</pre>
          </section>
        </>
      )}
      {json && (
        <>
          <h2>The plan</h2>
          {outline.map((block, at) => (
            <PlanPicture key={at} outline={block} />
          ))}
          <p>
            <Download name="plan.json" content={() => json}>
              Download plan
            </Download>
          </p>
        </>
      )}
    </div>
  );
}
