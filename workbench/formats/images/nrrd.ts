/** NRRD: lines of "field: value" up to an empty one, with the data behind them or in a file of their own (.nhdr). */
import { arrayIn, product, requireFilled, type Stored } from "./array.js";
import { type SampleType, sampleBytes, typeNamed } from "./samples.js";
import { bytesAt, inflated, type Source } from "./source.js";
import { lengthNamed, withSpacing } from "./spacing.js";
import { numbersIn } from "./text-volume.js";
import { type ImageOptions, refuser, type Volume } from "./volume.js";

const C_TYPES: [RegExp, number][] = [
  [/char/, 8],
  [/short/, 16],
  [/long ?long/, 64],
  [/int$/, 32],
];

function typeOf(name: string): SampleType | undefined {
  const bits = C_TYPES.find(([spelling]) => spelling.test(name))?.[1];
  const plain = { float: "float32", double: "float64" }[name] ?? name.replace(/_t$/, "");
  return typeNamed(bits ? `${name.startsWith("u") ? "u" : ""}int${bits}` : plain);
}

export function openNrrd(source: Source, options: ImageOptions): Volume {
  const refuse = refuser(source.name, "Save it as an NRRD with one data file, raw or gzip, or as TIFF.");
  const opening = bytesAt(source, 0, 2 ** 20).toString("latin1");
  const head = /^.*?\n\r?\n/s.exec(opening)?.[0] ?? opening;
  const header = Buffer.from(head, "latin1").toString();
  const field = (name: string): string | undefined =>
    new RegExp(`^${name.replace(" ", " ?")}: (.*)$`, "im").exec(header)?.[1].trim();
  const required = (name: string): string => field(name) || refuse(`its header has no field "${name}"`);

  const [sizes, encoding, file] = [
    required("sizes").split(/\s+/).map(Number),
    required("encoding").toLowerCase(),
    field("data file"),
  ];
  const type = typeOf(required("type").toLowerCase()) ?? refuse(`its type, ${field("type")}, is not read`);
  if (file && /^LIST\b|%\d*d/.test(file)) refuse("its data are a list of files");
  if (Number(field("line skip") ?? 0) !== 0) refuse('it has a "line skip"');
  const [data, start] = file ? [source.sibling(file), 0] : [source, head.length];
  const [count, skip] = [product(sizes), Number(field("byte skip") ?? 0)];
  const binary = (bytes: Source, from: number): Stored => ({
    source: bytes,
    type,
    bigEndian: sampleBytes(type) > 1 && required("endian") === "big",
    offset: skip === -1 ? bytes.size - count * sampleBytes(type) : from + skip,
  });
  let stored: Stored;
  if (encoding === "raw") stored = binary(data, start);
  else if (/^gz(ip)?$/.test(encoding)) stored = binary(inflated(data, start, count * sampleBytes(type)), 0);
  else if (/^(te?xt|ascii)$/.test(encoding)) stored = numbersIn(data, start + skip, count);
  else return refuse(`its encoding, ${encoding}, is not read`);
  requireFilled(stored, count);

  const directions = field("space directions")?.match(/none|\([^)]*\)/g);
  const sides =
    directions?.map((vector) => Math.hypot(...vector.slice(1, -1).split(",").map(Number))) ??
    field("spacings")?.split(/\s+/).map(Number) ??
    [];
  const kinds = field("kinds")?.split(/\s+/);
  const isChannels = (axis: number): boolean =>
    directions?.[axis] === "none" || !/^(domain|space|\?\?\?|none)$/.test(kinds?.[axis] ?? "space");
  if (isChannels(1) || (isChannels(2) && sizes[2] > 1))
    refuse("an axis that is not one of space lies among x, y and z");
  const isInterleaved = isChannels(0) || (sizes.length > 3 && !isChannels(3) && sizes[0] < sizes[3]);
  const first = Number(isInterleaved);
  const units = (field("space units") ?? field("units"))?.match(/[^"\s]+/g)?.map(lengthNamed) ?? [];
  const inFirstUnit = sides
    .slice(first, first + 3)
    .map((side, axis) => (side * (units[axis] ?? units[0] ?? 1)) / (units[0] ?? 1));
  return withSpacing(arrayIn(stored, sizes.slice(first), options, isInterleaved ? sizes[0] : 1), inFirstUnit, units[0]);
}
