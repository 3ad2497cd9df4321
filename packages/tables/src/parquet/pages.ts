// Reads a column that is not nested a page at a time. The library would look each row up in the dictionary, and make an
// object of it. Here a dictionary is converted once, and numbers stay in typed arrays.
import type { ColumnMetaData, Compressors, DecodedArray, PageHeader, SchemaTree } from "hyparquet";
import { parquetHeader } from "hyparquet/src/column.js";
import { convert, DEFAULT_PARSERS } from "hyparquet/src/convert.js";
import { decompressPage, readDataPage } from "hyparquet/src/datapage.js";
import { readRleBitPackedHybrid } from "hyparquet/src/encoding.js";
import { readPlain } from "hyparquet/src/plain.js";
import { readVarInt } from "hyparquet/src/thrift.js";
import { ColumnBuilder, type ColumnPart } from "../reading/column-builder.js";
import { type IntegerMeaning, type ParquetField, parsers } from "./fields.js";

/** One column of one row group. */
export interface PagedChunk {
  readonly bytes: Uint8Array;
  readonly rows: number;
  readonly meta: ColumnMetaData;
  readonly compressors: Compressors;
}

/** Appends the rows of a chunk. */
export function readPages(
  { bytes, rows, meta, compressors }: PagedChunk,
  field: ParquetField,
  column: ColumnBuilder,
): void {
  const { codec, type, path_in_schema: pathInSchema } = meta;
  // The nulls are taken off each page before the library sees it.
  const element = { ...field.element, repetition_type: "REQUIRED" } as const;
  const node: SchemaTree = { element, children: [], count: 1, path: pathInSchema };
  const decoder = {
    pathInSchema,
    type,
    element,
    schemaPath: [node, node],
    codec,
    parsers: { ...DEFAULT_PARSERS, ...parsers },
    utf8: false,
  };
  const unpack = (packed: Uint8Array, size: number) => decompressPage(packed, size, codec, compressors);
  const reader = readerOf(bytes);
  let [dictionary, entries]: [ColumnPart | undefined, number] = [undefined, 0];

  for (const end = column.length + rows; column.length < end; ) {
    const header = parquetHeader(reader);
    const packed = bytes.subarray(reader.offset, reader.offset + header.compressed_page_size);
    if (packed.length !== header.compressed_page_size) throw new Error("a page is cut short");
    reader.offset += packed.length;
    if (header.dictionary_page_header) {
      entries = header.dictionary_page_header.num_values;
      const plain = readerOf(unpack(packed, header.uncompressed_page_size));
      dictionary = partOf(convert(readPlain(plain, type, entries, element.type_length), decoder), field);
    }
    const page = header.data_page_header ?? header.data_page_header_v2;
    if (!page) continue;
    const { num_values: size, encoding } = page;
    if (!(size >= 0 && size <= end - column.length)) throw new Error("it has the wrong number of rows");
    const { levels, values } = sectionsOf(header, packed, field.element.repetition_type !== "REQUIRED", unpack);
    const isPresent = levels && presenceIn(levels, size);
    const count = isPresent ? isPresent.reduce((sum, level) => sum + level, 0) : size;
    if (count === 0) for (let row = 0; row < size; row++) column.pushNull();
    else if (encoding.endsWith("_DICTIONARY")) {
      if (!dictionary) throw new Error("its dictionary is missing");
      const indices = indicesIn(values, count, entries);
      // The only code of a dictionary of numbers is that of null.
      const isPlain = !isPresent && dictionary.codes?.findIndex(Boolean) === entries;
      column.gather(
        isPlain ? { ...dictionary, codes: undefined } : dictionary,
        isPresent ? spread(isPresent, entries, indices) : indices,
      );
    } else {
      const plain = {
        num_values: count,
        encoding,
        definition_level_encoding: "RLE",
        repetition_level_encoding: "RLE",
      } as const;
      const cells = convert(readDataPage(values, plain, decoder).dataPage, decoder);
      if (isPresent) column.gather(partOf(cells, field), spread(isPresent, count));
      else pushAll(cells, field, column);
    }
  }
}

const readerOf = ({ buffer, byteOffset, length }: Uint8Array) => ({
  view: new DataView(buffer, byteOffset, length),
  offset: 0,
});

/** A page's definition levels and its values. The first version packs both together, and the second only the values. */
function sectionsOf(
  { data_page_header_v2: second, uncompressed_page_size: size }: PageHeader,
  packed: Uint8Array,
  isNullable: boolean,
  unpack: (packed: Uint8Array, size: number) => Uint8Array,
): { levels?: Uint8Array; values: Uint8Array } {
  if (second) {
    const start = second.repetition_levels_byte_length;
    const end = start + second.definition_levels_byte_length;
    const values = second.is_compressed && size > end ? unpack(packed.subarray(end), size - end) : packed.subarray(end);
    return { levels: isNullable ? packed.subarray(start, end) : undefined, values };
  }
  const page = unpack(packed, size);
  if (!isNullable) return { values: page };
  const end = Uint32Array.BYTES_PER_ELEMENT + readerOf(page).view.getUint32(0, true);
  return { levels: page.subarray(Uint32Array.BYTES_PER_ELEMENT, end), values: page.subarray(end) };
}

/** For each row, 1 if it has a value and 0 if it is null. Undefined for the usual levels, which are one run of ones. */
function presenceIn(levels: Uint8Array, rows: number): Int32Array | undefined {
  if (rows === 0) return undefined;
  const start = readerOf(levels);
  if (readVarInt(start) === 2 * rows && levels[start.offset] === 1) return undefined;
  const isPresent = new Int32Array(rows);
  readRleBitPackedHybrid(readerOf(levels), 1, isPresent, levels.length);
  return isPresent;
}

function indicesIn(values: Uint8Array, count: number, entries: number): Int32Array {
  const indices = new Int32Array(count);
  if (values[0]) readRleBitPackedHybrid(readerOf(values.subarray(1)), values[0], indices, values.length - 1);
  for (let at = 0; at < count; at++)
    if ((indices[at] ?? 0) >>> 0 >= entries) throw new Error("a row refers to no value");
  return indices;
}

/** For each row, the place of its value, or `absent`. Without `indices`, the values come in turn. */
function spread(isPresent: Int32Array, absent: number, indices?: Int32Array): Int32Array {
  const positions = new Int32Array(isPresent.length).fill(absent);
  for (let row = 0, next = 0; row < positions.length; row++)
    if (isPresent[row] === 1) positions[row] = indices ? (indices[next++] ?? 0) : next++;
  return positions;
}

/** The values, and then a null. */
function partOf(cells: DecodedArray, field: ParquetField): ColumnPart {
  const column = new ColumnBuilder();
  column.expected = cells.length + 1;
  pushAll(cells, field, column);
  column.pushNull();
  return column.toPart();
}

/** Appends cells as the library gives them. */
export function pushAll(cells: DecodedArray, field: ParquetField, column: ColumnBuilder): void {
  const { integers } = field;
  const numbers = integers ? numbersOfIntegers(cells, integers) : plainDoubles(cells);
  if (numbers) column.pushNumbers(numbers);
  else {
    for (const cell of cells) {
      const units =
        integers?.fixed && cell !== null && cell !== undefined ? unitsOf(BigInt(cell), integers) : undefined;
      if (cell === null || cell === undefined) column.pushNull();
      else if (units !== undefined) column.pushNumber(units);
      else if (integers?.fixed) column.pushText(String(field.convert(cell)));
      else column.push(field.convert(cell));
    }
  }
}

function unitsOf(integer: bigint, { factor, divisor, least, greatest }: IntegerMeaning): number | undefined {
  const units = Number(integer / BigInt(divisor)) * factor;
  return units >= least && units <= greatest && integer % BigInt(divisor) === 0n ? units : undefined;
}

/** Undefined unless every one is a number of the column. */
function numbersOfIntegers(cells: DecodedArray, meaning: IntegerMeaning): Int32Array | Float64Array | undefined {
  const { factor, divisor, least, greatest } = meaning;
  const given = cells instanceof BigInt64Array ? narrowed(cells) : cells instanceof Int32Array ? cells : undefined;
  if (!given || divisor !== 1) return undefined;
  if (given instanceof Int32Array && factor === 1 && least < -(2 ** 31) && greatest > 2 ** 31) return given;
  const numbers = new Float64Array(given);
  let areSmall = true;
  for (let row = 0; row < numbers.length; row++) {
    const number = (numbers[row] ?? 0) * factor;
    if (number < least || number > greatest) return undefined;
    areSmall &&= (number | 0) === number;
    numbers[row] = number;
  }
  return areSmall ? new Int32Array(numbers) : numbers;
}

/** Reads the two halves of each, which makes no bigint. Those past 2^53 are rounded, but stay past it. */
function narrowed({ buffer, byteOffset, length }: BigInt64Array): Int32Array | Float64Array {
  const halves = new Int32Array(buffer, byteOffset, 2 * length);
  const small = new Int32Array(length);
  let excess = 0;
  for (let row = 0; row < length; row++) {
    const low = halves[2 * row] ?? 0;
    small[row] = low;
    excess |= (halves[2 * row + 1] ?? 0) ^ (low >> 31);
  }
  if (excess === 0) return small;
  const large = new Float64Array(length);
  for (let row = 0; row < length; row++) large[row] = (halves[2 * row + 1] ?? 0) * 2 ** 32 + ((small[row] ?? 0) >>> 0);
  return large;
}

function plainDoubles(cells: DecodedArray): Float64Array | undefined {
  if (!(cells instanceof Float64Array)) return undefined;
  const numbers = new Float64Array(cells.length);
  for (let row = 0; row < cells.length; row++) {
    const number = cells[row] ?? 0;
    if (!(Math.abs(number) <= Number.MAX_SAFE_INTEGER)) return undefined;
    // Adding 0 turns -0 into 0.
    numbers[row] = number + 0;
  }
  return numbers;
}
