import { useLayoutEffect, useState } from "preact/hooks";
import { CostChart, counted, RunSummary, reportPage } from "#drawing";
import type { Query } from "#hypergraph";
import type { Algorithm } from "#planner";
import { useJob } from "../state/use-job.js";
import type { Tables } from "../state/use-tables.js";
import { Download, Problem, Working } from "../widgets/controls.js";
import type { Execution } from "../worker/execute.js";
import { DataPanel } from "./data.js";
import { Stepper } from "./stepper.js";

const ALGORITHMS: Record<Algorithm, string> = {
  jaguar: "jaguar: splits where it pays",
  paper: "paper: as printed",
  single: "single: one decomposition",
};

export function RunView({ query, tables }: { query?: Query; tables: Tables }) {
  const job = useJob("execute");
  const [algorithm, setAlgorithm] = useState<Algorithm>("jaguar");
  const [epsilon, setEpsilon] = useState("");
  // Answers to another query, or from other tables, would mislead.
  useLayoutEffect(() => job.reset(), [query, tables.all]);

  const start = (event: SubmitEvent) => {
    event.preventDefault();
    if (!query) return;
    const task = event.submitter?.getAttribute("value") === "count" ? "count" : "list";
    job.reset();
    job.start({ query, tables: tables.all, task, algorithm, epsilon: epsilon === "" ? undefined : Number(epsilon) });
  };
  const isReady = query !== undefined && tables.missing.length === 0;
  const { news, status, failure } = job.state;
  return (
    <>
      <DataPanel tables={tables} query={query} />
      <form class="row run" onSubmit={start} data-status={status}>
        <button type="submit" class="primary" disabled={!isReady}>
          Run
        </button>
        <button type="submit" value="count" disabled={!isReady}>
          Count
        </button>
        <select
          aria-label="Algorithm"
          value={algorithm}
          onChange={({ currentTarget }) => setAlgorithm(currentTarget.value as Algorithm)}
        >
          {Object.entries(ALGORITHMS).map(([name, title]) => (
            <option key={name} value={name}>
              {title}
            </option>
          ))}
        </select>
        <label>
          ε{" "}
          <input
            type="number"
            min="0.001"
            max="1"
            step="any"
            placeholder="default"
            disabled={algorithm === "single"}
            value={epsilon}
            onInput={({ currentTarget }) => setEpsilon(currentTarget.value)}
          />
        </label>
        {job.isBusy && <Working job={job} doing="Running" />}
      </form>
      {tables.missing.length > 0 && <p class="faint">The query needs a table for {tables.missing.join(", ")}.</p>}
      {status === "cancelled" && !news.report && <p class="notice">The run was cancelled.</p>}
      <Problem message={failure?.message} />
      <Outcome execution={news} />
    </>
  );
}

function Outcome({ execution }: { execution: Partial<Execution> }) {
  const { report, isCutShort } = execution;
  return (
    <>
      {report && (
        <section class="outcome" aria-label="Outcome">
          <RunSummary report={report} />
          {isCutShort && (
            <p class="notice">Listing ended early, and there may be more answers. Count counts them all.</p>
          )}
        </section>
      )}
      <Answers execution={execution} />
      {report && (
        <>
          <h2>Predicted and actual cost</h2>
          <CostChart report={report} />
          <h2>Recursion tree</h2>
          <Stepper report={report} />
          <p>
            <Download name="report.html" content={() => reportPage(report)}>
              Download report
            </Download>
          </p>
        </>
      )}
    </>
  );
}

function Answers({ execution: { columns, rows = [], report } }: { execution: Partial<Execution> }) {
  if (!columns || (rows.length === 0 && (!report || report.stopped))) return null;
  if (columns.length === 0)
    return (
      <p class="notice">
        The query is <b>{String(rows.length > 0)}</b> on this data.
      </p>
    );
  if (rows.length === 0) return <p class="notice">The query has no answer on this data.</p>;
  const isAll = report?.actual.answers === String(rows.length) && !report.stopped;
  return (
    <>
      <h2>{isAll ? "Answers" : `The first ${counted(rows.length, "answer")}`}</h2>
      <div class="card answers">
        <table aria-label="Answers">
          <thead>
            <tr>
              {columns.map((name, column) => (
                <th key={column}>{name}</th>
              ))}
            </tr>
          </thead>
          <tbody>
            {rows.map((row, index) => (
              <tr key={index}>
                {row.map((value, column) => (
                  <td key={column}>{value === null ? <i class="faint">null</i> : String(value)}</td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
    </>
  );
}
