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

/** One value a pixel from `channels` interleaved ones. Alpha is dropped; colour must be grey. */
export function greys(values: ArrayLike<number>, channels: number, refuse: (why: string) => never): ArrayLike<number> {
  if (channels === 1) return values;
  return Float32Array.from({ length: values.length / channels }, (_, pixel) => {
    const at = pixel * channels;
    if (channels > 2 && (values[at] !== values[at + 1] || values[at] !== values[at + 2])) refuse("it is in colour");
    return values[at];
  });
}
