/** The bytes of an image: read from disk as they are needed, or, if they are packed, unpacked within a limit. */
import { closeSync, openSync, readSync, statSync } from "node:fs";
import { dirname, posix, resolve } from "node:path";
import { unzipSync as inflate } from "node:zlib";
import { InputError, messageOf } from "../../../solver/errors.js";
import { formatBytes } from "../../../solver/kernel/arena.js";
import { isOutOfMemory, reading } from "../files.js";
import { onDemand } from "../on-demand.js";

const zip = onDemand<typeof import("fflate")>("fflate");

/** For what must be held whole: packed files, before and after unpacking, and text. */
const MOST_BYTES_HELD: number = 2 ** 31 - 1;
const PLANE_BY_PLANE = "Save it as TIFF, or as plain raw or .npy, which are read plane by plane.";

export interface Source {
  /** For messages. */
  readonly name: string;
  readonly size: number;
  read(offset: number, length: number): Uint8Array;
  /** The file that a header names, relative to this one. */
  sibling(name: string): Source;
}

export function requireHoldable(size: number, name: string): void {
  if (size <= MOST_BYTES_HELD) return;
  throw new InputError(`${name} would take ${formatBytes(size)} in memory; the limit is 2 GiB. ${PLANE_BY_PLANE}`);
}

/** Other bytes under the name of `source`. */
export function inMemory(source: Pick<Source, "name" | "sibling">, data: Uint8Array): Source {
  return { ...source, size: data.length, read: (offset, length) => data.subarray(offset, offset + length) };
}

export function bytesAt(source: Source, offset = 0, length: number = source.size - offset): Buffer {
  requireHoldable(Math.min(length, source.size), source.name);
  const { buffer, byteOffset, byteLength } = source.read(offset, length);
  return Buffer.from(buffer, byteOffset, byteLength);
}

export function onDisk(path: string): Source {
  const size = reading(path, () => statSync(path).size);
  const read = (offset: number, length: number): Uint8Array => {
    const data = new Uint8Array(Math.max(0, Math.min(length, size - offset)));
    const file = openSync(path, "r");
    try {
      for (let done = 0, got = 1; done < data.length && got > 0; done += got)
        got = readSync(file, data, done, data.length - done, offset + done);
      return data;
    } finally {
      closeSync(file);
    }
  };
  return {
    name: path,
    size,
    read: (offset, length) => reading(path, () => read(offset, length)),
    sibling: (name) => onDisk(resolve(dirname(path), name)),
  };
}

export function startsWith(source: Source, ...signatures: string[]): boolean {
  const opening = bytesAt(source, 0, 32).toString("latin1");
  return signatures.some((signature) => opening.startsWith(signature));
}

/** Turns a decoder's failure into a message about the file. */
export function decoding<T>(name: string, format: string, decode: () => T): T {
  try {
    return decode();
  } catch (error) {
    if (error instanceof InputError) throw error;
    if (isOutOfMemory(error))
      throw new InputError(`${name}: there is not enough memory to unpack it. ${PLANE_BY_PLANE}`);
    throw new InputError(
      `${name}: it is damaged or cut short, or not ${format} (${messageOf(error)}). Copy or export it again.`,
    );
  }
}

/** A gzip or zlib stream from `offset` on. `size` is what a header says that it holds. */
export function inflated(source: Source, offset = 0, size?: number): Source {
  return decoding(source.name, "gzip of at most 2 GiB", () => {
    // Gzip's trailer gives the size, so a file that is too large is refused before it is unpacked. Deflate packs 1032 to 1 at best.
    const declared = size ?? bytesAt(source, source.size - 4).readUInt32LE();
    const isCredible = declared < 1100 * source.size;
    if (isCredible || size) requireHoldable(declared, source.name);
    const chunkSize = Math.max(2 ** 16, isCredible ? declared + 1 : 0);
    return inMemory(source, inflate(bytesAt(source, offset), { maxOutputLength: MOST_BYTES_HELD, chunkSize }));
  });
}

/** Unpacks the members that `choose` picks from the names in a zip archive. */
export function unzip(archive: Source, choose: (names: string[]) => string[]): Source[] {
  const { unzipSync } = zip();
  return decoding(archive.name, "a zip archive", () => {
    const packed = bytesAt(archive);
    const entries = new Map<string, { stored: string; size: number }>();
    unzipSync(packed, {
      filter: ({ name, originalSize: size }) =>
        !entries.set(posix.normalize(name.replaceAll("\\", "/")), { stored: name, size }),
    });
    const chosen = choose([...entries.keys()].filter((name) => !/\/$|(^|\/)(\.(?!\.\/)|__MACOSX)/.test(name))).map(
      (name) => {
        const entry = entries.get(name);
        if (entry) return { name, ...entry };
        throw new InputError(`${archive.name}: it has no member ${name}. Add it to the archive.`);
      },
    );
    requireHoldable(
      chosen.reduce((all, { size }) => all + size, 0),
      archive.name,
    );
    const wanted = new Set(chosen.map(({ stored }) => stored));
    const members = unzipSync(packed, { filter: ({ name }) => wanted.has(name) });
    return chosen.map(({ name, stored }) => {
      const sibling = (other: string): Source => unzip(archive, () => [posix.join(posix.dirname(name), other)])[0];
      return inMemory({ name: `${archive.name} (${name})`, sibling }, members[stored]);
    });
  });
}
