import type { CompressionCodec, Compressors } from "hyparquet";

/** The decoder does not check that it has the memory that it asks for. */
const MOST_PAGE_BYTES = 2 ** 30;

/** Each loads only for a file that needs it. Zstandard in WebAssembly is several times as fast as in JavaScript. */
export async function decompressorsFor(codec: CompressionCodec): Promise<Compressors> {
  if (codec === "UNCOMPRESSED") return {};
  if (codec !== "ZSTD") return (await import("hyparquet-compressors")).compressors;
  const decoder = new (await import("zstddec")).ZSTDDecoder();
  await decoder.init();
  const ZSTD = (packed: Uint8Array, size: number) => {
    if (!(size >= 0 && size <= MOST_PAGE_BYTES)) throw new Error("a page has more than 1 GiB");
    return decoder.decode(packed, size);
  };
  return { ZSTD };
}
