const [ANY_TEXT, ANY_CHARACTER] = [Symbol("%"), Symbol("_")];

/** A test of text against a pattern of LIKE. */
export function likeTest(pattern: string, escapeCharacter?: string): (text: string) => boolean {
  const parts: (string | symbol)[] = [];
  const characters = [...pattern];
  for (let at = 0; at < characters.length; at++) {
    const character = characters[at] ?? "";
    if (character === escapeCharacter) parts.push(characters[++at] ?? character);
    else parts.push(character === "%" ? ANY_TEXT : character === "_" ? ANY_CHARACTER : character);
  }
  if (parts.includes(ANY_CHARACTER)) return (text) => matches([...text], parts);
  const pieces = [""];
  for (const part of parts) pieces.push(typeof part === "string" ? pieces.pop() + part : "");
  const [first = "", last = ""] = [pieces[0], pieces.at(-1)];
  if (pieces.length === 1) return (text) => text === first;
  const inner = pieces.slice(1, -1);
  return (text) =>
    text.startsWith(first) &&
    text.endsWith(last) &&
    endOfPieces(text, inner, first.length) <= text.length - last.length;
}

/** Where the last of some pieces ends, if each is found as early as it can be. */
function endOfPieces(text: string, pieces: readonly string[], start: number): number {
  let end = start;
  for (const piece of pieces) {
    const found = text.indexOf(piece, end);
    if (found < 0) return Number.POSITIVE_INFINITY;
    end = found + piece.length;
  }
  return end;
}

/** Only the latest % is ever retried. A regular expression would retry them all, in exponential time. */
function matches(text: readonly string[], pattern: readonly (string | symbol)[]): boolean {
  let [inText, inPattern, retryText, retryPattern] = [0, 0, 0, -1];
  while (inText < text.length) {
    const part = pattern[inPattern];
    if (part === ANY_TEXT) [retryText, retryPattern] = [inText, ++inPattern];
    else if (part === ANY_CHARACTER || part === text[inText]) [inText, inPattern] = [inText + 1, inPattern + 1];
    else if (retryPattern < 0) return false;
    else [inText, inPattern] = [++retryText, retryPattern];
  }
  return pattern.slice(inPattern).every((part) => part === ANY_TEXT);
}
