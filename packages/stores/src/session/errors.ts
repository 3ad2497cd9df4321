import { statSync } from "node:fs";
import { InputError, JaguarError } from "#hypergraph";

/** A database could not be reached, was lost, or refused a statement. The message never holds a password. */
export class DatabaseError extends JaguarError {
  override readonly name: string = "DatabaseError";
}

/** The first line of a driver's complaint. The rest quotes our SQL, or gives advice about the driver. */
export function causeOf(error: unknown): string {
  if (error instanceof AggregateError) return causeOf(error.errors[0]);
  return (error instanceof Error ? error.message : String(error)).split("\n")[0] ?? "";
}

/** After a synchronous stat of a pipe, Node stops following links when it resolves a module, and pnpm's are links. */
export function forgetLastStat(): void {
  statSync(process.execPath);
}

/** Loads an optional peer dependency. Its name is no literal, so that the build does not need it. */
export async function loadDriver<Module>(name: string, engine: string): Promise<Module> {
  forgetLastStat();
  try {
    return await import(name);
  } catch (error) {
    const isMissing = (error as NodeJS.ErrnoException).code === "ERR_MODULE_NOT_FOUND";
    const trouble = isMissing ? "is not installed" : `does not load (${causeOf(error)})`;
    throw new InputError(`${engine} needs the package ${name}, which ${trouble}; run: npm install ${name}`);
  }
}
