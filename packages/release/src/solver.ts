export type { Certificate, Progress, Width, WidthName, WidthOptions } from "#solver";
export { certify, explain, locateHighs, widths } from "#solver";
