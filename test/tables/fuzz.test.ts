import { readFileSync } from "node:fs";
import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { JaguarError } from "#hypergraph";
import { parseSchema, readQuery } from "#sql";
import { parseTable } from "#tables";

const example = (file) => readFileSync(new URL(`../../examples/shop/${file}`, import.meta.url), "utf8");

/** Valid texts with a few stretches replaced by fragments that matter to the parser. */
function mutated(texts, fragments) {
  const edit = fc.tuple(
    fc.nat(),
    fc.nat(8),
    fc.oneof(fc.constantFrom(...fragments), fc.string({ unit: "binary", maxLength: 2 })),
  );
  const apply = (text, [at, length, fragment]) => {
    const start = at % (text.length + 1);
    return text.slice(0, start) + fragment + text.slice(start + length);
  };
  return fc
    .tuple(fc.constantFrom(...texts), fc.array(edit, { maxLength: 4 }))
    .map(([text, edits]) => edits.reduce(apply, text));
}

/** Both outcomes must occur often, or the fuzzing tests little. */
async function onlyOurErrors(inputs, parse, numRuns) {
  const outcomes = { read: 0, refused: 0 };
  const property = fc.asyncProperty(inputs, async (input) => {
    try {
      await parse(input);
      outcomes.read++;
    } catch (error) {
      if (!(error instanceof JaguarError)) throw error;
      outcomes.refused++;
    }
  });
  await fc.assert(property, { seed: 7, numRuns });
  assert.ok(Math.min(outcomes.read, outcomes.refused) > numRuns / 20, JSON.stringify(outcomes));
}

const words = (text) => text.split(" ").map((word) => ` ${word} `);
const SQL = [
  "",
  ..."()',.\"`*;[]-=<",
  "--",
  "/*",
  "$$",
  ...words("not null in and or as join on using like escape 1e999 __proto__ count min limit distinct all is true"),
];

test("fuzzed SQL raises only our errors", () => {
  const texts = [
    example("local.sql"),
    "select count(*), min(a.id) from customer a join maker using (id) where a.id in (1, -2, null) and not a.city like 'a!%' escape '!'",
    "select *, p.* from product p, maker where price between 1 and 2.5 or p.name is null limit 3",
  ];
  const schema = parseSchema(example("schema.sql"));
  return onlyOurErrors(
    fc.tuple(mutated(texts, SQL), fc.boolean()),
    ([text, known]) => readQuery(text, known ? { schema } : {}),
    600,
  );
});

test("fuzzed schemas raise only our errors", () => {
  const texts = [
    example("schema.sql"),
    "create table t (a int, b int, unique (a, b)); alter table t add primary key (a); create unique index i on t (b)",
  ];
  return onlyOurErrors(mutated(texts, [...SQL, ...words("primary key unique constraint table add")]), parseSchema, 600);
});

test("fuzzed tables raise only our errors", () => {
  const texts = [
    example("customer.csv"),
    "Title\n\na;b\n1;2,5\n",
    "# From\tTo\n1\t2\n3 4\n",
    "%%MatrixMarket matrix coordinate real symmetric\n2 2 2\n1 1 .5\n2 1 3\n",
    '{"a":1,"b":[2]}\n{"a":"x\\"","b":1e400}\n',
    '{"rows":[[1,2],[3,4]]}',
    "c x\np edge 3 2\ne 1 2\ne 2 3\n",
    '*Vertices 2\n1 "a"\n2 b\n*Edges\n1 2 .5\n*Matrix\n0 1\n1 0\n',
    "(0, 0) (0, 1) {}\n(0, 1) (1, 1) {}\n",
    "[1,2]\n[3,4]",
  ];
  const fragments = ["", ...'",;|\t\n\r #%\\{}[]:-0\0', "\ufeff", "null", "__proto__"];
  const inputs = fc.tuple(
    mutated(texts, fragments),
    fc.constantFrom("t.csv", "t", "t.json"),
    fc.constantFrom("utf8", "latin1", "utf16le"),
  );
  return onlyOurErrors(inputs, ([text, name, encoding]) => parseTable(Buffer.from(text, encoding), { name }), 1500);
});

test.run();
