// Checks certificates in exact arithmetic. It is all that a user must trust, so it imports no solver code.
// `statement` reads what a certificate is about, and `claims` checks each lower and upper bound against that.
// The solver takes its exponents from statement/exponents.ts too, so that a query is read in one way.
// Read statement/format.ts first, and then verify.ts.

export * from "./statement/exponents.js";
export * from "./statement/format.js";
export * from "./statement/orders.js";
export * from "./verify.js";
