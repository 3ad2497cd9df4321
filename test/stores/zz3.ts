// biome-ignore-all lint: scratch
import { cluster } from "./clickhouse.js";
import { queryOn, rowsOf, using } from "./engines.js";

const range = (n) => [...Array(n).keys()];
const product = (atoms) => {
  const names = range(atoms).map((at) => `x${at}`);
  return `Q(h,${names}) :- ${names.map((name) => `star(h, ${name})`)}.`;
};
let p = performance.now(),
  last = "",
  n = 0;
await using(
  await cluster.load({ star: ["hub INTEGER, i INTEGER", range(999).map((at) => [0, at + 1])] }),
  async (e) => {
    const T = { timeout: 12 };
    for (const f of [
      async () => (await e.count(await queryOn(e, product(11)), T)).count,
      () => rowsOf(e, product(14), { limit: 5, ...T }).then((r) => r.length),
    ]) {
      const t = performance.now();
      console.log(await f().catch((x) => x.message), performance.now() - t, n, last.length);
    }
  },
  {
    onStatement(s) {
      n++;
      const d = performance.now() - p;
      if (d > 400) console.log(Math.round(d), last.length, last.slice(0, 30), last.split("JOIN").length);
      p = performance.now();
      last = s;
    },
  },
);
