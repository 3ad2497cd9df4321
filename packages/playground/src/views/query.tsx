import { useState } from "preact/hooks";
import { HypergraphPicture } from "#drawing";
import { type Address, linkTo } from "../state/address.js";
import { GALLERY } from "../state/gallery.js";
import { Chip, Problem } from "../widgets/controls.js";
import { Editor } from "../widgets/editor.js";
import type { Analysis } from "../worker/analyse.js";
import type { JobFailure } from "../worker/job.js";

interface QueryProps {
  readonly address: Address;
  readonly onChange: (change: Partial<Address>) => void;
}

export function Header({ address, onChange }: QueryProps) {
  const [copied, setCopied] = useState<Address | undefined>(undefined);
  const copy = () =>
    navigator.clipboard.writeText(linkTo(address)).then(
      () => setCopied(address),
      () => prompt("Copy this link:", linkTo(address)),
    );
  return (
    <header>
      <h1>
        <img src="icon.svg" alt="" /> Jaguar <span>playground</span>
      </h1>
      <nav class="row" aria-label="Examples">
        {GALLERY.map(({ title, text, schema = "" }) => (
          <Chip key={title} isOn={text === address.text} onClick={() => onChange({ text, schema })}>
            {title}
          </Chip>
        ))}
      </nav>
      {isSecureContext && (
        <button type="button" onClick={copy}>
          {copied === address ? "Copied" : "Copy link"}
        </button>
      )}
    </header>
  );
}

export function QueryPanel({ address: { text, schema }, onChange, failure }: QueryProps & { failure?: JobFailure }) {
  const isInSchema = failure?.place?.file === "schema";
  // Deleting the last of the schema must not fold the editor away.
  const [wasSchemaEdited, setSchemaEdited] = useState(false);
  return (
    <section class="query" aria-label="The query">
      <Editor
        label="Query"
        hint="Q(x, z) :- R(x, y), S(y, z)."
        text={text}
        failure={isInSchema ? undefined : failure}
        onChange={(typed) => onChange({ text: typed })}
      />
      <Problem message={failure?.message} />
      <details>
        <summary>Statistics and syntax</summary>
        <dl class="syntax">
          {SYNTAX.flatMap(([code, meaning]) => [
            <dt key={code}>
              <code>{code}</code>
            </dt>,
            <dd key={meaning}>{meaning}</dd>,
          ])}
        </dl>
      </details>
      <details open={wasSchemaEdited || schema !== ""}>
        <summary>Schema, for column names and keys</summary>
        <Editor
          label="Schema"
          hint="CREATE TABLE R (a int PRIMARY KEY, b int);"
          text={schema}
          failure={isInSchema ? failure : undefined}
          onChange={(typed) => {
            setSchemaEdited(true);
            onChange({ schema: typed });
          }}
        />
      </details>
    </section>
  );
}

const SYNTAX = [
  ["size(R) <= N^(1/2).", "a size; without one, N"],
  ["deg(z | y) <= N^(1/3).", "the most z for one y"],
  ["norm(2, z | y) <= N^(3/4).", "the 2-norm of those degrees"],
  ["deg(z | y) <= N^$t.", "curves, as t varies"],
  ["y -> z.", "y determines z"],
  ["N = 1e6.", "bounds in tuples too"],
  ["Q() :- …", "a Boolean query"],
  ["A(x, y) | B(y, z) :- …", "a disjunctive rule"],
  ['R(x, "a", _), x < 5', "constants, comparisons"],
  ["Q(x, count(*)) :- …", "a figure for each x"],
  ["not R(x, y), S(x, $id)", "negation, parameters"],
  ["SELECT … FROM …", "SQL in place of a rule"],
];

export function HypergraphPanel({ analysis: { shape, layout, translation } }: { analysis: Partial<Analysis> }) {
  if (!shape) return null;
  const legend = shape.free.length > 0 ? "Free variables are filled." : "No variable is free.";
  return (
    <figure class="card hypergraph">
      {layout && <HypergraphPicture layout={layout} marked={shape.free} label="The query's hypergraph" />}
      <figcaption>
        {layout ? `The hypergraph. ${legend}` : "The hypergraph is too large to draw."}
        {translation && <pre>{translation}</pre>}
      </figcaption>
    </figure>
  );
}
