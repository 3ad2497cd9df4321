// Tasks that show what the threads do. As a worker's script, this file serves them.
import { isMainThread, parentPort } from "node:worker_threads";
import { InputError } from "../../packages/hypergraph/src/index.js";
import { serveTasks } from "../../packages/memory/src/driver/serve.js";

const MISCHIEF = {
  none() {},
  throws() {
    throw new TypeError("a bug");
  },
  refuses() {
    throw new InputError("bad cell", { file: "a.csv", line: 3 });
  },
  exits: () => process.exit(0),
  retires: () => setTimeout(() => process.exit(0)),
  hoards: (meter) => meter.hold(2 ** 20),
  spins(meter) {
    for (;;) meter.spend(1);
  },
};

/** Counts each morsel's visits, at ten steps a morsel. A worker first does some mischief. */
export const visit = {
  name: "visit",
  start({ visits, mischief = "none" }, meter) {
    let morsels = 0;
    return {
      run(morsel) {
        if (!isMainThread) MISCHIEF[mischief](meter);
        Atomics.add(visits, morsel, 1);
        meter.spend(10);
        morsels++;
        return isMainThread && mischief === "retires" ? new Promise((resume) => setTimeout(resume, 200)) : 0;
      },
      finish: () => ({ isMainThread, morsels }),
    };
  },
};

if (parentPort) serveTasks(parentPort, [visit]);
