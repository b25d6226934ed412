/** Numbers as bytes, for writers of image files that share no code with the readers. */
import { range } from "../numerics.js";

/** NumPy's name of a type: its kind, and its bytes. */
export type NumberType = `${"u" | "i"}${1 | 2 | 4 | 8}` | "f4" | "f8";

export function packed(values: readonly number[], type: NumberType, bigEndian = false): Buffer {
  const size = Number(type[1]);
  const each = values.map((value) => {
    const bytes = Buffer.alloc(8);
    if (type[0] === "f") bytes[size === 4 ? "writeFloatLE" : "writeDoubleLE"](value);
    else bytes.writeBigInt64LE(BigInt(value));
    return bigEndian ? bytes.subarray(0, size).reverse() : bytes.subarray(0, size);
  });
  return Buffer.concat(each);
}

export const joined = (...parts: readonly (string | Uint8Array)[]): Buffer =>
  Buffer.concat(parts.map((part) => (typeof part === "string" ? Buffer.from(part, "latin1") : part)));

export const inPieces = <T>(items: readonly T[], length: number): T[][] =>
  range(Math.ceil(items.length / length)).map((k) => items.slice(k * length, (k + 1) * length));

export const binary = (value: number, bits: number): string => value.toString(2).padStart(bits, "0");

/** Digits 0 and 1, highest bit first, filled up to whole bytes. */
export const fromBinary = (digits: string): Buffer =>
  Buffer.from(inPieces([...digits], 8).map((byte) => Number.parseInt(byte.join("").padEnd(8, "0"), 2)));

export const bitRow = (values: readonly number[], bits: number): Buffer =>
  fromBinary(values.map((value) => binary(value, bits)).join(""));

/** Stretches of equal values, as [count, value]. */
export function runsOf(values: Iterable<number>): [number, number][] {
  const runs: [number, number][] = [];
  for (const value of values) {
    const last = runs.at(-1);
    if (last?.[1] === value && last[0] < 100) last[0]++;
    else runs.push([1, value]);
  }
  return runs;
}
