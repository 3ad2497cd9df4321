import { useRef } from "preact/hooks";
import { counted, shortened } from "#drawing";
import type { Query } from "#hypergraph";
import { sameName, type Tables } from "../state/use-tables.js";
import { Problem, Working } from "../widgets/controls.js";
import type { LoadedTable } from "../worker/tables.js";

const USUAL_ROWS = 1000;
const MOST_ROWS = 1_000_000;
const MOST_CHARACTERS = 24;

/** Where tables come from, and the list of those that are loaded. */
export function DataPanel({ tables, query }: { tables: Tables; query?: Query }) {
  const picker = useRef<HTMLInputElement>(null);
  const size = useRef<HTMLInputElement>(null);
  const generate = (kind: "worst case" | "star") => {
    if (size.current?.reportValidity()) tables.generate(kind, size.current.valueAsNumber);
  };
  const isGraphQuery = query?.atoms.every(({ terms, columns }) => terms.length === 2 && !columns);
  const { news, isStale, failure } = tables.job.state;
  return (
    <>
      <div class="sources">
        <div class="drop">
          <p>Drop CSV files on the page, each named after its relation. They stay in your browser.</p>
          <button type="button" onClick={() => picker.current?.click()}>
            Choose files
          </button>
          <input
            ref={picker}
            type="file"
            multiple
            hidden
            onChange={({ currentTarget }) => {
              tables.read(currentTarget.files ?? []);
              currentTarget.value = "";
            }}
          />
        </div>
        <div>
          <p>
            <label>
              Or generate a database with{" "}
              <input ref={size} type="number" min="2" max={MOST_ROWS} required defaultValue={String(USUAL_ROWS)} /> rows
              in a relation.
            </label>
          </p>
          <div class="row">
            <button type="button" disabled={!query} onClick={() => generate("worst case")}>
              Worst case
            </button>
            <button type="button" disabled={!isGraphQuery} onClick={() => generate("star")}>
              The paper's star
            </button>
          </div>
        </div>
      </div>
      {tables.all.length > 0 && (
        <ul class="tables" aria-label="Tables">
          {tables.all.map((table, index) => (
            <TableItem key={index} table={table} tables={tables} />
          ))}
        </ul>
      )}
      {tables.job.isBusy && <Working job={tables.job} doing="Making the tables" />}
      <Problem message={failure?.message} />
      {!isStale && <Problem message={news.problems?.join("\n") || undefined} />}
      {!isStale && news.notes?.map((note) => <p class="faint">{note}</p>)}
    </>
  );
}

function TableItem({ table, tables }: { table: LoadedTable; tables: Tables }) {
  const { name, rowCount, width, columnNames, source, hasHeader, undirected } = table;
  const isFile = "file" in source;
  const roles = tables.rolesFor(table);
  const rename = (input: HTMLInputElement) => {
    const isTaken = tables.all.some((other) => other !== table && sameName(other.name, input.value));
    input.setCustomValidity(isTaken ? "Another table has this name." : "");
    if (input.reportValidity()) tables.change(table, { name: input.value });
  };
  return (
    <li>
      <input aria-label="Relation" required value={name} onChange={({ currentTarget }) => rename(currentTarget)} />
      <span class="faint">
        {counted(rowCount, "row")} · {isFile && columnNames ? columnNames.join(", ") : counted(width, "column")}
      </span>
      {isFile && (
        <span class="row">
          {roles.length > 0 && (
            <button type="button" onClick={() => tables.copyAs(table, roles)}>
              Use as {shortened(roles.join(", "), MOST_CHARACTERS)}
            </button>
          )}
          <label>
            <input type="checkbox" checked={hasHeader} onChange={() => tables.readAgain(table, !hasHeader)} /> header
          </label>
          <label>
            <input
              type="checkbox"
              checked={undirected ?? false}
              onChange={() => tables.change(table, { undirected: !undirected })}
            />{" "}
            undirected
          </label>
        </span>
      )}
      <button type="button" class="quiet" aria-label={`Remove ${name}`} onClick={() => tables.remove(table)}>
        ×
      </button>
    </li>
  );
}
