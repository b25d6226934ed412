/** One PNG slice. */
import { onDemand } from "../on-demand.js";
import { greys } from "./array.js";
import { isGrey } from "./pages.js";
import { unpackBits } from "./samples.js";
import { bytesAt, decoding, type Source } from "./source.js";
import { type ImageOptions, type Page, refuser, requirePlaneSize } from "./volume.js";

const png = onDemand<typeof import("fast-png")>("fast-png");
const pngjs = onDemand<typeof import("pngjs")>("pngjs");
const [INDEXED, INTERLACED] = [3, 1];

/** fast-png cannot interlace pixels of fewer than 8 bits. pngjs can, but gives colours in place of indices. */
function interlaced(bytes: Buffer, palette?: readonly number[]): Uint8Array {
  const { data } = pngjs().PNG.sync.read(bytes, { skipRescale: true });
  return new Uint8Array(data.length / 4).map((_, k) => palette?.indexOf(data.readUIntBE(4 * k, 3)) ?? data[4 * k]);
}

/** The chunks before the pixels. */
function headerOf(source: Source): Map<string, Buffer> {
  const chunks = new Map<string, Buffer>();
  for (let at = 8; ; ) {
    const opening = bytesAt(source, at, 8);
    const [length, kind] = [opening.readUInt32BE(), opening.toString("latin1", 4)];
    if (kind === "IDAT") return chunks;
    chunks.set(kind, bytesAt(source, at + 8, Math.min(length, 768)));
    at += length + 12;
  }
}

export function openPng(source: Source, options: ImageOptions): Page {
  const { name } = source;
  return decoding(name, "a PNG", () => {
    const chunks = headerOf(source);
    const [header = Buffer.alloc(0), colours = Buffer.alloc(0)] = [chunks.get("IHDR"), chunks.get("PLTE")];
    const [width, height, bits] = [header.readUInt32BE(0), header.readUInt32BE(4), header[8]];
    requirePlaneSize(width, height, name);
    if (chunks.has("acTL")) refuser(name, "Save its frames as numbered slices, or as a TIFF.")("it is an animated PNG");
    const palette =
      header[9] === INDEXED
        ? Array.from({ length: colours.length / 3 }, (_, k) => colours.readUIntBE(3 * k, 3))
        : undefined;
    // A palette of greys stands for those greys; one of colours marks labels, which are its indices.
    const labels = palette?.every(isGrey) ? undefined : palette;
    const stored = (): ArrayLike<number> => {
      const { data, channels } = png().decode(bytesAt(source), { checkCrc: true });
      return bits < 8 ? unpackBits(data, width, height, bits) : greys(data, channels, name, options);
    };
    const plane = (): ArrayLike<number> => {
      const values = bits < 8 && header[12] === INTERLACED ? interlaced(bytesAt(source), palette) : stored();
      if (palette) return labels ? values : Uint8Array.from(values, (index) => palette[index] & 255);
      // Tools drop to fewer bits on their own, slice by slice, so the greys are put back on the 8-bit scale.
      return bits < 8 ? Uint8Array.from(values, (grey) => (grey * 255) / (2 ** bits - 1)) : values;
    };
    const wide = Math.max(8, bits);
    return {
      name,
      shape: [width, height, 1],
      depth: `${wide}-bit`,
      white: 2 ** wide - 1,
      palette: labels,
      plane: () => decoding(name, "a PNG", plane),
    };
  });
}
