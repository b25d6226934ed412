/** TIFF stacks: a page for each z, in either byte order, plain or compressed. */
import UTIF from "utif2";
import { InputError } from "../../../solver/errors.js";
import { planesIn } from "./raw.js";
import { greys, isSampleType, type SampleType, samples } from "./samples.js";
import { decoding, requireHoldable, type Source, startsWith } from "./source.js";
import { requirePlaneSize, unpackBits, type Volume } from "./volume.js";

const TAG = {
  width: 256,
  height: 257,
  bits: 258,
  compression: 259,
  description: 270,
  offsets: 273,
  channels: 277,
  counts: 279,
  planar: 284,
  predictor: 317,
  tileOffsets: 324,
  tileCounts: 325,
  format: 339,
};
/** None, the fax codes, LZW, deflate (two numbers) and PackBits. */
const LOSSLESS = [1, 3, 4, 5, 8, 32946, 32773];

const list = (page: UTIF.IFD, tag: keyof typeof TAG): number[] =>
  Array.from((page[`t${TAG[tag]}`] as number[] | undefined) ?? []);
const value = (page: UTIF.IFD, tag: keyof typeof TAG, otherwise = 1): number => list(page, tag)[0] ?? otherwise;

/** The decoder prints notes of its own, which would spoil --json. */
function quietly<T>(decode: () => T): T {
  const { log } = console;
  console.log = () => {};
  try {
    return decode();
  } finally {
    console.log = log;
  }
}

/** The decoder trusts the chain of pages, so a chain that loops or leaves the file is caught here. */
function checkChain(view: DataView, littleEndian: boolean): void {
  const seen = new Set<number>();
  for (
    let at = view.getUint32(4, littleEndian);
    at !== 0;
    at = view.getUint32(at + 2 + 12 * view.getUint16(at, littleEndian), littleEndian)
  ) {
    if (seen.has(at)) throw new Error("its pages form a loop");
    seen.add(at);
  }
}

export function openTiff(source: Source): Volume {
  const refuse = (why: string): never => {
    throw new InputError(
      `${source.name}: ${why}. Save it as a greyscale TIFF, plain or with LZW or deflate, or as raw or .npy.`,
    );
  };
  if (startsWith(source, "II+", "MM\0+")) refuse("it is a BigTIFF");
  requireHoldable(source.size, source.name);
  const bigEndian = startsWith(source, "MM");
  const whole = source.read(0, source.size);
  const buffer = (whole.byteLength === whole.buffer.byteLength ? whole : new Uint8Array(whole)).buffer as ArrayBuffer;
  const pages = decoding(source.name, "a TIFF", () => {
    checkChain(new DataView(buffer), !bigEndian);
    return quietly(() => UTIF.decode(buffer));
  });
  const [first] = pages;
  if (!first || !value(first, "width", 0) || !value(first, "height", 0)) refuse("it holds no image");
  const [width, height, bits, channels] = (["width", "height", "bits", "channels"] as const).map((tag) =>
    value(first, tag),
  );
  const type = `${["u", "u", "i", "f"][value(first, "format")]}${Math.max(1, bits / 8)}`;
  requirePlaneSize(width, height, source.name);
  if (
    !isSampleType(type) ||
    value(first, "predictor") > 2 ||
    (channels > 1 && (bits < 8 || value(first, "planar") > 1))
  )
    refuse("its pixel format is not supported");
  for (const [k, page] of pages.entries()) {
    if (!(["width", "height", "bits", "channels"] as const).every((tag) => value(page, tag) === value(first, tag)))
      refuse(`page ${k + 1} differs from the first in size or depth`);
    if (!LOSSLESS.includes(value(page, "compression")))
      refuse(`its compression (number ${value(page, "compression")}) is not supported`);
    const [offsets, counts] = [
      [...list(page, "offsets"), ...list(page, "tileOffsets")],
      [...list(page, "counts"), ...list(page, "tileCounts")],
    ];
    if (offsets.length === 0 || offsets.some((at, n) => at + (counts[n] ?? 0) > source.size))
      refuse(`it is cut short at page ${k + 1}`);
  }

  const description = list(first, "description").join("");
  if (/^ImageJ/.test(description) && Number(/channels=(\d+)/.exec(description)?.[1]) > 1)
    refuse("it has several channels");
  // ImageJ may describe only the first page, and lay the others straight after it. Other tools keep its note when they
  // cut pages out, so the note counts only where there is room for a second page that is not described.
  const promised = Number(/^ImageJ.*images=(\d+)/s.exec(description)?.[1]);
  const hasMore =
    pages.length === 1 &&
    value(first, "compression") === 1 &&
    source.size - value(first, "offsets") >= (width * height * bits) / 4;
  if (promised > 1 && hasMore && channels === 1 && bits >= 8)
    return planesIn(source, [width, height, promised], type as SampleType, bigEndian, value(first, "offsets"));

  const plane = (z: number): ArrayLike<number> => {
    const page = { ...pages[z] };
    quietly(() => UTIF.decodeImage(buffer, page));
    if (bits < 8) return unpackBits(page.data, width, height, bits);
    // The decoder has already put 16-bit samples into little-endian order.
    return greys(samples(page.data, type as SampleType, bigEndian && bits > 16), channels, refuse);
  };
  return { shape: [width, height, pages.length], plane: (z) => decoding(source.name, "a TIFF", () => plane(z)) };
}
