import { test } from "uvu";
import * as assert from "uvu/assert";
import { verify } from "#checker";
import { parseQuery } from "#hypergraph";
import { certify, WIDTH_NAMES, widths } from "#solver";
import { byDefinition } from "./definition.js";
import { forEach, queryOf, shapes, textOf } from "./queries.js";

const WITH_STATISTICS = ["agm", "polymatroid", "fhw", "subw", "sharp-subw"];
const upperOf = ({ upper }) => upper ?? Infinity;
const allOf = (query) => widths(query, { only: WIDTH_NAMES });

for (const [statistics, only] of [
  ["none", WIDTH_NAMES],
  ["rational", WITH_STATISTICS],
  ["measured", WITH_STATISTICS],
]) {
  test(`each width equals its definition, with one LP for each selector (statistics: ${statistics})`, async () => {
    let belowFhw = 0;
    await forEach(shapes(4, 5, statistics), 1, 20, async (shape) => {
      const query = queryOf(shape);
      const { widths: found, certificate } = await certify(query, { only });
      for (const name of only) {
        const [truth, width] = [byDefinition(query, name), found[name]];
        if (truth === Infinity) assert.is(width.upper, null, name);
        else assert.ok(Math.max(truth - width.lower, upperOf(width) - truth) ** 2 < 1e-13, `${name} is ${truth}`);
        if (truth < Infinity && statistics !== "measured") assert.ok(width.exact, `${name} is exact`);
      }
      const { subw, fhw, agm, polymatroid } = found;
      assert.equal(await verify(certificate), { valid: true, widths: { agm, polymatroid, fhw, subw } });
      if (upperOf(subw) < fhw.lower) belowFhw++;
    });
    assert.ok(belowFhw >= 2, `only ${belowFhw} cases needed the search`);
  });
}

test("what shrinking removes changes nothing: twins, and variables of one atom", async () => {
  let compared = 0;
  await forEach(shapes(4, 4, "rational"), 2, 8, async (shape) => {
    const twin = (variables) => (variables.includes(0) ? [...variables, 8] : variables);
    const [first, ...rest] = shape.atoms;
    for (const atoms of [shape.atoms.map(twin), [[...first, 9], ...rest]]) {
      const query = queryOf({ ...shape, atoms });
      const found = await allOf(query);
      for (const name of WITH_STATISTICS) {
        const truth = byDefinition(query, name);
        assert.ok(upperOf(found[name]) === truth || Math.abs(found[name].lower - truth) < 1e-7, `${name} is ${truth}`);
        compared++;
      }
    }
  });
  assert.is(compared, 80);

  await forEach(shapes(6, 7, "none"), 3, 12, async (shape) => {
    const atoms = shape.atoms.map((atom, at) => [...atom, ...(atom.includes(0) ? [8] : []), 10 + at]);
    const { tw: _, ...grown } = await allOf(queryOf({ ...shape, atoms }));
    const { tw: __, ...plain } = await allOf(queryOf(shape));
    // A twin that is bound joins the free neighbours of a variable that is free.
    if (!shape.head.includes(0)) assert.equal(grown, plain);
  });
});

test("renaming, reordering and repeating atoms change nothing", async () => {
  await forEach(shapes(5, 7, "rational"), 4, 20, async (shape) => {
    const other = parseQuery(textOf(shape, (variable) => `w${(3 * variable) % 7}`));
    const atoms = [...other.atoms.toReversed(), ...other.atoms.slice(0, 2)];
    assert.equal(await allOf({ ...other, atoms }), await allOf(queryOf(shape)));
  });
});

test("with sizes alone, subw <= #subw <= fhw <= ghw", async () => {
  let strict = 0;
  await forEach(shapes(5, 8, "none"), 5, 30, async (shape) => {
    const found = await allOf(queryOf(shape));
    const chain = ["subw", "sharp-subw", "fhw", "ghw"].map((name) => found[name]);
    assert.ok(chain.every(({ exact, upper }, at) => exact !== null && upper <= (chain[at + 1]?.lower ?? Infinity)));
    if (chain[1].upper < chain[2].lower) strict++;
  });
  assert.ok(strict >= 5, `#subw was below fhw only ${strict} times`);
});

test("adding a constraint never raises a width", async () => {
  let lowered = 0;
  await forEach(shapes(5, 7, "rational"), 6, 25, async (shape) => {
    const [loose, tight] = [
      await allOf(queryOf({ ...shape, degrees: shape.degrees.slice(2) })),
      await allOf(queryOf(shape)),
    ];
    for (const name of WIDTH_NAMES) assert.ok(upperOf(tight[name]) <= upperOf(loose[name]), name);
    if (upperOf(tight.subw) < upperOf(loose.subw)) lowered++;
  });
  assert.ok(lowered >= 2, `${lowered}`);
});

test("larger queries are settled, and their certificates verify", async () => {
  for (const statistics of ["rational", "measured"]) {
    await forEach(shapes(7, 9, statistics), 7, 15, async (shape) => {
      const { widths: found, certificate } = await certify(queryOf(shape), { only: ["subw", "fhw"] });
      assert.equal(await verify(certificate), { valid: true, widths: found });
      for (const { lower, upper } of Object.values(found)) assert.ok(upper === null || upper - lower < 1e-7);
    });
  }
});

test.run();
