/** The bytes of an image: read from disk as they are needed, or, if they are packed, unpacked within a limit. */
import { closeSync, openSync, readSync, statSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { unzipSync } from "fflate";
import { InputError, messageOf } from "../../../solver/errors.js";
import { formatBytes } from "../../../solver/kernel/arena.js";
import { readBytes, reading } from "../files.js";

/** For what must be held whole: packed files, before and after unpacking, and TIFF and PNG files. */
const MOST_BYTES_HELD: number = 2 ** 31 - 1;

export interface Source {
  /** For messages. */
  readonly name: string;
  readonly size: number;
  read(offset: number, length: number): Uint8Array;
}

export function requireHoldable(size: number, name: string): void {
  if (size <= MOST_BYTES_HELD) return;
  throw new InputError(
    `${name} would take ${formatBytes(size)} in memory; the limit is 2 GiB. Save it as plain raw or .npy, which is read plane by plane.`,
  );
}

function inMemory(name: string, data: Uint8Array): Source {
  return { name, size: data.length, read: (offset, length) => data.subarray(offset, offset + length) };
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
  return { name: path, size, read: (offset, length) => reading(path, () => read(offset, length)) };
}

export function startsWith(source: Source, ...signatures: string[]): boolean {
  const opening = Buffer.from(source.read(0, 8)).toString("latin1");
  return signatures.some((signature) => opening.startsWith(signature));
}

/** Turns a decoder's failure into a message about the file. */
export function decoding<T>(name: string, format: string, decode: () => T): T {
  try {
    return decode();
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(
      `${name}: it is damaged or cut short, or not ${format} (${messageOf(error)}). Copy or export it again.`,
    );
  }
}

export function gunzip(path: string): Source {
  const packed = readBytes(path, MOST_BYTES_HELD);
  // The trailer gives the size, so a file that is too large is refused before it is unpacked. Deflate packs 1032 to 1 at best.
  const declared = packed.length >= 18 ? packed.readUInt32LE(packed.length - 4) : 0;
  if (declared < 1100 * packed.length) requireHoldable(declared, path);
  return decoding(path, "gzip of at most 2 GiB", () =>
    inMemory(path, gunzipSync(packed, { maxOutputLength: MOST_BYTES_HELD })),
  );
}

/** Unpacks the members that `choose` picks from the names in a zip archive. */
export function unzip(path: string, choose: (names: string[]) => string[]): Source[] {
  const packed = readBytes(path, MOST_BYTES_HELD);
  return decoding(path, "a zip archive", () => {
    const sizes = new Map<string, number>();
    unzipSync(packed, { filter: ({ name, originalSize }) => !sizes.set(name, originalSize) });
    const chosen = choose([...sizes.keys()].filter((name) => !/\/$|(^|\/)(\.|__MACOSX)/.test(name)));
    requireHoldable(
      chosen.reduce((all, name) => all + (sizes.get(name) ?? 0), 0),
      path,
    );
    const members = unzipSync(packed, { filter: ({ name }) => chosen.includes(name) });
    return chosen.map((name) => inMemory(`${path} (${name})`, members[name]));
  });
}
