import { useEffect, useState } from "preact/hooks";
import { useAddress } from "./state/address.js";
import { useAnalysis } from "./state/use-analysis.js";
import { useCurves } from "./state/use-curves.js";
import { useTables } from "./state/use-tables.js";
import { BoundsView } from "./views/bounds.js";
import { CurvesView } from "./views/curves.js";
import { DecompositionsView } from "./views/decompositions.js";
import { PolymatroidView } from "./views/polymatroid.js";
import { ProofView } from "./views/proof.js";
import { Header, HypergraphPanel, QueryPanel } from "./views/query.js";
import { RewriteView } from "./views/rewrite.js";
import { RunView } from "./views/run.js";
import { Blocks, Widths } from "./views/widths.js";
import { Tabs } from "./widgets/controls.js";
import type { Exponents } from "./worker/exponents.js";
import type { LoadedTable } from "./worker/tables.js";

const VIEWS = {
  bounds: "Bounds",
  decompositions: "Decompositions",
  polymatroid: "Worst case",
  proof: "Proof",
  run: "Run",
  rewrite: "Rewrite",
};

export function App() {
  const [address, change] = useAddress();
  const [loaded, setLoaded] = useState<readonly LoadedTable[]>([]);
  const [exponents, setExponents] = useState<Exponents>(new Map());
  const { job, restart, chooseBlock, query } = useAnalysis({ ...address, tables: loaded, exponents });
  const { news: analysis, isStale, failure } = job.state;
  const tables = useTables(loaded, setLoaded, query, address.schema);
  const curves = useCurves(analysis.open, exponents, setExponents);
  const titles: Record<string, string> = analysis.open ? { curves: "Curves", ...VIEWS } : VIEWS;
  const view = Object.hasOwn(titles, address.view) ? address.view : analysis.open ? "curves" : "bounds";
  useDroppedFiles((files) => {
    tables.read(files);
    change({ view: "run" });
  });

  return (
    <>
      <Header address={address} onChange={change} />
      <main class={isStale ? "stale" : undefined}>
        <div class="side">
          <QueryPanel address={address} onChange={change} failure={failure} />
          <HypergraphPanel analysis={analysis} />
        </div>
        <div class="results">
          <Widths job={job} onRestart={restart} />
          <Blocks blocks={analysis.blocks} onChoose={chooseBlock} />
          <div class="views">
            <Tabs titles={titles} chosen={view} onChoose={(name) => change({ view: name })}>
              {view === "curves" && <CurvesView state={curves} analysis={analysis} />}
              {view === "bounds" && <BoundsView analysis={analysis} />}
              {view === "decompositions" && <DecompositionsView analysis={analysis} />}
              {view === "polymatroid" && <PolymatroidView analysis={analysis} />}
              {view === "proof" && <ProofView analysis={analysis} />}
              {view === "rewrite" && (
                <RewriteView address={address} query={query} refusal={analysis.refusal} tables={tables} />
              )}
              {/* It stays mounted, so that a run goes on while another view is open. */}
              <div hidden={view !== "run"}>
                <RunView query={query} refusal={analysis.refusal} tables={tables} />
              </div>
            </Tabs>
          </div>
        </div>
      </main>
    </>
  );
}

/** Takes files that are dropped anywhere, before the editor can paste them as text. */
function useDroppedFiles(onDrop: (files: FileList) => void): void {
  useEffect(() => {
    const take = (event: DragEvent) => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      event.stopPropagation();
      if (event.type === "drop") onDrop(event.dataTransfer.files);
    };
    const listening = new AbortController();
    for (const type of ["dragover", "drop"] as const)
      addEventListener(type, take, { capture: true, signal: listening.signal });
    return () => listening.abort();
  }, [onDrop]);
}
