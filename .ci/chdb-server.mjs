// Puts the embedded ClickHouse of chdb behind as much of the HTTP interface as the store uses, and prints its URL.
// Statements run one at a time.
import { randomUUID } from "node:crypto";
import { createServer } from "node:http";
import { createRequire } from "node:module";
import { join, resolve } from "node:path";
import { text } from "node:stream/consumers";

const [home, folder] = process.argv.slice(2);
const { Session } = createRequire(join(resolve(home), "index.js"))("chdb");
const session = new Session(folder);
const password = randomUUID();
const NO_SETTINGS = ["database", "query_id", "wait_end_of_query"];

let prepared = "";

function answer(sql, parameters) {
  const settings = [...parameters]
    .filter(([name]) => !NO_SETTINGS.includes(name))
    .map(([name, value]) => `${name} = '${value}'`);
  const preparation = `USE \`${parameters.get("database") ?? "default"}\`${settings.length > 0 ? `; SET ${settings}` : ""}`;
  if (preparation !== prepared) session.query(preparation);
  prepared = preparation;
  return session.query(sql, "TabSeparated");
}

const server = createServer(async (request, response) => {
  const sql = await text(request);
  try {
    if (request.headers.authorization !== `Basic ${btoa(`jaguar:${password}`)}`) {
      throw new Error("Code: 516. DB::Exception: Authentication failed");
    }
    response.end(answer(sql, new URL(request.url, "http://server").searchParams));
  } catch (error) {
    response.writeHead(500).end(error.message);
  }
});
server.listen(0, "127.0.0.1", () => {
  console.log(`clickhouse://jaguar:${password}@127.0.0.1:${server.address().port}/default`);
});
