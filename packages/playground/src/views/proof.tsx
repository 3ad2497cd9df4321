import { useState } from "preact/hooks";
import { numberText } from "#drawing";
import type { WidthName } from "#solver";
import { Chip, Download, Problem } from "../widgets/controls.js";
import type { Analysis } from "../worker/analyse.js";
import { TITLES } from "./names.js";

const MOST_LINES = 600;

export function ProofView({ analysis: { certificate, proofs, verdict } }: { analysis: Partial<Analysis> }) {
  const [preferred, setChosen] = useState<WidthName>("subw");
  if (!certificate || !proofs) return <p class="faint">There is no proof yet. It comes when the search ends.</p>;
  const { width: chosen, text = "", latex = "" } = proofs.find(({ width }) => width === preferred) ?? proofs[0] ?? {};
  const lines = text.trimEnd().split("\n");
  return (
    <>
      <div class="row apart">
        <div class="row">
          {proofs.toReversed().map(({ width }) => (
            <Chip key={width} isOn={width === chosen} onClick={() => setChosen(width)}>
              {TITLES[width]}
            </Chip>
          ))}
        </div>
        <div class="row">
          <Download name="certificate.json" content={() => `${JSON.stringify(certificate)}\n`}>
            Download certificate
          </Download>
          <Download name={`${chosen}.tex`} content={() => latex}>
            LaTeX
          </Download>
        </div>
      </div>
      {verdict?.valid === false && <Problem message={`The certificate does not hold: ${verdict.fault}`} />}
      <p class="faint">
        {verdict?.valid && "✓ Checked here in exact arithmetic. "}
        <code>jaguar verify certificate.json</code> checks it anywhere.
      </p>
      <div class="card proof">
        {lines.slice(0, MOST_LINES).map((line, index) => (
          <div key={index} data-depth={Math.min(3, (line.length - line.trimStart().length) / 2)}>
            {line.trimStart().replaceAll(" <= ", " ≤ ").replaceAll(" -> ", " → ")}
          </div>
        ))}
      </div>
      {lines.length > MOST_LINES && (
        <p class="faint">Another {numberText(lines.length - MOST_LINES)} lines are in the downloads.</p>
      )}
    </>
  );
}
