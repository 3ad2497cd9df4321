import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import { parametersOf, type Query } from "#hypergraph";
import type { Algorithm, Match } from "#planner";
import { Choice } from "../widgets/controls.js";
import type { RunRequest } from "../worker/execute.js";

const ALGORITHMS: Record<Algorithm, string> = {
  jaguar: "jaguar: splits where it pays",
  paper: "paper: as printed",
  single: "single: one decomposition",
};

export const MATCHES: Record<Match, string> = {
  any: "any values",
  injective: "distinct values",
  copies: "each copy once",
};

interface RunFormProps {
  readonly query?: Query;
  readonly isReady: boolean;
  readonly status: string;
  readonly onStart: (request: Pick<RunRequest, "task" | "options">) => void;
  readonly children: ComponentChildren;
}

/** The buttons that start a run, and its options. */
export function RunForm({ query, isReady, status, onStart, children }: RunFormProps) {
  const [algorithm, setAlgorithm] = useState<Algorithm>("jaguar");
  const [match, setMatch] = useState<Match>("any");
  const [epsilon, setEpsilon] = useState("");
  const [typed, setTyped] = useState(new Map<string, string>());
  const names = query ? parametersOf(query) : [];
  const start = (event: SubmitEvent) => {
    event.preventDefault();
    const task = (event.submitter?.getAttribute("value") ?? "list") as RunRequest["task"];
    const parameters = Object.fromEntries(names.map((name) => [name, typed.get(name) ?? ""]));
    onStart({ task, options: { algorithm, match, parameters, epsilon: epsilon === "" ? undefined : Number(epsilon) } });
  };
  return (
    <form class="row run" onSubmit={start} data-status={status}>
      <button type="submit" class="primary" disabled={!isReady}>
        Run
      </button>
      <button type="submit" value="count" disabled={!isReady}>
        Count
      </button>
      <button type="submit" value="predict" disabled={!isReady}>
        Predict
      </button>
      <Choice label="Match" titles={MATCHES} chosen={match} onChoose={setMatch} />
      <Choice label="Algorithm" titles={ALGORITHMS} chosen={algorithm} onChoose={setAlgorithm} />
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
      {names.map((name) => (
        <label key={name}>
          {`$${name} `}
          <input
            required
            size={10}
            value={typed.get(name) ?? ""}
            onInput={({ currentTarget }) => setTyped(new Map(typed).set(name, currentTarget.value))}
          />
        </label>
      ))}
      {children}
    </form>
  );
}
