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
  return (text) => matches([...text], parts);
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
