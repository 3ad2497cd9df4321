// The store in memory. `scan` reads `tables` into `relations`. A `leaf` joins those by a probe `pipeline` or a
// `generic-join`, and the `tail` makes rows of its blocks. The `driver` runs every long loop. Read leaf/finish.ts first.

export * from "./database.js";
export * from "./driver/driver.js";
export * from "./driver/serve.js";
export * from "./driver/task.js";
export * from "./tasks.js";
