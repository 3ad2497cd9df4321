import { InputError, type Query } from "#hypergraph";
export async function translateSql(..._: unknown[]): Promise<Query> {
  throw new InputError("SQL is not read yet");
}
