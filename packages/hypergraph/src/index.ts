// The vocabulary that all other packages share: queries, values, errors and tree decompositions.
// `rule` and `formats` read text into a `query`. `graph` gives its shape, and `decompose` that shape's decompositions.
// `base` holds errors, deadlines and fractions. Read query/query.ts first.

export * from "./base/deadline.js";
export * from "./base/errors.js";
export * from "./base/file-error.js";
export * from "./base/fraction.js";
export * from "./base/names.js";
export * from "./base/once.js";
export * from "./base/random.js";
export * from "./base/recently-used.js";
export * from "./base/turns.js";
export * from "./base/work.js";
export * from "./decompose/check.js";
export * from "./decompose/decomposition.js";
export * from "./decompose/enumerate.js";
export * from "./decompose/greedy.js";
export * from "./decompose/named.js";
export * from "./decompose/piece-space.js";
export * from "./decompose/pieces.js";
export * from "./decompose/small-bags.js";
export * from "./decompose/space.js";
export * from "./graph/computed-keys.js";
export * from "./graph/equalities.js";
export * from "./graph/hypergraph.js";
export * from "./graph/primal-graph.js";
export * from "./graph/repeats.js";
export * from "./graph/symmetries.js";
export * from "./graph/vertex-set.js";
export * from "./parse-query.js";
export * from "./query/checked.js";
export * from "./query/constant.js";
export { exponentParametersOf, slopeOf } from "./query/exponent.js";
export * from "./query/expression.js";
export * from "./query/instant.js";
export * from "./query/interval.js";
export * from "./query/numeral.js";
export * from "./query/parameters.js";
export * from "./query/query.js";
export * from "./query/time.js";
export * from "./query/value.js";
export * from "./query/width.js";
export * from "./rule/format.js";
export { MOST_QUERY_CHARACTERS } from "./rule/parse.js";
