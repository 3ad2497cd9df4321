// networkx writes a node as Python prints it. Those of a grid are tuples such as (0, 1), with separators inside.

const TUPLE = /^\(.*(?:, .*|,)\)$/;

export const isTuple = (cell: string): boolean => TUPLE.test(cell);

/** Cuts a line wherever a separator stands outside all brackets. Undefined if they do not match. */
export function cutOutsideBrackets(line: string, separator: string): string[] | undefined {
  const isSeparator = (character: string) =>
    separator === "blanks" ? /[ \t]/.test(character) : character === separator;
  const cells: string[] = [];
  let [start, depth, quote] = [0, 0, ""];
  for (let at = 0; at < line.length; at++) {
    const character = line.charAt(at);
    if (quote) {
      if (character === "\\") at++;
      else if (character === quote) quote = "";
    } else if (depth > 0 && "'\"".includes(character)) quote = character;
    else if ("([{".includes(character)) depth++;
    else if (")]}".includes(character) && --depth < 0) return undefined;
    else if (depth === 0 && isSeparator(character)) {
      cells.push(line.slice(start, at));
      start = at + 1;
    }
  }
  cells.push(line.slice(start));
  if (depth > 0) return undefined;
  return separator === "blanks" ? cells.filter((cell) => cell !== "") : cells;
}
