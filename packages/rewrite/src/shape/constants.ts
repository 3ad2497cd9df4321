import { constant, type Expression, partsOf, rewritten } from "#hypergraph";

/** The expression with a cast from text in place of each number that JSON cannot hold. */
export function forJson<Input>(expression: Expression<Input>): Expression<Input> {
  return rewritten(expression, (part) => {
    if (part.kind !== "constant") return undefined;
    const { value } = part;
    const cast = (type: string): Expression<Input> => ({ kind: "cast", type, operands: [constant(String(value))] });
    if (typeof value === "number" && !Number.isFinite(value)) return cast("double precision");
    if (typeof value !== "bigint") return part;
    const digits = String(value).replace("-", "").length;
    return cast(BigInt.asIntN(64, value) === value ? "bigint" : digits <= 38 ? "numeric(38,0)" : "double precision");
  });
}

/** Whether it has a parameter without a value. */
export function isOpen(expression: Expression<unknown>): boolean {
  return partsOf(expression).some((part) => part.kind === "constant" && part.parameter !== undefined);
}
