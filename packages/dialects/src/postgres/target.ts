import { portable, type TargetEngine } from "../language/target.js";
import { postgres } from "./dialect.js";

export const postgresTarget: TargetEngine = {
  ...postgres,
  ...portable,
  foldsNames: true,
  minds: "divided sums",
  // Arrays must be of one type. A CASE finds it, and is folded away before the join is planned.
  same(left, right) {
    const side = (isLeft: boolean) => ({ ...left, sql: `CASE WHEN ${isLeft} THEN ${left.sql} ELSE ${right.sql} END` });
    return postgres.same(side(true), side(false));
  },
  parameter: (_, position) => `$${position}`,
};
