import { useEffect, useState } from "preact/hooks";
import type { Analysis } from "../worker/analyse.js";
import { type Exponents, valuesOf } from "../worker/exponents.js";
import { useJob } from "./use-job.js";

/** The curves over one parameter's range, and the worst case at its present value. */
export function useCurves(
  open: Analysis["open"] | undefined,
  exponents: Exponents,
  setExponents: (all: Exponents) => void,
) {
  const [preferred, choose] = useState("");
  const [range, setRange] = useState({ from: "0", to: "1" });
  const [tracing, worst] = [useJob("traceCurves"), useJob("findWorstCase")];
  const [query, names] = [open?.query, Object.keys(open?.values ?? {})];
  const parameter = names.includes(preferred) ? preferred : (names[0] ?? "");
  const values = valuesOf(names, exponents);
  const others = valuesOf(
    names.filter((name) => name !== parameter),
    exponents,
  );

  const text = JSON.stringify(query);
  useEffect(() => {
    if (query) tracing.start({ query, parameters: others, vary: { parameter, ...range } });
    else tracing.reset();
  }, [text, JSON.stringify([others, parameter, range])]);

  // A new start would end the worker. So while the slider moves, each point waits for the one before.
  const [begun, setBegun] = useState({ text, point: "" });
  const point = JSON.stringify(values);
  useEffect(() => {
    if (begun.text === text && (begun.point === point || worst.isBusy)) return;
    if (query) worst.start({ query, parameters: values });
    else worst.reset();
    setBegun({ text, point });
  }, [text, point, worst.isBusy]);

  const setValue = (name: string, value: string) => setExponents(new Map(exponents).set(name, value));
  return { names, parameter, choose, range, setRange, values, setValue, tracing, worst };
}
