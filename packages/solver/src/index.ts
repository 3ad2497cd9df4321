export * from "./width.js";
