/** TIFF and BigTIFF stacks: which pages are the planes of the volume. */
import { arrayIn, pick, product } from "../array.js";
import { stackOf } from "../pages.js";
import { decoding, type Source } from "../source.js";
import { withSpacing } from "../spacing.js";
import { type ImageOptions, type Page, type Volume, withNotices } from "../volume.js";
import { type Description, describe } from "./description.js";
import { type Directory, directoriesOf } from "./directory.js";
import { pageOf, refuseTiff, sampleTypeOf } from "./page.js";

/** Bits of NewSubfileType. */
const THUMBNAIL_OR_MASK = 5;
/** Writers call the first axis of a 3D array "channels" unless told otherwise. A scan has no more true ones than this. */
const MOST_CHANNELS = 4;

function mainPages(source: Source): Directory[] {
  const all = directoriesOf(source);
  const main = all.filter((tags) => (tags.value("subfileType", 0) & THUMBNAIL_OR_MASK) === 0);
  if (all.length === 0) refuseTiff(source.name)("it holds no image");
  return main.length > 0 ? main : all;
}

/** The page of each z, and a notice where planes go by another name. */
function pagesAlongZ(name: string, { axes }: Description, options: ImageOptions): [number[], string?] {
  const long = axes.filter(({ count }) => count > 1);
  const [lone] = long;
  const isMisnamed =
    long.length === 1 &&
    lone.what !== "planes" &&
    options.channel === undefined &&
    (lone.what !== "channels" || lone.count > MOST_CHANNELS);
  const z = isMisnamed
    ? lone
    : (long.find(({ what }) => what === "planes") ??
      (long.length > 1 ? long.find(({ what }) => what === "times") : undefined));
  const [fourth, fifth] = long.filter((axis) => axis !== z);
  if (fifth)
    refuseTiff(name)(`beside x, y and z it has ${fourth.count} ${fourth.what} and ${fifth.count} ${fifth.what}`);
  const strideOf = (axis?: Description["axes"][number]): number =>
    product(long.slice(0, axis ? long.indexOf(axis) : 0).map(({ count }) => count));
  const first = fourth ? strideOf(fourth) * pick(name, fourth.count, fourth.what, options) : 0;
  return [
    Array.from({ length: z?.count ?? 1 }, (_, k) => first + k * strideOf(z)),
    z && z.what !== "planes"
      ? `The file calls its ${z.count} planes ${z.what}. They are taken to lie along z.`
      : undefined,
  ];
}

function stackIn(source: Source, options: ImageOptions): Volume {
  const { name } = source;
  const directories = mainPages(source);
  const [first] = directories;
  const description = describe(first, name);
  const promised = product(description.axes.map(({ count }) => count));
  const pageAt = (k: number): Page =>
    pageOf(source, directories[k], directories.length > 1 ? `${name}, page ${k + 1}` : name, options);
  const sized = (volume: Volume, notice?: string): Volume =>
    withSpacing(withNotices(volume, notice), description.sides, description.unit);
  if (promised === directories.length) {
    const [chosen, notice] = pagesAlongZ(name, description, options);
    return sized(stackOf(chosen.map(pageAt)), notice);
  }

  // Other tools keep the description when they cut pages out, so pages without tags count only where a second has room.
  const [type, offset] = [sampleTypeOf(first), first.value("stripOffsets")];
  const [width, height] = [first.value("width"), first.value("height")];
  const isPlain = directories.length === 1 && first.value("compression") === 1 && first.value("channels") === 1;
  if (description.mayRunOn && isPlain && type && source.size - offset >= (width * height * first.value("bits")) / 4) {
    const { notices } = stackOf([pageAt(0)]);
    const all = arrayIn({ source, type, bigEndian: first.bigEndian, offset }, [width, height, promised]);
    const [chosen, notice] = pagesAlongZ(name, description, options);
    return sized({ shape: [width, height, chosen.length], plane: (z) => all.plane(chosen[z]), notices }, notice);
  }
  const long = description.axes.filter(({ count }) => count > 1);
  const mismatch = `its description has ${long.map(({ what, count }) => `${count} ${what}`).join(" and ")}, but it holds ${directories.length} page(s)`;
  if (long.length > 1) refuseTiff(name)(mismatch);
  return sized(
    stackOf(directories.map((_, k) => pageAt(k))),
    promised > 1 ? `Each page is taken for a plane: ${mismatch}.` : undefined,
  );
}

export function openTiff(source: Source, options: ImageOptions): Volume {
  return decoding(source.name, "a TIFF", () => stackIn(source, options));
}

/** One file of a stack. Its description may speak of the whole stack, so only the voxel's size is taken from it. */
export function openTiffSlice(source: Source, options: ImageOptions, isFirst: boolean): Page {
  return decoding(source.name, "a TIFF", () => {
    const directories = mainPages(source);
    const page = pageOf(source, directories[0], source.name, options);
    const { sides, unit } = isFirst ? describe(directories[0], source.name) : { sides: [], unit: undefined };
    return withSpacing({ ...page, shape: [page.shape[0], page.shape[1], directories.length] }, sides, unit);
  });
}
