export type { Width, WidthName, WidthOptions } from "#solver";
