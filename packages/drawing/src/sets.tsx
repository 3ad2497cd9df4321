import { setText } from "./text.js";

/** Sets of variables in running text. A line breaks between them rather than inside one. */
export function Sets({ sets }: { sets: readonly (readonly string[])[] }) {
  return (
    <>
      {sets.flatMap((set, index) => [
        index > 0 && " ",
        <code key={index} class="set">
          {setText(set)}
        </code>,
      ])}
    </>
  );
}
