import { HighlightStyle, StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import { type Diagnostic, setDiagnostics } from "@codemirror/lint";
import type { EditorState } from "@codemirror/state";
import { EditorView, lineNumbers, placeholder } from "@codemirror/view";
import { tags } from "@lezer/highlight";
import { minimalSetup } from "codemirror";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { JobFailure } from "../worker/job.js";

interface EditorProps {
  readonly label: string;
  readonly hint: string;
  readonly text: string;
  /** Underlined at its place. */
  readonly failure?: JobFailure;
  readonly onChange: (text: string) => void;
}

const KEYWORDS =
  "size|deg|inf|select|group|by|having|order|offset|with|union|exists|case|when|then|else|end|distinct|from|where|join|on|using|and|or|not|as|in|like|limit|create|table|primary|key";

// Rules and SQL are alike enough to share their colours.
const TOKENS: readonly [string | null, RegExp][] = [
  ["comment", /^(?:%|#|\/\/|--).*/],
  ["string", /^(?:"[^"]*"?|'[^']*'?)/],
  [null, /^`[^`]*`?/],
  ["keyword", new RegExp(`^(?:${KEYWORDS})(?![\\p{L}\\p{N}_])`, "iu")],
  ["number", /^\d+(?:\.\d+)?(?:e[+-]?\d+)?/i],
  ["typeName", /^[\p{L}_][\p{L}\p{N}_]*(?=\()/u],
  [null, /^(?:[\p{L}_][\p{L}\p{N}_]*|[\s\S])/u],
];

const LANGUAGE = StreamLanguage.define({
  token: (stream) => TOKENS.find(([, pattern]) => stream.match(pattern))?.[0] ?? null,
});

const COLOURS = HighlightStyle.define([
  { tag: tags.comment, color: "var(--faint)" },
  { tag: tags.typeName, color: "var(--blue)" },
  { tag: [tags.keyword, tags.number, tags.string], color: "var(--orange)" },
]);

export function Editor({ label, hint, text, failure, onChange }: EditorProps) {
  const parent = useRef<HTMLDivElement>(null);
  const view = useRef<EditorView | null>(null);
  const listener = useRef(onChange);
  listener.current = onChange;

  useLayoutEffect(() => {
    view.current = new EditorView({
      parent: parent.current ?? undefined,
      extensions: [
        minimalSetup,
        lineNumbers(),
        placeholder(hint),
        LANGUAGE,
        syntaxHighlighting(COLOURS),
        EditorView.lineWrapping,
        EditorView.contentAttributes.of({ "aria-label": label }),
        EditorView.updateListener.of(({ docChanged, state, transactions }) => {
          const isOwn = transactions.some((transaction) => transaction.isUserEvent("load"));
          if (docChanged && !isOwn) listener.current(state.doc.toString());
        }),
      ],
    });
    return () => view.current?.destroy();
  }, [label, hint]);

  useLayoutEffect(() => {
    const shown = view.current?.state.doc.toString() ?? text;
    if (shown !== text)
      view.current?.dispatch({ changes: { from: 0, to: shown.length, insert: text }, userEvent: "load" });
  }, [text]);

  useLayoutEffect(() => {
    const editor = view.current;
    editor?.dispatch(setDiagnostics(editor.state, failure ? diagnosticsOf(failure, editor.state) : []));
  }, [failure]);

  return <div class="editor" ref={parent} />;
}

function diagnosticsOf({ message, place }: JobFailure, state: EditorState): Diagnostic[] {
  if (place?.line === undefined || place.line > state.doc.lines) return [];
  const line = state.doc.line(place.line);
  const from = Math.min(line.to, line.from + (place.column ?? 1) - 1);
  const to = Math.max(state.wordAt(from)?.to ?? 0, Math.min(line.to, from + 1));
  return [{ from, to, severity: "error", message }];
}
