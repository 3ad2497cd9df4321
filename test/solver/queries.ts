import fc from "fast-check";
import { parseQuery } from "#hypergraph";

export const cycle = (length, head = "") =>
  `Q(${head}) :- ${Array.from({ length }, (_, at) => `R${at}(v${at}, v${(at + 1) % length})`).join(", ")}.`;

/** Paths with these numbers of edges between the variables s and t. */
export function theta(...lengths) {
  const atoms = lengths.flatMap((length, path) => {
    const nameOf = (at) => (at === 0 ? "s" : at === length ? "t" : `p${path}_${at}`);
    return Array.from({ length }, (_, at) => `R${path}_${at}(${nameOf(at)}, ${nameOf(at + 1)})`);
  });
  return `Q() :- ${atoms.join(", ")}.`;
}

const RATIONAL = { sizes: ["N^(1/2)", "N^(2/3)", "N^(3/2)", "inf"], degrees: ["1", "N^(1/4)", "N^(1/3)", "N^(1/2)"] };
const MEASURED = { sizes: ["70", "333", "901", "1500"], degrees: ["1", "2", "7", "19", "45"] };

/**
 * Queries in parts: a ring with more atoms across it, so that most have several decompositions. `statistics` is "none",
 * "rational", or "measured" for plain numbers, whose logarithms are irrational.
 */
export function shapes(fewest, most, statistics) {
  return fc.noBias(
    fc.integer({ min: fewest, max: most }).chain((count) => {
      const variable = fc.nat(count - 1);
      const few = (item, maxLength) => fc.array(item, { maxLength: statistics === "none" ? 0 : maxLength });
      const { sizes, degrees } = statistics === "measured" ? MEASURED : RATIONAL;
      const third = fc.oneof({ arbitrary: fc.constant([]), weight: 4 }, fc.tuple(variable));
      return fc
        .record({
          thirds: fc.array(third, { minLength: count, maxLength: count }),
          ring: fc.integer({ min: Math.min(4, count), max: count }),
          chords: fc.array(fc.uniqueArray(variable, { minLength: 1, maxLength: 2 }), { maxLength: count - 3 }),
          head: fc.oneof(fc.constant([]), fc.uniqueArray(variable, { maxLength: count })),
          compared: fc.oneof({ arbitrary: fc.constant([]), weight: 5 }, fc.tuple(fc.tuple(variable, variable))),
          sizes: few(fc.tuple(fc.nat(), fc.constantFrom(...sizes)), 3),
          degrees: few(fc.tuple(fc.nat(), fc.nat(), fc.boolean(), fc.constantFrom(...degrees)), count),
        })
        .map(({ thirds, ring, chords, head, compared, sizes, degrees }) => {
          const links = thirds.map((more, at) => [at, at < ring ? (at + 1) % ring : at - 2, ...more]);
          const atoms = [...links, ...chords].map((atom) => [...new Set(atom)]);
          const lines = [...new Map(sizes.map(([at, bound]) => [at % atoms.length, bound]))].map(
            ([at, bound]) => `size(R${at}) <= ${bound}.`,
          );
          const limits = degrees.map(([at, position, isGivenAll, bound]) => {
            const given = [...atoms[at % count]];
            const bounded = given.splice(position % given.length, 1);
            return { bounded: isGivenAll ? bounded : [...bounded, ...given.splice(1)], given, bound };
          });
          if (statistics === "measured") lines.push("N = 1000.");
          return { head, atoms, compared, lines, degrees: limits };
        });
    }),
  );
}

export function textOf({ head, atoms, compared, lines, degrees }, nameOf = (variable) => `v${variable}`) {
  const list = (variables) => variables.map(nameOf).join(", ");
  const body = [
    ...atoms.map((atom, at) => `R${at}(${list(atom)})`),
    ...compared.map(([left, right]) => `${nameOf(left)} != ${nameOf(right)}`),
  ];
  const limits = degrees.map(({ bounded, given, bound }) => `deg(${list(bounded)} | ${list(given)}) <= ${bound}.`);
  return [`Q(${list(head)}) :- ${body.join(", ")}.`, ...lines, ...limits].join("\n");
}

export const queryOf = (shape) => parseQuery(textOf(shape));

/** Runs a check on seeded cases, and names the query on which it fails. */
export async function forEach(arbitrary, seed, numRuns, check) {
  for (const shape of fc.sample(arbitrary, { seed, numRuns })) {
    await check(shape).catch((error) => {
      error.message += `\nfor ${textOf(shape)}`;
      throw error;
    });
  }
}
