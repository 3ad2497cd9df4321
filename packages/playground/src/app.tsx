import { useEffect, useState } from "preact/hooks";
import { useAddress } from "./state/address.js";
import { useAnalysis } from "./state/use-analysis.js";
import { useTables } from "./state/use-tables.js";
import { BoundsView } from "./views/bounds.js";
import { DecompositionsView } from "./views/decompositions.js";
import { PolymatroidView } from "./views/polymatroid.js";
import { ProofView } from "./views/proof.js";
import { Header, HypergraphPanel, QueryPanel } from "./views/query.js";
import { RunView } from "./views/run.js";
import { Blocks, Widths } from "./views/widths.js";
import { Tabs } from "./widgets/controls.js";
import type { LoadedTable } from "./worker/tables.js";

const VIEWS = {
  bounds: "Bounds",
  decompositions: "Decompositions",
  polymatroid: "Worst case",
  proof: "Proof",
  run: "Run",
};

export function App() {
  const [address, change] = useAddress();
  const [loaded, setLoaded] = useState<readonly LoadedTable[]>([]);
  const { job, restart, chooseBlock, query } = useAnalysis({ ...address, tables: loaded });
  const { news: analysis, isStale, failure } = job.state;
  const tables = useTables(loaded, setLoaded, query, address.schema);
  const view = Object.hasOwn(VIEWS, address.view) ? (address.view as keyof typeof VIEWS) : "bounds";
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
            <Tabs titles={VIEWS} chosen={view} onChoose={(name) => change({ view: name })}>
              {view === "bounds" && <BoundsView analysis={analysis} />}
              {view === "decompositions" && <DecompositionsView analysis={analysis} />}
              {view === "polymatroid" && <PolymatroidView analysis={analysis} />}
              {view === "proof" && <ProofView analysis={analysis} />}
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
