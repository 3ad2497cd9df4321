import { resolve } from "node:path";
import { fileURLToPath } from "node:url";

const folder = process.env.JAGUAR_INPUTS || fileURLToPath(new URL("../../../../../shared", import.meta.url));

/** The path of something in the optional folder of real inputs: the one that JAGUAR_INPUTS names, or else ../shared. */
export const shared = (path: string) => resolve(folder, path);
