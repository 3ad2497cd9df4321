// SQL that others wrote, beside DuckDB, with the tables loaded on both sides. docs/benchmarks.md gives the method.
import { workloadsNamed } from "./workloads/folders.js";
import { workloadsTable } from "./workloads/table.js";

console.log(workloadsTable(workloadsNamed(process.argv.slice(2))));
