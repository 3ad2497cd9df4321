// What `npm start` runs: the widths of a cycle with hubs, a prediction, and Jaguar beside one decomposition.
import { execFileSync } from "node:child_process";
import "./make-tables.mjs";

const QUERY = "examples/hubs/query.cq";
const DATA = "--data examples/hubs/tables";

function show(heading, command) {
  console.log(`\n# ${heading}\n$ jaguar ${command}`);
  execFileSync(process.execPath, ["dist/jaguar.js", ...command.split(" ")], { stdio: "inherit" });
}

console.log(
  "Four tables of 40,003 rows form a cycle. Any two neighbours join to 200 million rows, and there are 3 answers.",
);
show("One plan can take N^fhw steps. Splitting the data takes N^subw.", `width ${QUERY} --only subw,fhw`);
show("What a run would give and cost:", `predict ${QUERY} ${DATA}`);
show("One plan for all the data:", `run ${QUERY} ${DATA} --count --algorithm single`);
show("Jaguar gives the hubs a plan of their own. Compare the work:", `run ${QUERY} ${DATA} --count`);
console.log("\ndocs/tutorial.md explains each step.");
