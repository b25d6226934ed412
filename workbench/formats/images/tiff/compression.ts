/** TIFF's lossless compressions. Each fills exactly the bytes that a strip or a tile needs, or fails. */

import { inflateSync } from "node:zlib";
import { onDemand } from "../../on-demand.js";

const fzstd = onDemand<typeof import("fzstd")>("fzstd");

interface Block {
  readonly bytes: number;
  readonly width: number;
  readonly faxOptions: number;
}
type Codec = (packed: Uint8Array, block: Block) => Uint8Array;

const [CLEAR, END, CODES] = [256, 257, 4096];

/** Each code stands for a stretch of what has been written already. UTIF's decoder can loop for ever on a damaged stream. */
function lzw(packed: Uint8Array, { bytes }: Block): Uint8Array {
  const [out, starts] = [new Uint8Array(bytes), new Int32Array(CODES + 1)];
  let [at, next, width] = [0, END, 9];
  for (let bit = 0; at < bytes && bit + width <= 8 * packed.length; ) {
    const k = Math.floor(bit / 8);
    const code =
      (((packed[k] << 16) | (packed[k + 1] << 8) | packed[k + 2]) >> (24 - width - (bit % 8))) & ((1 << width) - 1);
    bit += width;
    if (code === END) break;
    if (code === CLEAR) {
      [next, width] = [END, 9];
      continue;
    }
    if (code > next) throw new Error("an LZW code is out of range");
    // Code n is what was written from starts[n], up to and including the first byte of the code after it.
    if (next < CODES) starts[++next] = at;
    if (code < CLEAR) out[at++] = code;
    else for (let from = starts[code]; from <= starts[code + 1] && at < bytes; ) out[at++] = out[from++];
    if (next + 1 === 1 << width && width < 12) width++;
  }
  return out.subarray(0, at);
}

function packBits(packed: Uint8Array, { bytes }: Block): Uint8Array {
  const out = new Uint8Array(bytes);
  let at = 0;
  for (let k = 0; k < packed.length && at < bytes; ) {
    const count = packed[k++];
    if (count < 128) for (const end = Math.min(k + count + 1, packed.length); k < end; ) out[at++] = packed[k++];
    else if (count > 128) {
      out.fill(packed[k++], at, at + 257 - count);
      at += 257 - count;
    }
  }
  return out.subarray(0, at);
}

type FaxDecoder = (...args: [Uint8Array, number, number, Uint8Array, number, number, number, boolean]) => void;
const utif = onDemand<typeof import("utif2") & { decode: Record<string, FaxDecoder> }>("utif2");

function fax(group: 2 | 3 | 4): Codec {
  return (packed, { bytes, width, faxOptions }) => {
    const out = new Uint8Array(bytes);
    utif().decode[`_decodeG${group}`](packed, 0, packed.length, out, 0, width, 1, (faxOptions & 1) === 1);
    return out;
  };
}

// Some writers fill the last strip to the height of the others, so a stream may hold more than is needed.
const deflate: Codec = (packed, { bytes }) =>
  inflateSync(packed, { maxOutputLength: 2 * bytes + 2 ** 24, chunkSize: Math.max(64, bytes + 1) });

function zstd(packed: Uint8Array, { bytes }: Block): Uint8Array {
  const { Decompress } = fzstd();
  const out = new Uint8Array(bytes);
  let at = 0;
  new Decompress((part) => {
    if (at > 2 * bytes + 2 ** 24) throw new Error("a strip holds far more than its rows");
    if (at < bytes) out.set(part.subarray(0, bytes - at), at);
    at += part.length;
  }).push(packed, true);
  return out.subarray(0, at);
}

/** By the value of the Compression tag. */
export const CODECS: Record<number, Codec | undefined> = {
  1: (packed) => packed,
  2: fax(2),
  3: fax(3),
  4: fax(4),
  5: lzw,
  8: deflate,
  32773: packBits,
  32946: deflate,
  34926: zstd,
  50000: zstd,
};

export const UNREAD_CODECS: Record<number, string | undefined> = {
  6: "JPEG",
  7: "JPEG",
  33003: "JPEG 2000",
  33005: "JPEG 2000",
  34661: "JBIG",
  34712: "JPEG 2000",
  34887: "LERC",
  34925: "LZMA",
  50001: "WebP",
  50002: "JPEG XL",
};
