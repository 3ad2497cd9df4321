import * as assert from "uvu/assert";
import { verify } from "#checker";
import { parseQuery } from "#hypergraph";
import { certify } from "#solver";

export const certificateOf = async (text, only) => (await certify(parseQuery(text), { only })).certificate;

export const set = (object, fields) => Object.assign(object, fields);

/** The fault that the checker finds once `change` has had a copy of the first claim, and of the whole. */
export async function faultAfter(certificate, change) {
  const copy = structuredClone(certificate);
  change(copy.claims[0], copy);
  const verdict = await verify(copy);
  assert.is(verdict.valid, false, `${change} was let through`);
  return verdict.fault;
}
