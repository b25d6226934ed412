/** Text as editors and spreadsheets save it, and text made safe for markup. */
export { suggestion } from "./spelling.js";

import { InputError } from "../../solver/errors.js";
import { readBytes } from "./files.js";

const MOST_TEXT_BYTES: number = 64 * 2 ** 20;

function encodingOf(bytes: Uint8Array): string {
  const [a, b, c, d] = bytes;
  if (bytes.length >= 4 && ((c === 0 && d === 0 && (a !== 0 || b !== 0)) || (a === 0 && b === 0))) return "utf-32";
  if ((a === 0xff && b === 0xfe) || (a !== 0 && b === 0)) return "utf-16le";
  if ((a === 0xfe && b === 0xff) || (a === 0 && b !== undefined)) return "utf-16be";
  return "utf-8";
}

/** Some releases of Node decode this code page as Latin-1, which has control characters from 0x80 to 0x9f. */
function fromWindows1252(bytes: Uint8Array): string {
  const signs = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";
  const text = Buffer.from(bytes).toString("latin1");
  return text.replace(/[\x80-\x9f]/g, (sign) => signs[sign.charCodeAt(0) - 0x80]);
}

/**
 * UTF-8 or UTF-16, with or without a byte-order mark, and any line ending. Other bytes are read as Windows-1252:
 * keys and numbers are ASCII, so only titles and the sign µ depend on that.
 */
export function decodeText(bytes: Uint8Array, path: string): string {
  const encoding = encodingOf(bytes);
  let text = "\0";
  try {
    text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    if (encoding === "utf-8") text = fromWindows1252(bytes);
  }
  if (text.includes("\0"))
    throw new InputError(`${path}: this is not text in UTF-8 or UTF-16. Save it as plain UTF-8 text.`);
  return text.replace(/^\uFEFF+/, "").replace(/\r+\n?/g, "\n");
}

export function readText(path: string, limit: number = MOST_TEXT_BYTES): string {
  return decodeText(readBytes(path, limit), path);
}

/** For HTML and XML, in text and in attributes. Control characters, which XML cannot hold, become spaces. */
export function escapeMarkup(text: string): string {
  return text
    .replace(/[&<>"']/g, (sign) => `&#${sign.charCodeAt(0)};`)
    .replace(/(?![\n\t])[\p{Cc}\uFFFE\uFFFF]/gu, " ");
}
