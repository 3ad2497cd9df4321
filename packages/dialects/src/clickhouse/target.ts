import { excerpt, InputError } from "#hypergraph";
import { amongList, cutWith, portable, type TargetEngine } from "../language/target.js";
import { dialectOf } from "./dialect.js";
import { quoted } from "./spelling.js";

const current = dialectOf({ version: Number.POSITIVE_INFINITY, zones: [] });

export const clickhouseTarget: TargetEngine = {
  ...portable,
  ...current,
  quoted,
  hasFinal: true,
  nestsOtherwise: true,
  // A query's own text would leave these to the engine too.
  call: (name, operands) => (name === "extract" || name === "date_trunc" ? undefined : current.call(name, operands)),
  minds: "divided sums",
  // It joins in the order that is written.
  fence: () => ({}),
  among: amongList,
  narrowed: (count) => `accurateCast(${count}, 'UInt64')`,
  cut: cutWith(String(2n ** 62n)),
  parameter(name) {
    const shown = excerpt(name);
    throw new InputError(
      `a parameter without a value is not supported in ClickHouse, which needs its type; give --param ${shown}=VALUE`,
    );
  },
};
