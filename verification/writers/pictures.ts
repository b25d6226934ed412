/** TIFF 6.0 with BigTIFF, PNG and BMP, each from rows of pixels. */
import { deflateSync, gzipSync } from "node:zlib";
import { range } from "../numerics.js";
import { binary, bitRow, fromBinary, inPieces, joined, type NumberType, packed, runsOf } from "./bytes.js";

export type Rows = readonly (readonly number[])[];

function lzw(bytes: Uint8Array): Buffer {
  const table = new Map<string, number>(range(256).map((code) => [String.fromCharCode(code), code]));
  // Codes 256 and 257 clear and end, and the width grows one code early.
  const coded = (code = 0): string => binary(code, Math.max(9, 32 - Math.clz32(table.size + 2)));
  let [digits, word] = [coded(256), ""];
  for (const letter of Buffer.from(bytes).toString("latin1")) {
    if (!table.has(word + letter)) {
      digits += coded(table.get(word));
      table.set(word + letter, table.size + 2);
      word = "";
    }
    word += letter;
  }
  return fromBinary(digits + coded(table.get(word)) + coded(257));
}

const packBits = (bytes: Uint8Array): Buffer =>
  Buffer.from(runsOf(bytes).flatMap(([count, value]) => [count > 1 ? 257 - count : 0, value]));
const COMPRESSIONS = { 1: (bytes: Uint8Array) => bytes, 5: lzw, 8: deflateSync, 32773: packBits };

export interface TiffOptions {
  readonly type?: NumberType;
  /** Fewer than 8. */
  readonly bits?: number;
  readonly bigEndian?: boolean;
  readonly bigTiff?: boolean;
  readonly compression?: keyof typeof COMPRESSIONS;
  readonly predictor?: 2 | 3;
  readonly stripRows?: number;
  readonly tile?: number;
  /** Each row then has so many values for a pixel. */
  readonly channels?: number;
  readonly planar?: boolean;
  readonly lowBitFirst?: boolean;
  /** Further tags by number: a text, whole numbers, or a fraction. */
  readonly tags?: Readonly<Record<number, string | readonly number[] | { over: readonly [number, number] }>>;
}

function blockOf(rows: Rows, together: number, options: TiffOptions): Uint8Array {
  const { type = "u1", bits, bigEndian, compression = 1, predictor, lowBitFirst } = options;
  const differences = (row: readonly number[]): number[] => row.map((value, k) => value - (row[k - together] ?? 0));
  const lines = rows.map((row) => {
    if (bits) return bitRow(row, bits);
    if (predictor !== 3) return packed(predictor ? differences(row) : row, type, bigEndian);
    const floats = inPieces([...packed(row, type, true)], Number(type[1]));
    return Buffer.from(differences(floats[0].flatMap((_, k) => floats.map((bytes) => bytes[k]))));
  });
  const block = COMPRESSIONS[compression](joined(...lines));
  return lowBitFirst ? block.map((byte) => fromBinary([...binary(byte, 8)].reverse().join(""))[0]) : block;
}

function blocksOf(page: Rows, options: TiffOptions): Uint8Array[] {
  const { channels = 1, planar, tile, stripRows = page.length } = options;
  const layers = planar
    ? range(channels).map((c) => page.map((row) => row.filter((_, k) => k % channels === c)))
    : [page];
  const together = planar ? 1 : channels;
  const tilesOf = (strip: Rows, side: number): Rows[] =>
    inPieces(strip[0], side * together).map((_, n) =>
      range(side).map((y) => range(side * together).map((x) => strip[y]?.[n * side * together + x] ?? 0)),
    );
  return layers
    .flatMap((layer) => inPieces(layer, tile ?? stripRows).flatMap((strip) => (tile ? tilesOf(strip, tile) : [strip])))
    .map((rows) => blockOf(rows, together, options));
}

export function tiff(pages: readonly Rows[], options: TiffOptions = {}): Buffer {
  const { type = "u1", bits = 8 * Number(type[1]), bigEndian, bigTiff, channels = 1, tile } = options;
  const [word, wordBytes] = bigTiff ? (["u8", 8] as const) : (["u4", 4] as const);
  const put = (kind: NumberType, ...values: readonly number[]): Buffer => packed(values, kind, bigEndian);
  let file = joined(bigEndian ? "MM" : "II", bigTiff ? put("u2", 43, 8, 0) : put("u2", 42), put(word, 0));
  const append = (bytes: Uint8Array): number => {
    file = joined(file, bytes);
    return file.length - bytes.length;
  };
  let pointer = file.length - wordBytes;
  for (const page of pages) {
    const blocks = blocksOf(page, options);
    const [offsets, counts] = [blocks.map(append), blocks.map(({ length }) => length)];
    const tags: TiffOptions["tags"] = {
      ...{ 256: [page[0].length / channels], 257: [page.length], 258: range(channels).map(() => bits) },
      ...{ 259: [options.compression ?? 1], 262: [channels === 3 ? 2 : 1], 266: [options.lowBitFirst ? 2 : 1] },
      ...{
        277: [channels],
        284: [options.planar ? 2 : 1],
        317: [options.predictor ?? 1],
        339: [" uif".indexOf(type[0])],
      },
      ...(tile
        ? { 322: [tile], 323: [tile], 324: offsets, 325: counts }
        : { 273: offsets, 278: [options.stripRows ?? page.length], 279: counts }),
      ...options.tags,
    };
    const entries = Object.entries(tags).map(([tag, value]) => {
      const [kind, count, bytes] =
        typeof value === "string"
          ? [2, value.length + 1, joined(value, "\0")]
          : "over" in value
            ? [5, 1, put("u4", ...value.over)]
            : [3, value.length, put("u2", ...value)];
      const place = bytes.length > wordBytes ? put(word, append(bytes)) : Buffer.concat([bytes], wordBytes);
      return joined(put("u2", Number(tag), kind), put(word, count), place);
    });
    const at = append(joined(put(bigTiff ? "u8" : "u2", entries.length), ...entries, put(word, 0)));
    file.set(put(word, at), pointer);
    pointer = file.length - wordBytes;
  }
  return file;
}

/** With a palette of 0xRRGGBB the values are its indices. */
export function png(rows: Rows, bits = 8, palette?: readonly number[], channels = 1): Buffer {
  const chunk = (kind: string, data: Uint8Array): Buffer => {
    const checksum = gzipSync(joined(kind, data)).subarray(-8, -4).reverse();
    return joined(packed([data.length], "u4", true), kind, data, checksum);
  };
  const colour = palette ? 3 : [0, 4, 2, 6][channels - 1];
  return joined(
    "\x89PNG\r\n\x1a\n",
    chunk(
      "IHDR",
      joined(packed([rows[0].length / channels, rows.length], "u4", true), Uint8Array.of(bits, colour, 0, 0, 0)),
    ),
    palette ? chunk("PLTE", bitRow(palette, 24)) : "",
    chunk("IDAT", deflateSync(joined(...rows.map((row) => joined("\0", bitRow(row, bits)))))),
    chunk("IEND", joined()),
  );
}

export function bmp(rows: Rows, bits: number, palette: readonly number[], form?: "top first" | "runs"): Buffer {
  const line = (row: readonly number[]): Buffer => {
    if (form === "runs") return Buffer.from([0, 3, ...row.slice(0, 3), 0, ...runsOf(row.slice(3)).flat(), 0, 0]);
    const bytes =
      bits === 24 ? joined(...row.map((colour) => packed([colour], "u4").subarray(0, 3))) : bitRow(row, bits);
    return Buffer.concat([bytes], 4 * Math.ceil(bytes.length / 4));
  };
  const pixels = joined(...(form === "top first" ? rows : rows.toReversed()).map(line));
  const [start, height] = [54 + 4 * palette.length, form === "top first" ? -rows.length : rows.length];
  return joined(
    "BM",
    packed([start + pixels.length, 0, start, 40, rows[0].length, height], "i4"),
    packed([1, bits], "u2"),
    packed([Number(form === "runs"), pixels.length, 0, 0, palette.length, 0, ...palette], "i4"),
    pixels,
  );
}
