export * from "./database.js";
export * from "./tasks.js";
export * from "./threads/serve.js";
export * from "./threads/share.js";
export * from "./threads/shared-memory.js";
export * from "./threads/task.js";
