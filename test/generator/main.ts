// The generator as a command. docs/architecture.md describes it.
import { parseArgs } from "node:util";
import { generate } from "./generator.js";

const text = { type: "string" };
const { values } = parseArgs({ options: { store: text, seed: text, cases: text, seconds: text } });
const {
  store = "memory",
  seed = Date.now() % 2000,
  seconds = Infinity,
  cases = values.seconds ? Infinity : 1000,
} = values;
console.log(`seed ${seed}, in ${store}`);
const onWorld = ({ passed }) => process.stderr.isTTY && process.stderr.write(`${passed} passed\r`);
console.log(await generate({ store, seed: Number(seed), cases: Number(cases), seconds: Number(seconds), onWorld }));
