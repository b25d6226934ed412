/** NIfTI-1 and NIfTI-2, in one file or as .hdr and .img, which also covers Analyze. The axes are those of the array. */
import { arrayIn } from "./array.js";
import { type SampleType, sampleBytes, samples } from "./samples.js";
import { bytesAt, type Source } from "./source.js";
import { withSpacing } from "./spacing.js";
import { type ImageOptions, refuser, type Volume, withNotices } from "./volume.js";

type Place = readonly [offset: number, type: SampleType];

/** By the header's length, with which it opens. */
const HEADERS: Record<
  number,
  Record<"dim" | "datatype" | "pixdim" | "start" | "scaling" | "units" | "magic", Place> | undefined
> = {
  348: {
    dim: [40, "i2"],
    datatype: [70, "i2"],
    pixdim: [76, "f4"],
    start: [108, "f4"],
    scaling: [112, "f4"],
    units: [123, "u1"],
    magic: [344, "u1"],
  },
  540: {
    dim: [16, "i8"],
    datatype: [12, "i2"],
    pixdim: [104, "f8"],
    start: [168, "i8"],
    scaling: [176, "f8"],
    units: [500, "i4"],
    magic: [4, "u1"],
  },
};
const TYPES: Record<number, SampleType | undefined> = {
  2: "u1",
  4: "i2",
  8: "i4",
  16: "f4",
  64: "f8",
  256: "i1",
  512: "u2",
  768: "u4",
  1024: "i8",
  1280: "u8",
};
const UNITS = [undefined, 1, 1e-3, 1e-6];

export function isNifti(source: Source): boolean {
  const header = bytesAt(source, 0, 348).toString("latin1");
  return (
    header.startsWith("n+1\0", 344) ||
    header.startsWith("n+2\0", 4) ||
    (/\.hdr\)?$/i.test(source.name) && source.size >= 348)
  );
}

export function openNifti(source: Source, options: ImageOptions): Volume {
  const refuse = refuser(source.name, "Save it as a NIfTI file of plain numbers, or as TIFF.");
  if (source.size < 348) refuse("it is cut short");
  const opening = bytesAt(source, 0, 4);
  const bigEndian = !HEADERS[opening.readInt32LE()];
  const length = bigEndian ? opening.readInt32BE() : opening.readInt32LE();
  const places = HEADERS[length] ?? refuse("its header is not NIfTI's");
  if (source.size < length) refuse("it is cut short");
  const read = ([offset, type]: Place, count = 1): number[] =>
    Array.from(samples(source.read(offset, count * sampleBytes(type)), type, bigEndian));

  const [[rank, ...sizes], [code], [offset]] = [read(places.dim, 8), read(places.datatype), read(places.start)];
  const type = TYPES[code] ?? refuse(`its datatype, number ${code}, is not read`);
  const isOneFile = String.fromCharCode(...read(places.magic, 2)) === "n+";
  const data = isOneFile
    ? source
    : source.sibling(
        source.name
          .replace(/^.*[/\\(]|\)$/g, "")
          .replace(/hdr$/, "img")
          .replace(/HDR$/, "IMG"),
      );
  const stored = arrayIn(
    { source: data, type, bigEndian, offset: isOneFile ? Math.max(offset, length + 4) : offset },
    sizes.slice(0, rank),
    options,
  );
  const [slope, shift] = read(places.scaling, 2).map((value) => value || 0);
  const isScaled = slope !== 0 && (slope !== 1 || shift !== 0);
  const scaled = {
    ...stored,
    plane: (z: number) => Float64Array.from(stored.plane(z), (value) => slope * value + shift),
  };
  const sides = read(places.pixdim, 4).slice(1);
  // ITK writes 1 mm for an image that has no size.
  const unit =
    sides.every((side) => side === 1) && read(places.units)[0] % 8 === 2 ? undefined : UNITS[read(places.units)[0] % 8];
  return withNotices(
    withSpacing(isScaled ? scaled : stored, sides, unit),
    isScaled && `Its values are scaled as its header asks: times ${slope}, plus ${shift}.`,
  );
}
