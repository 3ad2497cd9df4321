import type { Work } from "#hypergraph";
import { seededRandom } from "#hypergraph";
import { TOLERANCE } from "../lp/program.js";
import { witnessOfSteps } from "../problem/witness.js";
import { NormalProgram } from "../proof/normal-program.js";
import type { ProvedInterval } from "../proof/proved-interval.js";
import type { ShannonTerm } from "../proof/terms.js";
import { type Arena, raiseBy } from "./arena.js";

/** A move may lose about this share of the width at first. The share falls to 0 over some moves, and starts again. */
const HOTTEST = 0.006;
const MOVES_TO_COOL = 200;
const MOST_DROPPED = 2;
/** How often a move takes the second largest bag of a decomposition. */
const SECOND_CHOICE = 0.2;
/** Bags this far above the width leave the state. */
const AMPLE = 1.02;

/**
 * Raises the lower bound by simulated annealing over sums of steps, and never ends. A state is some bags, of which every
 * decomposition has one. A move drops a few that hold the value down, and adds others until that is true again.
 */
export function* raiseByLocalSearch(arena: Arena, interval: ProvedInterval): Work {
  const { problem, part, brancher } = arena;
  const program = new NormalProgram(part, arena.ceiling + 1);
  const random = seededRandom(1);
  let current = { width: 0, bags: [] as readonly ShannonTerm[], core: [] as readonly ShannonTerm[] };
  for (let move = 0; ; move++) {
    const temperature = HOTTEST * (1 - (move % MOVES_TO_COOL) / MOVES_TO_COOL) ** 2;
    const least = current.width * (1 + temperature * Math.log(random()));
    const dropped = Array.from(
      { length: 1 + random() * MOST_DROPPED },
      () => current.core[Math.floor(random() * current.core.length)],
    );
    const bags = current.bags.filter((bag) => !dropped.includes(bag));
    for (;;) {
      yield;
      const optimum = yield* program.maximise(bags);
      if (!optimum) return;
      if (optimum.value < least) break;
      const values = Float64Array.from(arena.bags, optimum.at);
      const narrowest = brancher.narrowestUnder(values);
      const width = values[narrowest[0]!]!;
      if (width > interval.lower + TOLERANCE) {
        const steps = optimum.steps.map(({ set, weight }) => ({ set: BigInt(set), weight }));
        raiseBy(arena, witnessOfSteps(problem, part.part, steps), interval);
      }
      if (width > optimum.value - TOLERANCE) {
        const tight = bags.filter(({ set }) => optimum.at(set) < width * AMPLE);
        current = { width, bags: tight, core: optimum.core };
        break;
      }
      const choices = narrowest.map((bag) => brancher.candidates[bag]!);
      const fresh = choices.filter((bag) => !dropped.includes(bag));
      bags.push(fresh[random() < SECOND_CHOICE ? 1 : 0] ?? choices[0]!);
    }
  }
}
