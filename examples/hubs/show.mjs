// What `npm start` runs: the widths of a cycle with hubs, and Jaguar beside one decomposition. It fits in 24 lines.
import { execFileSync } from "node:child_process";
import "./make-tables.mjs";

const QUERY = "examples/hubs/query.cq";
const DATA = "--data examples/hubs/tables";

function show(heading, command) {
  console.log(`# ${heading}\n$ jaguar ${command}`);
  execFileSync(process.execPath, ["dist/jaguar.js", ...command.split(" ")], { stdio: "inherit" });
  console.log();
}

show(
  "Four tables form a cycle. One plan can take N^fhw steps, and splitting N^subw.",
  `width ${QUERY} --only subw,fhw`,
);
show("One plan for all the data:", `run ${QUERY} ${DATA} --count --short --algorithm single`);
show("Jaguar gives the hubs a plan of their own. Compare the work:", `run ${QUERY} ${DATA} --count --short`);
console.log("# Next, get Jaguar's plan as one SELECT for your own engine:");
console.log(`node dist/jaguar.js rewrite ${QUERY} ${DATA} --dialect duckdb`);
