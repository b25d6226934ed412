/** Numbers of any stored type and byte order, from bytes at any alignment. */
import { endianness } from "node:os";

const VIEWS = {
  b1: Uint8Array,
  u1: Uint8Array,
  i1: Int8Array,
  u2: Uint16Array,
  i2: Int16Array,
  u4: Uint32Array,
  i4: Int32Array,
  u8: BigUint64Array,
  i8: BigInt64Array,
  f4: Float32Array,
  f8: Float64Array,
};

/** NumPy's names: the kind, then the bytes. */
export type SampleType = keyof typeof VIEWS;

export const TYPE_NAMES = [
  "uint8",
  "int8",
  "uint16",
  "int16",
  "uint32",
  "int32",
  "uint64",
  "int64",
  "float32",
  "float64",
] as const;
export type TypeName = (typeof TYPE_NAMES)[number];

/** From a name such as "uint16", in any letter case. */
export function typeNamed(name: string): SampleType | undefined {
  const [, kind = "", bits] = /^(uint|int|float)(\d+)$/.exec(name.toLowerCase()) ?? [];
  const type = `${kind[0]}${Number(bits) / 8}`;
  return isSampleType(type) ? type : undefined;
}

export const isSampleType = (name: string): name is SampleType => Object.hasOwn(VIEWS, name);
export const sampleBytes = (type: SampleType): number => Number(type[1]);

export function samples(bytes: Uint8Array, type: SampleType, bigEndian: boolean): ArrayLike<number> {
  const size = sampleBytes(type);
  if (type === "u1" || type === "b1") return bytes;
  const copy = Buffer.from(new Uint8Array(bytes).buffer);
  if (size > 1 && bigEndian !== (endianness() === "BE"))
    copy[size === 2 ? "swap16" : size === 4 ? "swap32" : "swap64"]();
  const values = new VIEWS[type](copy.buffer as ArrayBuffer);
  return values instanceof BigInt64Array || values instanceof BigUint64Array
    ? Float64Array.from(values as ArrayLike<bigint>, Number)
    : values;
}

/** Samples of any number of bits, highest bit first, in rows that start `rowBytes` apart. */
export function unpackBits(
  packed: ArrayLike<number>,
  width: number,
  height: number,
  bits: number,
  rowBytes: number = Math.ceil((width * bits) / 8),
): Uint8Array | Uint16Array {
  const values = new (bits > 8 ? Uint16Array : Uint8Array)(width * height);
  for (let y = 0; y < height; y++) {
    for (let x = 0, bit = 0; x < width; x++, bit += bits) {
      const at = y * rowBytes + (bit >> 3);
      const window = (packed[at] << 16) | (packed[at + 1] << 8) | packed[at + 2];
      values[y * width + x] = (window >> (24 - bits - (bit & 7))) & ((1 << bits) - 1);
    }
  }
  return values;
}

/** A plane of `length` values, of a kind that holds those of `like` exactly. */
export function planeLike(like: ArrayLike<number>, length: number): Float64Array | Uint8Array {
  if (like instanceof Uint8Array) return new Uint8Array(length);
  return new (ArrayBuffer.isView(like) ? (like.constructor as Float64ArrayConstructor) : Float64Array)(length);
}
