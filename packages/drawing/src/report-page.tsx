import { renderToString } from "preact-render-to-string";
import type { Report } from "#planner";
import { BlockList } from "./blocks.js";
import { callsOf } from "./calls.js";
import { CostChart, RunSummary } from "./costs.js";
import { PlanTree } from "./ladder.js";
import { CallStory, OmittedCalls, RecursionTree } from "./recursion.js";
import { STYLE } from "./style.js";
import { numberText, shortened } from "./text.js";

const PAGE_STYLE = `
main { max-width: 54rem; margin: 0 auto; padding: 2rem 1rem 4rem; }
h1 { font-size: 1.5rem; margin: 0 0 1rem; }
h2 { margin-top: 2.5rem; }
.query { margin: 0 0 1.5rem; padding: .9rem 1rem; background: var(--card); border: 1px solid var(--line); border-radius: 10px; }
.call { margin-top: .75rem; }
.call:target { outline: 2px solid var(--ink); }
`;

/** One HTML page that needs no other file and runs no script. */
export function reportPage(report: Report): string {
  const head = [
    '<meta charset="utf-8">',
    '<meta name="viewport" content="width=device-width, initial-scale=1">',
    `<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">`,
    '<link rel="icon" href="data:,">',
    renderToString(<title>Jaguar: {shortened(report.query, 60)}</title>),
    `<style>${STYLE}${PAGE_STYLE}</style>`,
  ];
  const body = renderToString(<ReportBody report={report} />);
  return `<!doctype html>\n<html lang="en">\n<head>\n${head.join("\n")}\n</head>\n<body>${body}</body>\n</html>\n`;
}

function ReportBody({ report }: { report: Report }) {
  const calls = callsOf(report.trace);
  const { load, predict } = report.ms;
  const { plan = [] } = report.predicted;
  return (
    <main>
      <h1>Jaguar run report</h1>
      <pre class="query">{report.query}</pre>
      <RunSummary report={report} />
      <p class="faint">
        Loading the tables took another {numberText(load)} ms, and predicting {numberText(predict)} ms.
      </p>
      <h2>Predicted and actual cost</h2>
      <CostChart report={report} />
      {report.blocks && (
        <>
          <h2>Blocks</h2>
          <p class="faint">The query ran as these joins. The rule and the widths above are those of the hardest.</p>
          <BlockList blocks={report.blocks} />
        </>
      )}
      {plan.length > 0 && (
        <>
          <h2>Plan</h2>
          <p class="faint">The decomposition that the run tried first, with a bound on the tuples of each bag.</p>
          <PlanTree plan={plan} />
        </>
      )}
      <h2>Recursion tree</h2>
      <RecursionTree root={calls[0]} />
      <OmittedCalls report={report} />
      {calls.map((call) => (
        <CallStory key={call.number} call={call} />
      ))}
    </main>
  );
}
