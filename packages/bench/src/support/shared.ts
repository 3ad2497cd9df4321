import { fileURLToPath } from "node:url";

/** The path of something in ../shared, the optional folder of real inputs. */
export const shared = (path: string) => fileURLToPath(new URL(`../../../../../shared/${path}`, import.meta.url));
