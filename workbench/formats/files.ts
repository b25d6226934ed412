/** Reading files with clear errors, and writing them so that a reader sees the old file or the new, never a part. */
import {
  closeSync,
  fsyncSync,
  mkdirSync,
  openSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { basename, dirname, join } from "node:path";
import { InputError, messageOf, RunError } from "../../solver/errors.js";
import { formatBytes } from "../../solver/kernel/arena.js";

const REASONS: Record<string, string> = {
  ENOENT: "there is no such file or folder. Check the path",
  EACCES: "permission is denied",
  EISDIR: "it is a folder, not a file",
  ENOTDIR: "a part of the path is a file, not a folder",
  EEXIST: "a file of that name is in the way",
  EROFS: "the file system is read-only",
  ENOSPC: "the disk is full. Free some space",
  EDQUOT: "the disk quota is used up. Free some space",
  EFBIG: "the file is larger than this system allows",
};

/** Whether the system refused memory, as it does under `ulimit -v`. */
export function isOutOfMemory(error: unknown): boolean {
  return /allocation failed|could not allocate|failed to allocate|out of memory|insufficient memory/i.test(
    messageOf(error),
  );
}

function reasonOf(error: unknown): string {
  if (isOutOfMemory(error)) return "there is not enough memory to hold it. Allow more, or use a smaller file";
  return REASONS[(error as NodeJS.ErrnoException).code ?? ""] ?? messageOf(error);
}

/** Turns any failure of `read` into an InputError that names the file. */
export function reading<T>(path: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw error instanceof InputError ? error : new InputError(`${path}: cannot be read: ${reasonOf(error)}.`);
  }
}

export function readBytes(path: string, limit: number): Buffer {
  return reading(path, () => {
    const status = statSync(path);
    if (status.isCharacterDevice()) throw new InputError(`${path}: it is a device. Give a file.`);
    if (status.size <= limit) return readFileSync(path);
    throw new InputError(
      `${path}: the file has ${formatBytes(status.size)}; the limit for this kind is ${formatBytes(limit)}.`,
    );
  });
}

export function makeFolder(path: string): void {
  try {
    mkdirSync(path, { recursive: true });
  } catch (error) {
    throw new InputError(`${path}: the folder cannot be made: ${reasonOf(error)}. Choose another with --out.`);
  }
}

export const PARTIAL_SUFFIX = ".partial";

/** It waits until the disk has the content, unless the file is one that a power cut may as well take. */
export function writeAtomically(
  path: string,
  content: string | Uint8Array | Iterable<string | Uint8Array>,
  { isDurable = true } = {},
): void {
  const partial = join(dirname(path), `.${basename(path)}.${process.pid}${PARTIAL_SUFFIX}`);
  let file: number | undefined;
  try {
    file = openSync(partial, "w");
    for (const chunk of typeof content === "string" || content instanceof Uint8Array ? [content] : content) {
      writeFileSync(file, chunk);
    }
    if (isDurable) fsyncSync(file);
    renameSync(partial, path);
  } catch (error) {
    if (file !== undefined) rmSync(partial, { force: true });
    if (!(error as NodeJS.ErrnoException).syscall) throw error;
    throw new RunError(`${path}: cannot be written: ${reasonOf(error)}. Any earlier file of that name is unchanged.`);
  } finally {
    if (file !== undefined) closeSync(file);
  }
}

export function requireFolder(path: string, flag: string): void {
  if (!reading(path, () => statSync(path).isDirectory()))
    throw new InputError(`${flag} ${path}: it is a file. Give a folder.`);
}
