/** What ImageJ, OME and tifffile say of a stack in its first page: what the pages run over, and the voxel's size. */
import { lengthNamed } from "../spacing.js";
import { parseXml } from "../xml.js";
import type { Directory } from "./directory.js";
import { refuseTiff } from "./page.js";

export interface Description {
  /** What the pages run over, fastest first. */
  readonly axes: readonly {
    readonly what: "planes" | "channels" | "times" | "volumes along a fourth axis";
    readonly count: number;
  }[];
  /** Whether pages that have no tags may follow the first. */
  readonly mayRunOn?: boolean;
  readonly sides: readonly number[];
  readonly unit?: number;
}

const AXIS_LETTERS: Record<string, Description["axes"][number]["what"] | undefined> = {
  Z: "planes",
  C: "channels",
  T: "times",
};
const RESOLUTION_UNITS = [undefined, undefined, 0.0254, 0.01, 1e-3, 1e-6];
/** Writers fill in 72 to 1200 dots an inch unasked. */
const FINEST_DEFAULT = 0.0254 / 1201;

const pixelSides = (tags: Directory): number[] => [1 / tags.value("xResolution"), 1 / tags.value("yResolution")];

function fromResolution(tags: Directory): Pick<Description, "sides" | "unit"> {
  const [sides, unit] = [pixelSides(tags), RESOLUTION_UNITS[tags.value("resolutionUnit", 2)]];
  const dotsAnInch = 0.0254 / (sides[0] * (unit ?? 0));
  const isMeant =
    unit &&
    sides[0] !== 1 &&
    (sides[0] * unit < FINEST_DEFAULT || (unit !== 0.0254 && Math.abs(dotsAnInch - Math.round(dotsAnInch)) > 0.05));
  return isMeant ? { sides, unit } : { sides: sides[0] === sides[1] ? [] : [1, sides[1] / sides[0]] };
}

function fromImageJ(text: string, tags: Directory): Description {
  const entry = (key: string): string | undefined => new RegExp(`^${key}=(.*)$`, "m").exec(text)?.[1];
  const [channels, times, images] = ["channels", "frames", "images"].map((key) => Number(entry(key) ?? 1));
  const unit = lengthNamed(entry("unit"));
  const inUnit = (key: string): number => (unit ? (lengthNamed(entry(key)) ?? unit) / unit : 1);
  const [x, y] = pixelSides(tags);
  return {
    axes: [
      { what: "channels", count: channels },
      { what: "planes", count: Number(entry("slices") ?? Math.max(1, images / channels / times)) },
      { what: "times", count: times },
    ],
    mayRunOn: true,
    ...(unit || entry("spacing")
      ? { sides: [x, y * inUnit("yunit"), Number(entry("spacing")) * inUnit("zunit")], unit }
      : fromResolution(tags)),
  };
}

function fromOme(text: string, tags: Directory, name: string): Description {
  const images = parseXml(text).children("OME")[0]?.children("Image") ?? [];
  if (images.length > 1)
    refuseTiff(name)(`it is an OME file of ${images.length} series, and only a file of one is read`);
  const pixels = images[0]?.children("Pixels")[0];
  if (!pixels) return { axes: [], ...fromResolution(tags) };
  const { attributes } = pixels;
  const letters = [...(attributes.DimensionOrder ?? "XYZCT").slice(2)];
  const axes = letters.map((letter) => ({
    what: AXIS_LETTERS[letter] ?? "planes",
    count: Math.ceil(Number(attributes[`Size${letter}`] ?? 1) / (letter === "C" ? tags.value("channels") : 1)),
  }));
  // Pages may be listed one by one, each with its place.
  for (const { attributes: place } of pixels.children("TiffData")) {
    const expected = letters.reduceRight(
      (page, letter, k) => page * axes[k].count + Number(place[`First${letter}`] ?? 0),
      0,
    );
    if (Number(place.IFD ?? 0) > 0 && Number(place.IFD) !== expected)
      refuseTiff(name)("its OME TiffData put the pages in an order of their own");
  }
  const units = [..."XYZ"].map((letter) => lengthNamed(attributes[`PhysicalSize${letter}Unit`] ?? "µm"));
  const sides = [..."XYZ"].map(
    (letter, k) => (Number(attributes[`PhysicalSize${letter}`]) * (units[k] ?? 1)) / (units[0] ?? 1),
  );
  return { axes, ...(sides[0] ? { sides, unit: units[0] } : fromResolution(tags)) };
}

/** The array's shape, slowest first. Unless the axes are named, the longest before y and x is z. */
function fromTifffile(text: string, tags: Directory): Description {
  const shape = /"shape":\s*\[([\d,\s]*)\]/.exec(text)?.[1].split(",").map(Number) ?? [];
  const letters = /"axes":\s*"(\w+)"/.exec(text)?.[1] ?? "";
  while (shape.length > 2 && shape.at(-1) === 1 && tags.value("width") > 1) shape.pop();
  const outer = shape.slice(0, tags.value("channels") > 1 ? -3 : -2);
  const z = letters.includes("Z") ? letters.indexOf("Z") : outer.lastIndexOf(Math.max(...outer));
  const axes = outer.map((count, k) => ({
    what: AXIS_LETTERS[letters[k]] ?? (k === z ? "planes" : "volumes along a fourth axis"),
    count,
  }));
  return { axes: axes.reverse(), mayRunOn: /"truncated":\s*true/.test(text), ...fromResolution(tags) };
}

export function describe(tags: Directory, name: string): Description {
  const text = tags.text("description");
  if (/^(ImageJ|SCIFIO)=/.test(text)) return fromImageJ(text, tags);
  if (/<(\w+:)?OME[\s>]/.test(text)) return fromOme(text, tags, name);
  return /^\{.*"shape":/s.test(text) ? fromTifffile(text, tags) : { axes: [], ...fromResolution(tags) };
}
