/** One BMP slice, as Bruker's scanners write them. As in a PNG, a palette of greys stands for those greys. */
import { greys } from "./array.js";
import { isGrey } from "./pages.js";
import { unpackBits } from "./samples.js";
import { bytesAt, decoding, type Source } from "./source.js";
import { type ImageOptions, type Page, refuser, requirePlaneSize } from "./volume.js";

const [PLAIN, RUN_LENGTHS, BIT_FIELDS] = [0, 1, 3];
const FILE_HEADER = 14;

/** A count and a value; or 0, and then the end of a row, the end of all, a jump, or so many plain values. */
function expandRuns(packed: Buffer, rowBytes: number, height: number): Uint8Array {
  const rows = new Uint8Array(rowBytes * height);
  for (let at = 0, x = 0, y = 0; y < height; ) {
    const [count, code, to] = [packed.readUInt8(at++), packed.readUInt8(at++), y * rowBytes + x];
    if (count > 0) {
      rows.fill(code, to, to + Math.min(count, rowBytes - x));
      x += count;
    } else if (code === 0) [x, y] = [0, y + 1];
    else if (code === 1) break;
    else if (code === 2) [x, y] = [x + packed[at++], y + packed[at++]];
    else {
      rows.set(packed.subarray(at, at + code), to);
      [x, at] = [x + code, at + code + (code & 1)];
    }
  }
  return rows;
}

export function openBmp(source: Source, options: ImageOptions): Page {
  const { name } = source;
  const refuse = refuser(name, "Save it as an 8-bit BMP, or as PNG or TIFF.");
  return decoding(name, "a BMP", () => {
    const header = bytesAt(source, 0, 2048);
    const [start, headerBytes, width, rowCount, coding, used] = [10, 14, 18, 22, 30, 46].map((at) =>
      header.readInt32LE(at),
    );
    const [bits, height] = [header.readUInt16LE(28), Math.abs(rowCount)];
    if (headerBytes < 40) refuse("it is a BMP of OS/2");
    requirePlaneSize(width, height, name);
    if (![1, 2, 4, 8, 24, 32].includes(bits)) refuse(`it has ${bits} bits a pixel`);
    const isOrdinaryMask = coding === BIT_FIELDS && bits === 32 && header.readUInt32LE(54) === 0xff0000;
    if (!(coding === PLAIN || (coding === RUN_LENGTHS && bits === 8) || isOrdinaryMask))
      refuse(`its compression (number ${coding}) is not read`);
    const colourAt = (_: unknown, k: number): number => header.readUIntLE(FILE_HEADER + headerBytes + 4 * k, 3);
    const palette = bits <= 8 ? Array.from({ length: Math.min(used || 256, 2 ** bits) }, colourAt) : undefined;
    const labels = palette?.every(isGrey) ? undefined : palette;
    const rowBytes = 4 * Math.ceil((width * bits) / 32);
    if (coding !== RUN_LENGTHS && start + rowBytes * height > source.size) throw new Error("its rows end early");

    const plane = (): ArrayLike<number> => {
      const stored = bytesAt(source, start);
      const rows = coding === RUN_LENGTHS ? expandRuns(stored, rowBytes, height) : stored;
      const channels = Math.ceil(bits / 8);
      const all = unpackBits(rows, width * channels, height, bits / channels, rowBytes);
      // Colours are stored as blue, green, red.
      const { channel } = options;
      const values = greys(all, channels, name, {
        ...options,
        channel: channel !== undefined && channel < 3 ? 2 - channel : channel,
      });
      const upright = new Uint8Array(width * height);
      for (let y = 0; y < height; y++) {
        const row = (rowCount > 0 ? height - 1 - y : y) * width;
        for (let x = 0; x < width; x++)
          upright[y * width + x] = palette && !labels ? palette[values[row + x]] : values[row + x];
      }
      return upright;
    };
    return {
      name,
      shape: [width, height, 1],
      depth: "8-bit",
      white: 255,
      palette: labels,
      plane: () => decoding(name, "a BMP", plane),
    };
  });
}
