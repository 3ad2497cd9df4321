import { useEffect, useState } from "preact/hooks";
import { FOUR_CYCLE } from "./gallery.js";

/** What a link to the page holds. It stands after the #, which a browser sends to no server. */
export interface Address {
  readonly text: string;
  readonly schema: string;
  readonly view: string;
}

const MS_BEFORE_SAVING = 200;

function readAddress(): Address {
  const fields = new URLSearchParams(location.hash.slice(1));
  return {
    text: fields.get("q") ?? FOUR_CYCLE.text,
    schema: fields.get("schema") ?? "",
    view: fields.get("view") ?? "",
  };
}

export function linkTo({ text, schema, view }: Address): string {
  const fields = new URLSearchParams({ q: text, ...(schema && { schema }), ...(view && { view }) });
  return new URL(`#${fields}`, location.href).href;
}

/** State that the browser's address follows, and that follows the address when a link is pasted. */
export function useAddress(): [Address, (change: Partial<Address>) => void] {
  const [address, setAddress] = useState(readAddress);
  useEffect(() => {
    const follow = () => setAddress(readAddress());
    addEventListener("hashchange", follow);
    return () => removeEventListener("hashchange", follow);
  }, []);
  useEffect(() => {
    const timer = setTimeout(() => history.replaceState(null, "", linkTo(address)), MS_BEFORE_SAVING);
    return () => clearTimeout(timer);
  }, [address]);
  return [address, (change) => setAddress((before) => ({ ...before, ...change }))];
}
