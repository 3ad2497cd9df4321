import { portable, type Target } from "../language/target.js";
import { postgres } from "./dialect.js";

export const postgresTarget: Target = {
  ...postgres,
  ...portable,
  foldsNames: true,
  minds: "divided sums",
  parameter: (_, position) => `$${position}`,
};
