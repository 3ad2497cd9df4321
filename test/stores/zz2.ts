// biome-ignore-all lint: scratch

import fs from "node:fs";
import { ShardedCycle } from "../../packages/bench/src/databases/cluster.js";
import { jaguarOn } from "../../packages/bench/src/databases/race.js";
import { CYCLE, starsFolder } from "../../packages/bench/src/databases/workloads.js";

const cpu = () =>
  process.env.JAGUAR_CLICKHOUSE_PIDS.split(" ").reduce((s, p) => {
    const f = fs.readFileSync(`/proc/${p}/stat`, "utf8").split(" ");
    return s + (+f[13] + +f[14]) * 10;
  }, 0);
const c = await new ShardedCycle(3).load(starsFolder("/tmp/stores-chdb", 100000));
const j = await jaguarOn(c.url.replace("&log_queries=1", ""), { query: CYCLE, list: true, expected: 7 });
let c0 = cpu(),
  u = process.cpuUsage();
console.log(await j.run(), "server", cpu() - c0, process.cpuUsage(u));
await j.close();
const s = await new ShardedCycle(3).load(starsFolder("/tmp/stores-chdb", 20000));
for (const b of [8, 64, 512]) {
  process.env.BLOCK = String(b);
  c0 = cpu();
  console.log(b, await s.plain(20), cpu() - c0);
}
