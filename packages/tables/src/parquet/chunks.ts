import {
  type AsyncBuffer,
  type ColumnChunk,
  type ColumnData,
  type Compressors,
  type FileMetaData,
  parquetRead,
  parquetSchema,
  type RowGroup,
  type SchemaTree,
} from "hyparquet";
import { JaguarError } from "#hypergraph";
import type { Runner } from "#memory";
import { ColumnBuilder, type ColumnPart } from "../reading/column-builder.js";
import type { Bytes } from "../reading/options.js";
import { decompressorsFor } from "./codecs.js";
import { fieldOf, type ParquetField, parsers } from "./fields.js";
import { pushAll, readPages } from "./pages.js";

/** Which columns to read, as plain data. Its chunks are numbered by row group, and within each by column. */
export interface ChunkPlan {
  readonly metadata: FileMetaData;
  readonly positions: readonly number[];
}

/** What one thread has read of a column. */
export interface GroupsPart {
  readonly groups: readonly number[];
  readonly cells: ColumnPart;
  /** What the library said of a chunk that it could not read. */
  readonly failure?: string;
}

export const countChunks = ({ metadata, positions }: ChunkPlan): number =>
  metadata.row_groups.length * positions.length;

export const bufferOf = (bytes: Bytes): AsyncBuffer => ({
  byteLength: bytes.size,
  slice: async (start, end = bytes.size) => new Uint8Array(await bytes.slice(start, end)).buffer,
});

interface GrowingColumn {
  readonly node: SchemaTree;
  readonly field: ParquetField;
  readonly builder: ColumnBuilder;
  readonly groups: number[];
  failure?: string;
}

/** Reads one column of one row group at a time. */
export class ColumnChunkReader implements Runner<GroupsPart[]> {
  readonly columns: readonly GrowingColumn[];

  constructor(
    private readonly bytes: Bytes,
    private readonly plan: ChunkPlan,
  ) {
    const root = parquetSchema(plan.metadata);
    const nodes = plan.positions.flatMap((position) => root.children[position] ?? []);
    this.columns = nodes.map((node) => ({
      node,
      field: fieldOf(node.element),
      builder: new ColumnBuilder(),
      groups: [],
    }));
    for (const { builder } of this.columns) builder.expected = Number(plan.metadata.num_rows);
  }

  async run(chunk: number): Promise<number> {
    const { columns, plan } = this;
    const number = Math.floor(chunk / columns.length);
    const [column, group] = [columns[chunk % columns.length], plan.metadata.row_groups[number]];
    if (!column || !group || column.failure !== undefined) return 0;
    try {
      if (group.num_rows > 0) await this.read(column, group);
      column.groups.push(number);
    } catch (error) {
      if (error instanceof JaguarError || !(error instanceof Error)) throw error;
      column.failure = error.message;
    }
    return 0;
  }

  finish(): GroupsPart[] {
    return this.columns.map(({ groups, builder, failure }) => ({ groups, cells: builder.toPart(), failure }));
  }

  private async read({ node, field, builder }: GrowingColumn, group: RowGroup): Promise<void> {
    const { name, repetition_type: repetition } = node.element;
    const rows = Number(group.num_rows);
    const chunk = group.columns.find(({ meta_data }) => meta_data?.path_in_schema[0] === name);
    if (!chunk?.meta_data || chunk.file_path) throw new Error("a row group lacks it");
    const own = group.columns.flatMap(({ meta_data: meta }) => (meta?.path_in_schema[0] === name ? meta.codec : []));
    const compressors: Compressors = Object.assign({}, ...(await Promise.all(own.map(decompressorsFor))));
    const isWidened = node.children.length === 0 && hasWideDeltas(chunk, node);
    if (node.children.length === 0 && repetition !== "REPEATED" && !isWidened) {
      const { dictionary_page_offset, data_page_offset, total_compressed_size } = chunk.meta_data;
      const start = Number(dictionary_page_offset || data_page_offset);
      const bytes = await this.bytes.slice(start, start + Number(total_compressed_size));
      return readPages({ bytes, rows, meta: chunk.meta_data, compressors }, field, builder);
    }

    const whole = this.plan.metadata;
    const wide = { ...chunk, meta_data: { ...chunk.meta_data, type: "INT64" as const } };
    const element = isWidened ? { name, type: "INT64" as const, repetition_type: repetition } : node.element;
    const metadata: FileMetaData = {
      ...whole,
      num_rows: group.num_rows,
      schema: whole.schema.map((other) => (other === node.element ? element : other)),
      row_groups: [isWidened ? { ...group, columns: [wide] } : group],
    };
    // The library would not pass on an error from this callback, so it only gathers.
    const found: ColumnData[] = [];
    const onChunk = (data: ColumnData) => found.push(data);
    await parquetRead({
      file: bufferOf(this.bytes),
      metadata,
      columns: [name],
      compressors,
      parsers,
      utf8: false,
      onChunk,
    });
    if (found.reduce((sum, { columnData }) => sum + columnData.length, 0) !== rows)
      throw new Error("it has the wrong number of rows");
    const narrowed = (cell: unknown) => (typeof cell === "bigint" ? BigInt.asUintN(32, cell) : cell);
    for (const { columnData } of found)
      pushAll(isWidened ? Array.from(columnData, narrowed) : columnData, field, builder);
  }
}

/** DuckDB starts unsigned 32-bit deltas with a number of 33 bits, which the library cuts short. As 64 bits it reads them. */
function hasWideDeltas({ meta_data: chunk }: ColumnChunk, { element }: SchemaTree): boolean {
  const { converted_type, logical_type } = element;
  const isUnsigned = converted_type === "UINT_32" || (logical_type?.type === "INTEGER" && !logical_type.isSigned);
  const encodings = chunk?.encodings.filter((encoding) => encoding !== "RLE" && encoding !== "BIT_PACKED");
  return isUnsigned && chunk?.type === "INT32" && String(encodings) === "DELTA_BINARY_PACKED";
}
