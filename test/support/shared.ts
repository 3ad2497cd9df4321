import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";

const folder = new URL("../../../shared/", import.meta.url);

/** The path of something in ../shared, the optional folder of real inputs. */
export const shared = (path) => fileURLToPath(new URL(path, folder));

/** Registers tests only where `available`; elsewhere they are skipped with a notice. */
export function when(available, lacking, test) {
  return (name, body) => {
    if (available) return test(name, body);
    console.log(`skipped, ${lacking}: ${name}`);
    test.skip(name, body);
  };
}

export const withShared = (test) => when(existsSync(folder), "no ../shared", test);
