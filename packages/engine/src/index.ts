export * from "./count-and-list.js";
export * from "./options.js";
export * from "./predict.js";
export * from "./run.js";
