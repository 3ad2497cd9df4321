import { setText } from "./text.js";

/** So many fit on a line of a phone. */
const MOST_UNBROKEN_CHARACTERS = 26;

/** Sets of variables in running text. A line breaks between short ones rather than inside them. */
export function Sets({ sets }: { sets: readonly (readonly string[])[] }) {
  return (
    <>
      {sets.map(setText).flatMap((text, index) => [
        index > 0 && " ",
        <code key={index} class={text.length <= MOST_UNBROKEN_CHARACTERS ? "unbroken" : undefined}>
          {text}
        </code>,
      ])}
    </>
  );
}
