// The library's main job: a query's width, its answers, and predicted beside actual cost.
import { Database, parseQuery, widths } from "jaguar-cq";

const query = parseQuery("Q(a) :- E(a, b), E(b, c), E(c, d), E(d, a).");
const { subw, fhw } = await widths(query);
console.log(`subw ${subw.exact}, fhw ${fhw.exact}`);

// A square, and a fifth vertex that lies on no cycle.
const edges = { from: [1, 2, 3, 4, 2, 4], to: [2, 3, 4, 1, 5, 5] };
const result = await new Database().add("E", edges).run(query);
console.log(`on a 4-cycle: ${[...result].flat().sort()}`);

const { predicted, actual } = await result.report();
console.log(`largest relation: ${predicted.tuples} predicted, ${actual.largestRelation} actual`);
