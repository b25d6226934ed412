/** Numbers written as text, with any of the usual separators. Lines that start with # are comments. */
import { endianness } from "node:os";
import { InputError } from "../../../solver/errors.js";
import { bytesIn } from "../../../solver/kernel/arena.js";
import type { Stored } from "./array.js";
import { bytesAt, decoding, inMemory, requireHoldable, type Source } from "./source.js";

const SEPARATORS = new Uint8Array(256).map((_, code) => Number(" \t\r\n,;".includes(String.fromCharCode(code))));
const [NEWLINE, HASH, ZERO] = [10, 35, 48];

const markLength = (bytes: Buffer): number => (bytes.toString("latin1", 0, 3) === "\xef\xbb\xbf" ? 3 : 0);

/** Whether the file opens with lines of printable text that hold numbers. */
export function isText(source: Source, offset: number): boolean {
  const bytes = bytesAt(source, offset, 4096);
  const opening = bytes.toString("latin1", markLength(bytes)).replace(/^#.*/gm, "");
  return /^[ -~\t\r\n]*$/.test(opening) && /\d[\s,;]+[-+.\d]/.test(opening);
}

function forEachWord(bytes: Buffer, visit: (from: number, to: number) => void): void {
  for (let at = markLength(bytes); at < bytes.length; at++) {
    const from = at;
    if (bytes[at] === HASH) while (at < bytes.length && bytes[at] !== NEWLINE) at++;
    else if (!SEPARATORS[bytes[at]]) {
      while (at < bytes.length && !SEPARATORS[bytes[at]]) at++;
      visit(from, at);
    }
  }
}

/** Exactly `count` numbers. Rows of single digits with nothing between them are read too. */
export function numbersIn(source: Source, offset: number, count: number): Stored {
  return decoding(source.name, "text", () => {
    const bytes = bytesAt(source, offset);
    let [words, letters, next] = [0, 0, 0];
    forEachWord(bytes, (from, to) => {
      words++;
      letters += to - from;
    });
    const isDigits = letters === count;
    if (!isDigits && words === count) requireHoldable(8 * count, source.name);
    const values = isDigits ? new Uint8Array(count) : new Float64Array(words === count ? count : 0);
    const store = (from: number, to: number): void => {
      const digit = bytes[from] - ZERO;
      const value = to - from === 1 && digit >= 0 && digit <= 9 ? digit : Number(bytes.toString("latin1", from, to));
      values[next++] = value;
      if (!Number.isNaN(value)) return;
      const line = bytes.subarray(0, from).reduce((lines, code) => lines + Number(code === NEWLINE), 1);
      const word = bytes.toString("latin1", from, Math.min(to, from + 20));
      throw new InputError(
        `${source.name}, line ${line}: "${word}" is not a number. Mend it, or start its line with #.`,
      );
    };
    forEachWord(bytes, (from, to) => {
      if (isDigits) for (let at = from; at < to; at++) store(at, at + 1);
      else store(from, to);
    });
    if (next !== count) {
      throw new InputError(
        `${source.name}: it is text with ${words} numbers, where ${count} are needed. Check the shape, and start any line of a header with #.`,
      );
    }
    const type = isDigits ? "u1" : "f8";
    return { source: inMemory(source, bytesIn(values)), type, bigEndian: endianness() === "BE", offset: 0 };
  });
}
