/** MetaImage: lines of "Key = value", with the data behind them (.mha) or in a file of their own (.mhd). */
import { arrayIn, product, requireFilled, type Stored } from "./array.js";
import { type SampleType, sampleBytes } from "./samples.js";
import { bytesAt, inflated, type Source } from "./source.js";
import { withSpacing } from "./spacing.js";
import { numbersIn } from "./text-volume.js";
import { type ImageOptions, refuser, type Volume, withNotices } from "./volume.js";

const TYPES: Record<string, SampleType | undefined> = {
  UCHAR: "u1",
  CHAR: "i1",
  USHORT: "u2",
  SHORT: "i2",
  UINT: "u4",
  INT: "i4",
  ULONG: "u4",
  LONG: "i4",
  ULONG_LONG: "u8",
  LONG_LONG: "i8",
  FLOAT: "f4",
  DOUBLE: "f8",
};

export function openMetaImage(source: Source, options: ImageOptions): Volume {
  const refuse = refuser(source.name, "Save it as a MetaImage with one data file, or as TIFF or NRRD.");
  const opening = bytesAt(source, 0, 2 ** 16).toString("latin1");
  const [inline] = /^.*?ElementDataFile\s*=\s*LOCAL[^\n]*\n/is.exec(opening) ?? [];
  const header = Buffer.from(inline ?? opening, "latin1").toString();
  const entry = (key: string): string | undefined =>
    new RegExp(`^\\s*${key}[ \\t]*=(.*)$`, "im").exec(header)?.[1].trim();
  const required = (key: string): string => entry(key) || refuse(`its header has no ${key}`);
  const numbers = (text = ""): number[] => text.split(/\s+/).map(Number);
  const isSet = (key: string): boolean => /^(t|1)/i.test(entry(key) ?? "");

  const [sizes, file, typeName] = [numbers(required("DimSize")), required("ElementDataFile"), required("ElementType")];
  const type = TYPES[typeName.replace(/^MET_|_ARRAY$/g, "")] ?? refuse(`its ElementType, ${typeName}, is not read`);
  if (Number(entry("NDims") ?? sizes.length) !== sizes.length) refuse("its NDims and DimSize disagree");
  if (/^LIST\b|%\d*d/.test(file)) refuse("its ElementDataFile is a list of files");
  const channels = Number(entry("ElementNumberOfChannels") ?? 1);
  const count = product(sizes) * channels;
  const data = inline ? source : source.sibling(file);
  const skipped = Number(entry("HeaderSize") ?? 0);
  const offset = skipped === -1 ? data.size - count * sampleBytes(type) : skipped || (inline?.length ?? 0);
  const plain = {
    source: data,
    type,
    bigEndian: isSet("BinaryDataByteOrderMSB") || isSet("ElementByteOrderMSB"),
    offset,
  };
  let stored: Stored = plain;
  if (isSet("CompressedData") || /\.gz$/i.test(file))
    stored = { ...plain, source: inflated(data, offset, count * sampleBytes(type)), offset: 0 };
  else if (entry("BinaryData") && !isSet("BinaryData")) stored = numbersIn(data, offset, count);
  requireFilled(stored, count);

  const [slope, shift] = [
    Number(entry("ElementToIntensityFunctionSlope") ?? 1),
    Number(entry("ElementToIntensityFunctionOffset") ?? 0),
  ];
  if (slope !== 1 || shift !== 0) refuse("it has an ElementToIntensityFunction");
  const sides = numbers(entry("ElementSpacing") ?? entry("ElementSize"));
  const isDefault = sides.every((side) => side === 1 || side === 0);
  return withNotices(
    withSpacing(arrayIn(stored, sizes, options, channels), sides, isDefault ? undefined : 1e-3),
    !isDefault &&
      `MetaImage states no unit. Its spacing, ${sides.join(" × ")}, is taken to be in millimetres, as ITK takes it.`,
  );
}
