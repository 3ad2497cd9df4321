// A typed user of every entry point. .ci/package compiles and runs it against the installed package.
import { connect, Database, parseQuery, type Report, widths } from "jaguar-cq";
import { allDecompositions, InputError, type Query } from "jaguar-cq/hypergraph";
import { parseTable, readQuery } from "jaguar-cq/io";
import { type Engine, Database as PlannerDatabase } from "jaguar-cq/planner";
import { formatPlan, type Plan, plan, rewrite } from "jaguar-cq/rewrite";
import { type Certificate, certify, verify } from "jaguar-cq/solver";

function expect<Value>(actual: Value, expected: Value): void {
  if (actual !== expected) throw new Error(`${actual} is not ${expected}`);
}

const query: Query = parseQuery("Q(a) :- E(a, b), E(b, c), E(c, d), E(d, a).");
const only = await widths(query, { only: ["subw"] });
expect(only.subw.exact, "3/2");
// @ts-expect-error The types are real: a width that was not asked for is not there.
expect(only.fhw, undefined);

const certificate: Certificate = (await certify(query)).certificate;
expect((await verify(certificate)).valid, true);
for await (const { bags } of allDecompositions(query)) expect(bags.length > 0, true);

const engine: Engine = new Database().add("E", await parseTable("source,target\n1,2\n2,1\n"));
expect(
  (await parseTable("a,b,c\n1,2\n", { only: ["c", "a"], shortRows: "pad", types: { c: "time" } })).names?.[0],
  "c",
);
const report: Report = await (await engine.count(query)).report();
expect(report.actual.answers, "2");
expect((await engine.count(await readQuery("SELECT DISTINCT source FROM E"))).count, 2n);

const whole: Plan = await plan(query, { data: engine });
expect(JSON.parse(formatPlan(whole, "json")).formatVersion, 1);
expect((await rewrite(query, { dialect: "sqlite", data: engine, always: true })).isRewritten, true);

// A pool is known by its shape, so its type needs no declarations of pg's.
const pool = { totalCount: 0, options: {}, connect: () => Promise.reject(new Error("it is closed")) };
expect(await connect(pool).catch((error) => error.name), "DatabaseError");

// The entry points share their classes.
expect(PlannerDatabase, Database);
expect((await engine.run(parseQuery("Q(x) :- Missing(x).")).catch((error) => error)) instanceof InputError, true);
