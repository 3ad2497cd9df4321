import { useLayoutEffect } from "preact/hooks";
import {
  BlockList,
  CostChart,
  counted,
  Figures,
  Ladder,
  numberText,
  PlanTree,
  RunSummary,
  reportPage,
  roughText,
} from "#drawing";
import type { Query } from "#hypergraph";
import type { Forecast } from "#planner";
import { useJob } from "../state/use-job.js";
import type { Tables } from "../state/use-tables.js";
import { Download, Problem, Working } from "../widgets/controls.js";
import type { ExecutionNews, RunRequest } from "../worker/execute.js";
import { DataPanel } from "./data.js";
import { RunForm } from "./run-form.js";
import { Stepper } from "./stepper.js";

export function RunView({ query, refusal, tables }: { query?: Query; refusal?: string; tables: Tables }) {
  const job = useJob("execute");
  // Answers to another query, or from other tables, would mislead.
  useLayoutEffect(() => job.reset(), [query, tables.all]);

  const start = (request: Pick<RunRequest, "task" | "options">) => {
    job.reset();
    if (query) job.start({ ...request, query, tables: tables.all });
  };
  const isReady = query !== undefined && tables.missing.length === 0;
  const { news, status, failure } = job.state;
  return (
    <>
      {refusal && <p class="notice">This query has widths, but cannot be run: {refusal}.</p>}
      <DataPanel tables={tables} query={query} />
      <RunForm query={query} isReady={isReady} status={status} onStart={start}>
        {job.isBusy && <Working job={job} doing="Running" progress={news.progress} />}
      </RunForm>
      {tables.missing.length > 0 && <p class="faint">The query needs a table for {tables.missing.join(", ")}.</p>}
      {status === "cancelled" && !news.report && <p class="notice">The run was cancelled.</p>}
      <Problem message={failure?.message} />
      {news.forecast && <Prediction forecast={news.forecast} />}
      <Outcome execution={news} />
    </>
  );
}

function Prediction({ forecast: { answers, work, largestRelation, plan } }: { forecast: Forecast }) {
  const about = (estimate: number | null) => (estimate === null ? "–" : `≈ ${roughText(estimate)}`);
  const figures = [
    { name: "expected answers", value: about(answers.estimate) },
    { name: "expected work", value: about(work.estimate) },
    { name: "largest relation, by the width", value: numberText(largestRelation.predicted) },
  ];
  return (
    <section class="outcome" aria-label="Prediction">
      <Figures figures={figures} />
      <Ladder answers={answers} />
      {plan.length > 0 && <h2>The plan</h2>}
      {plan.length > 0 && <PlanTree plan={plan} />}
    </section>
  );
}

function Outcome({ execution }: { execution: Partial<ExecutionNews> }) {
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
          {report.blocks && <h2>Blocks</h2>}
          {report.blocks && <BlockList blocks={report.blocks} />}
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

function Answers({ execution: { columns, rows = [], report } }: { execution: Partial<ExecutionNews> }) {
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
