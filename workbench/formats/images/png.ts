/** One PNG slice. */
import { decode } from "fast-png";
import { InputError } from "../../../solver/errors.js";
import { greys } from "./samples.js";
import { decoding, requireHoldable, type Source } from "./source.js";
import { requirePlaneSize, unpackBits, type Volume } from "./volume.js";

export function openPng(source: Source): Volume {
  const refuse = (why: string): never => {
    throw new InputError(`${source.name}: ${why}. Save it as greyscale.`);
  };
  requireHoldable(source.size, source.name);
  const [width, height] = decoding(source.name, "a PNG", () =>
    [16, 20].map((at) => Buffer.from(source.read(0, 24)).readUInt32BE(at)),
  );
  requirePlaneSize(width, height, source.name);
  const plane = (): ArrayLike<number> => {
    const { data, depth, channels, palette } = decode(source.read(0, source.size), { checkCrc: true });
    const values = depth < 8 ? unpackBits(data, width, height, depth) : greys(data, channels, refuse);
    // A palette of greys stands for those greys; one of colours marks labels, which are its indices.
    if (palette?.every(([r, g, b]) => r === g && r === b)) return Uint8Array.from(values, (index) => palette[index][0]);
    // Tools drop to fewer bits on their own, slice by slice, so the greys are put back on the 8-bit scale.
    return depth < 8 && !palette ? Uint8Array.from(values, (grey) => (grey * 255) / (2 ** depth - 1)) : values;
  };
  return { shape: [width, height, 1], plane: () => decoding(source.name, "a PNG", plane) };
}
