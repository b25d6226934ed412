/** The pixels of one TIFF page: strips or tiles, with any predictor, fill order and orientation. */
import { greys, pick } from "../array.js";
import { isSampleType, planeLike, type SampleType, samples, unpackBits } from "../samples.js";
import { decoding, requireHoldable, type Source } from "../source.js";
import { type ImageOptions, type Page, refuser, requirePlaneSize } from "../volume.js";
import { CODECS, UNREAD_CODECS } from "./compression.js";
import type { Directory } from "./directory.js";

const [ZERO_IS_WHITE, ZERO_IS_BLACK, RGB, PALETTE] = [0, 1, 2, 3];
const [DIFFERENCES, FLOAT_DIFFERENCES] = [2, 3];
const REVERSED_BITS = new Uint8Array(256).map((_, byte) =>
  Number.parseInt([...byte.toString(2).padStart(8, "0")].reverse().join(""), 2),
);

export const refuseTiff = (name: string): ((why: string) => never) =>
  refuser(name, "Save it as a greyscale TIFF, plain or with LZW, deflate or zstd, or as raw or .npy.");

/** Nothing where samples are not whole bytes. */
export function sampleTypeOf(tags: Directory): SampleType | undefined {
  const type = `${["", "u", "i", "f", "u"][tags.value("format")]}${tags.value("bits") / 8}`;
  return isSampleType(type) ? type : undefined;
}

/** Each sample is stored less the one `channels` before it, and wraps round. */
function addDifferences(bytes: Uint8Array, rowBytes: number, size: number, channels: number, bigEndian: boolean): void {
  const [lowest, step, back] = [bigEndian ? size - 1 : 0, bigEndian ? -1 : 1, size * channels];
  for (let row = 0; row < bytes.length; row += rowBytes) {
    for (let sample = row + back; sample < row + rowBytes; sample += size) {
      for (let k = 0, at = sample + lowest, sum = 0; k < size; k++, at += step) {
        sum = (sum >> 8) + bytes[at] + bytes[at - back];
        bytes[at] = sum;
      }
    }
  }
}

/** The floats' predictor sorts a row's bytes by significance, highest first. The result is big-endian. */
function regroup(bytes: Uint8Array, rowBytes: number, size: number): Uint8Array {
  const count = rowBytes / size;
  return bytes.map((_, at) => {
    const k = at % rowBytes;
    return bytes[at - k + (k % size) * count + Math.floor(k / size)];
  });
}

/** Gives the samples of a strip or a tile from its stored bytes. */
function blockReader(
  tags: Directory,
  width: number,
  channels: number,
): (stored: Uint8Array, rows: number) => ArrayLike<number> {
  const [bits, predictor, compression] = [tags.value("bits"), tags.value("predictor"), tags.value("compression")];
  const [type, isReversed, faxOptions] = [
    sampleTypeOf(tags),
    tags.value("fillOrder") === 2,
    tags.value("faxOptions", 0),
  ];
  const rowBytes = Math.ceil((width * channels * bits) / 8);
  return (stored, rows) => {
    const size = rows * rowBytes;
    const packed = isReversed ? stored.map((byte) => REVERSED_BITS[byte]) : stored;
    const bytes = CODECS[compression]?.(packed, { bytes: size, width, faxOptions }).subarray(0, size);
    if (bytes?.length !== size) throw new Error("a strip or a tile ends early");
    if (!type) return unpackBits(bytes, width * channels, rows, bits);
    // libtiff ignores the tag on plain and PackBits data, and may leave it there when it converts a file.
    if (predictor === 1 || compression === 1 || compression === 32773) return samples(bytes, type, tags.bigEndian);
    addDifferences(bytes, rowBytes, predictor === DIFFERENCES ? bits / 8 : 1, channels, tags.bigEndian);
    return predictor === DIFFERENCES
      ? samples(bytes, type, tags.bigEndian)
      : samples(regroup(bytes, rowBytes, bits / 8), type, true);
  };
}

/** All samples of the page, interleaved. */
function samplesOf(source: Source, tags: Directory): ArrayLike<number> {
  const [width, height, channels] = [tags.value("width"), tags.value("height"), tags.value("channels")];
  const isTiled = tags.list("tileWidth").length > 0;
  const across = tags.value("tileWidth", width);
  const down = isTiled ? tags.value("tileHeight") : Math.min(height, tags.value("stripRows", height) || height);
  requirePlaneSize(across, down, source.name);
  const [offsets, counts] = placesOf(tags);
  const together = tags.value("planar") === 2 ? 1 : channels;
  const read = blockReader(tags, across, together);
  let [all, block] = [undefined as ReturnType<typeof planeLike> | undefined, 0];
  for (let first = 0; first < channels; first += together) {
    for (let top = 0; top < height; top += down) {
      for (let left = 0; left < width; left += across, block++) {
        if (block >= offsets.length) throw new Error("a strip or a tile is missing");
        const rows = Math.min(down, height - top);
        const stored = source.read(offsets[block], counts[block] ?? height * width * channels * 8);
        const values = read(stored, isTiled ? down : rows);
        if (!isTiled && rows === height && together === channels) return values;
        all ??= planeLike(values, width * height * channels);
        const [length, stride] = [Math.min(across, width - left) * together, channels / together];
        for (let y = 0; y < rows; y++) {
          const [from, to] = [y * across * together, ((top + y) * width + left) * channels + first];
          for (let k = 0; k < length; k++) all[to + k * stride] = values[from + k];
        }
      }
    }
  }
  return all ?? [];
}

function placesOf(tags: Directory): [offsets: ArrayLike<number>, counts: ArrayLike<number>] {
  const kind = tags.list("tileOffsets").length > 0 ? "tile" : "strip";
  return [tags.list(`${kind}Offsets`), tags.list(`${kind}Counts`)];
}

/** Orientations 2 to 4 mirror the page; 5 to 8 also exchange its rows and columns. */
function upright(values: ArrayLike<number>, width: number, height: number, orientation: number): ArrayLike<number> {
  if (orientation === 1) return values;
  const [nx, ny] = orientation > 4 ? [height, width] : [width, height];
  const [mirrorsX, mirrorsY] = [[2, 3, 6, 7].includes(orientation), [3, 4, 7, 8].includes(orientation)];
  return planeLike(values, values.length).map((_, k) => {
    const x = mirrorsX ? nx - 1 - (k % nx) : k % nx;
    const y = mirrorsY ? ny - 1 - Math.floor(k / nx) : Math.floor(k / nx);
    return values[orientation > 4 ? x * width + y : y * width + x];
  });
}

/** What would change the pixels, and is not understood. */
function fault(tags: Directory): string | undefined {
  const { value, list } = tags;
  const [bits, compression, type] = [value("bits"), value("compression"), sampleTypeOf(tags)];
  const allowed: [string, number, boolean][] = [
    ["PhotometricInterpretation", value("photometric"), value("photometric") <= PALETTE],
    [
      "BitsPerSample",
      bits,
      (!!type || (bits > 0 && bits < 16 && value("format") === 1)) &&
        Array.from(list("bits")).every((each) => each === bits),
    ],
    [
      "Predictor",
      value("predictor"),
      value("predictor") === 1 || (!!type && [DIFFERENCES, FLOAT_DIFFERENCES].includes(value("predictor"))),
    ],
    ["FillOrder", value("fillOrder"), value("fillOrder") <= 2],
    ["Orientation", value("orientation"), value("orientation") <= 8],
    ["PlanarConfiguration", value("planar"), value("planar") <= 2],
    ["SamplesPerPixel", value("channels"), value("channels") > 0],
    ["ImageDepth", value("imageDepth"), value("imageDepth") === 1],
  ];
  if (!CODECS[compression])
    return `its compression, ${UNREAD_CODECS[compression] ?? `number ${compression}`}, is not read`;
  if (![1, 2, 3, 4].includes(value("format"))) return `its tag SampleFormat is ${value("format")}, which is not read`;
  const [tag, found] = allowed.find(([, , isRead]) => !isRead) ?? [];
  return tag && `its tag ${tag} is ${found}, which is not read`;
}

export function pageOf(source: Source, tags: Directory, name: string, options: ImageOptions): Page {
  const refuse = refuseTiff(name);
  const [width, height, bits, channels] = [
    tags.value("width", 0),
    tags.value("height", 0),
    tags.value("bits"),
    tags.value("channels"),
  ];
  const [photometric, orientation] = [tags.value("photometric", ZERO_IS_BLACK), tags.value("orientation") || 1];
  const why = fault(tags);
  if (why) refuse(why);
  requirePlaneSize(width, height, name);
  requireHoldable((width * height * channels * bits) / 8, name);
  const [offsets, counts] = placesOf(tags);
  if (offsets.length === 0 || Array.from(offsets).some((at, k) => at + (counts[k] ?? 0) > source.size))
    refuse("it is cut short");
  const hasAlpha = tags.value("extraSamples", 0) > 0;
  if (photometric !== RGB && channels > 1 + Number(hasAlpha)) pick(name, channels, "channels", options);

  const colours = photometric === PALETTE ? tags.list("colourMap") : [];
  const colourAt = (_: unknown, k: number): number =>
    [0, 1, 2].reduce((all, part) => (all << 8) | (colours[(part * colours.length) / 3 + k] >> 8), 0);
  const kind = ["", "", " signed", " float", ""][tags.value("format")];
  return {
    name,
    shape: orientation > 4 ? [height, width, 1] : [width, height, 1],
    depth: `${bits}-bit${kind}`,
    white: kind ? undefined : 2 ** bits - 1,
    zeroIsWhite: photometric === ZERO_IS_WHITE,
    palette: colours.length > 0 ? Array.from({ length: colours.length / 3 }, colourAt) : undefined,
    notices: orientation > 1 ? [`It is turned or mirrored as its tag Orientation (${orientation}) asks.`] : [],
    plane: () =>
      decoding(name, "a TIFF", () =>
        upright(greys(samplesOf(source, tags), channels, name, options), width, height, orientation),
      ),
  };
}
