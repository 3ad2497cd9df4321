// Patterns in a graphology graph. Its edges become a relation, and an undirected edge holds both ways.
import Graph from "graphology";
import { Database, parseQuery } from "jaguar-cq";

const borders = new Graph({ type: "undirected" });
for (const pair of ["BE-FR", "BE-DE", "BE-LU", "BE-NL", "DE-FR", "DE-LU", "DE-NL", "FR-LU", "ES-FR"]) {
  borders.mergeEdge(...pair.split("-"));
}
const database = new Database().add("Border", borders);

// The comparisons keep one of each triangle's six orders.
const triangles = parseQuery("Q(a, b, c) :- Border(a, b), Border(b, c), Border(a, c), a < b, b < c.");
console.log(`${(await database.count(triangles)).count} triangles`);

const cliques = parseQuery(`Q(a, b, c, d) :-
  Border(a, b), Border(a, c), Border(a, d), Border(b, c), Border(b, d), Border(c, d), a < b, b < c, c < d.`);
for (const countries of await database.run(cliques)) console.log(`${countries.join(", ")} all border one another`);
