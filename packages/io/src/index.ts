export * from "./database/index.js";
export { decodeText } from "./encoding.js";
export * from "./file-error.js";
export * from "./names.js";
export { isNumeral } from "./numeral.js";
export * from "./read-query.js";
export * from "./sql/schema.js";
export * from "./tables/index.js";
