// Random tables with a column of every type, and random queries over them, in SQL that DuckDB and PostgreSQL both take.

const quoted = (...texts) => texts.map((text) => `'${text}'`);

/** For each column: its type, what its values can be compared with, and values. The first row holds each first value. */
const COLUMNS = {
  n: { type: "BIGINT", kind: "number", values: ["9007199254740993", "-3", "0", "7", "10", "1010", "5000"] },
  f: {
    type: "DOUBLE PRECISION",
    kind: "number",
    values: ["0.25", "-0.3", "7", "0.1", "1e-7", "5000", "0.30000000000000004"],
  },
  m: { type: "DECIMAL(12,2)", kind: "number", values: ["12.50", "7.00", "0.10", "-0.30", "1010.00", "0.25"] },
  s: {
    type: "VARCHAR",
    kind: "text",
    values: quoted("007", "7", "7.0", "10", "9", "3.1", "3.10", "1e3", "NA", "Zoë", "a b"),
  },
  b: { type: "BOOLEAN", kind: "boolean", values: ["TRUE", "FALSE"] },
  d: {
    type: "DATE",
    kind: "instant",
    values: quoted("2024-01-31", "2024-02-01", "1969-07-20", "2024-02-29", "1997-12-31"),
  },
  t: {
    type: "TIMESTAMP",
    kind: "instant",
    values: quoted(
      "2024-01-31 09:30:00",
      "2024-01-31 00:00:00",
      "2024-02-01 00:00:00",
      "1969-07-20 20:17:40.25",
      "1997-12-31 00:00:00",
    ),
  },
  z: {
    type: "TIMESTAMPTZ",
    kind: "instant",
    values: quoted(
      "2024-01-31 10:30:00+01",
      "2024-01-31 09:30:00+00",
      "2024-01-31 19:00:00-05",
      "2024-01-31 05:30:00+05:30",
      "2024-02-29 23:59:59.999+00",
    ),
  },
};
const NAMES = Object.keys(COLUMNS);
const OPERATORS = ["=", "<>", "<", "<=", ">", ">="];

export const TYPED_TABLES = ["p", "q"];

/** `statements` make and fill the tables. Each call of `query` gives more SQL, which assumes the time zone UTC. */
export function typedTables(seed, rows = 14) {
  let state = seed;
  const below = (count) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * count);
  };
  const pick = (list) => list[below(list.length)];
  const some = (most, make) => Array.from({ length: 1 + below(most) }, make);

  const statements = TYPED_TABLES.flatMap((table) => {
    const cell = (row, { values }) => (row === 0 ? values[0] : below(6) === 0 ? "NULL" : pick(values));
    const tuples = Array.from({ length: rows }, (_, row) => `(${NAMES.map((name) => cell(row, COLUMNS[name]))})`);
    return [
      `CREATE TABLE ${table} (${NAMES.map((name) => `${name} ${COLUMNS[name].type}`)})`,
      `INSERT INTO ${table} VALUES ${tuples}`,
    ];
  });

  const partnerOf = (name) => pick(NAMES.filter((other) => COLUMNS[other].kind === COLUMNS[name].kind));
  const condition = (alias) => {
    const name = pick(NAMES);
    const [column, constant] = [`${alias}.${name}`, () => pick(COLUMNS[name].values)];
    return pick([
      () => `${column} ${pick(OPERATORS)} ${constant()}`,
      () => `NOT (${column} ${pick(OPERATORS)} ${constant()})`,
      () => `${column} BETWEEN ${constant()} AND ${constant()}`,
      () => `${column} ${pick(["IN", "NOT IN"])} (${some(3, constant)})`,
      () => `(${column} IS NULL OR ${column} ${pick(OPERATORS)} ${alias}.${partnerOf(name)})`,
      () => `${alias}.${pick(["t", "z"])} ${pick(OPERATORS)} ${pick(COLUMNS.d.values)}`,
    ])();
  };

  /** The SQL, and a function that makes its rows comparable, from whichever engine they come. */
  const query = () => {
    const key = pick(NAMES);
    const link = `p.${key} ${below(3) ? "=" : pick(OPERATORS)} q.${partnerOf(key)}`;
    const where = [link, ...some(2, () => condition(pick(TYPED_TABLES))).slice(below(2))].join(" AND ");
    const shown = some(3, () => ({ alias: pick(TYPED_TABLES), name: pick(NAMES) }));
    const extreme = below(4) === 0 && shown.every(({ name }) => name !== "b") && pick(["MIN", "MAX"]);
    const list = shown.map(({ alias, name }, at) => `${extreme || ""}(${alias}.${name}) AS c${at}`);
    const sql = `SELECT ${!extreme && below(2) ? "DISTINCT " : ""}${list} FROM p, q WHERE ${where}`;
    const plainRow = (row) => JSON.stringify(row.map((cell, at) => plainCell(cell, COLUMNS[shown[at].name].kind)));
    return { sql, plain: (found) => found.map(plainRow).sort() };
  };
  return { statements, query };
}

function plainCell(cell, kind) {
  if (cell === null) return null;
  if (kind === "number") return /^\d{16}$/.test(String(cell)) ? String(cell) : Number(cell);
  if (kind !== "instant") return String(cell);
  if (cell instanceof Date) return cell.getTime();
  const [date, time = "00:00:00"] = String(cell).split(/[ T]/);
  return Date.parse(`${date}T${/[-+Z]/.test(time) ? time.replace(/[-+]\d\d$/, "$&:00") : `${time}Z`}`);
}
