/** Opens an image of any supported kind. The kind is told from the content, unless the name or the options say raw. */
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../../solver/errors.js";
import { AXES, AXIS_NAMES, triple } from "../../../solver/lattice.js";
import { reading } from "../files.js";
import { suggestion } from "../text.js";
import { openBmp } from "./bmp.js";
import { openMetaImage } from "./metaimage.js";
import { isNifti, openNifti } from "./nifti.js";
import { openNpy } from "./npy.js";
import { openNrrd } from "./nrrd.js";
import { stackOf } from "./pages.js";
import { openPng } from "./png.js";
import { openRaw } from "./raw.js";
import { planeLike } from "./samples.js";
import { inOrder, slicesAmong } from "./slice-names.js";
import { bytesAt, inflated, onDisk, type Source, startsWith, unzip } from "./source.js";
import { openTiff, openTiffSlice } from "./tiff/index.js";
import { refuseUnread } from "./unread.js";
import { type ImageOptions, optionName, type Page, type Volume, withNotices } from "./volume.js";
import { openVti } from "./vti.js";

const TIFF = ["II*\0", "MM\0*", "II+\0", "MM\0+"];
const PNG = "\x89PNG\r\n";
/** Files that hold a whole volume: first those that describe themselves, or another file. */
const VOLUME_FILES = [/\.(npy|mh[da]|nrrd|nhdr|nii|hdr|vti)(\.gz)?$/i, /\.raw(\.gz)?$/i];

function openSlice(source: Source, options: ImageOptions, isFirst: boolean): Page {
  if (startsWith(source, ...TIFF)) return openTiffSlice(source, options, isFirst);
  if (startsWith(source, PNG)) return openPng(source, options);
  if (startsWith(source, "BM")) return openBmp(source, options);
  refuseUnread(source.name, bytesAt(source, 0, 512).toString("latin1"));
  throw new InputError(`${source.name}: this is not a readable PNG, TIFF or BMP slice. Copy or export it again.`);
}

function openSource(given: Source, options: ImageOptions): Volume {
  const source = startsWith(given, "\x1f\x8b\x08") ? inflated(given) : given;
  const { name } = source;
  if (source.size === 0) throw new InputError(`${name}: the file is empty.`);
  if (options.offset !== undefined) return openRaw(source, options);
  const opening = bytesAt(source, 0, 1024).toString("latin1");
  if (opening.startsWith("\x93NUMPY")) return openNpy(source, options);
  if (opening.startsWith(PNG)) return stackOf([openPng(source, options)]);
  if (opening.startsWith("NRRD000")) return openNrrd(source, options);
  if (/^\s*(ObjectType|NDims|DimSize)\s*=/m.test(opening)) return openMetaImage(source, options);
  if (opening.includes("<VTKFile")) return openVti(source, options);
  if (isNifti(source)) return openNifti(source, options);
  const isRaw = /\.raw(\.gz)?\)?$/i.test(name);
  if (!isRaw && startsWith(source, ...TIFF)) return openTiff(source, options);
  if (!isRaw && /^BM.{4}\0{4}/s.test(opening)) return stackOf([openBmp(source, options)]);
  refuseUnread(name, opening);
  const claimed = /\.(png|tiff?|np[yz]|zip|bmp|mh[da]|nrrd|nhdr|nii|vti)(\.gz)?\)?$/i.exec(name)?.[1];
  if (!claimed) return openRaw(source, options);
  throw new InputError(`${name}: this is not a readable .${claimed} file. Copy or export it again.`);
}

/** What to read of a folder or an archive: one file, or slices in order. */
function membersToRead(path: string, names: string[], options: ImageOptions): [string[], string?] {
  const { array } = options;
  const arrays = names.map((name) => name.replace(/\.npy$/, ""));
  if (array !== undefined && arrays.includes(array)) return [[names[arrays.indexOf(array)]]];
  if (array !== undefined && !names.every((name) => /\.vti$/i.test(name)))
    throw new InputError(`${path}: it has no array "${array}". ${suggestion(array, arrays)}`);
  if (names.length === 1 && options.slices === undefined) return [names];
  const slices = slicesAmong(names, options);
  const volumes =
    options.slices === undefined
      ? (VOLUME_FILES.map((kind) => names.filter((name) => kind.test(name))).find(({ length }) => length > 0) ?? [])
      : [];
  const instead = (other: string): string => `${optionName(options, "array")} ${other} reads that file instead.`;
  // One picture beside a volume is its preview. One TIFF may be the volume itself.
  if (volumes.length === 1 && slices.length <= 1 && !/\.tiff?$/i.test(slices[0] ?? ""))
    return [
      volumes,
      slices.length > 0 ? `${volumes[0]} is read, and not ${slices[0]}. ${instead(slices[0])}` : undefined,
    ];
  if (slices.length > 1 || (slices.length === 1 && volumes.length === 0)) {
    const [stack, notice] = inOrder(path, slices, options);
    return [
      stack,
      notice ?? (volumes.length > 0 ? `The slices are read, and not ${volumes[0]}. ${instead(volumes[0])}` : undefined),
    ];
  }
  if (volumes.length > 0) {
    throw new InputError(
      `${path}: it holds ${names.length} arrays (${arrays.slice(0, 20).join(", ")}). Name one with --array, or "array" in a case.`,
    );
  }
  for (const name of names) refuseUnread(`${path} (${name})`);
  throw new InputError(
    `${path}: there are no PNG, TIFF or BMP slices in it${options.slices ? ` that match "${options.slices}"` : ""}.`,
  );
}

function openWhole(path: string, options: ImageOptions): Volume {
  let notice: string | undefined;
  const choose = (names: string[]): string[] => {
    const [chosen, doubt] = membersToRead(path, names, options);
    notice = doubt;
    return chosen;
  };
  let members: Source[];
  if (reading(path, () => statSync(path).isDirectory())) {
    const entries = reading(path, () => readdirSync(path, { withFileTypes: true }));
    const files = entries.filter((entry) => !entry.name.startsWith(".") && !entry.isDirectory());
    members = choose(files.map(({ name }) => name)).map((name) => onDisk(join(path, name)));
  } else {
    const source = onDisk(path);
    members = startsWith(source, "PK\x03\x04") ? unzip(source, choose) : [source];
  }
  if (members.length === 1) return withNotices(openSource(members[0], options), notice);
  const stack = stackOf(members.map((member, k) => openSlice(member, options, k === 0)));
  return withNotices(
    stack,
    notice,
    stack.spacing?.[2] === stack.spacing?.[0] && stack.spacing && "The slices are taken to lie a pixel's width apart.",
  );
}

function cropped(whole: Volume, { min, max }: NonNullable<ImageOptions["crop"]>, path: string): Volume {
  const outside = AXES.find((axis) => !(min[axis] >= 0 && min[axis] < max[axis] && max[axis] <= whole.shape[axis]));
  if (outside !== undefined) {
    throw new InputError(
      `${path}: the crop along ${AXIS_NAMES[outside]} is ${min[outside]} to ${max[outside]}; it must be a range within 0 to ${whole.shape[outside]}.`,
    );
  }
  const [nx, ny, nz] = triple((axis) => max[axis] - min[axis]);
  const plane = (z: number): ArrayLike<number> => {
    const values = whole.plane(z + min[2]);
    const cut = planeLike(values, nx * ny);
    for (let y = 0; y < ny; y++)
      for (let x = 0; x < nx; x++) cut[y * nx + x] = values[(y + min[1]) * whole.shape[0] + x + min[0]];
    return cut;
  };
  return { ...whole, shape: [nx, ny, nz], plane };
}

/** The voxels as the file holds them, cubes or not. */
export function openImage(path: string, options: ImageOptions = {}): Volume {
  const whole = openWhole(path, { ...options, shape: options.shape ?? options.rawShape });
  const { shape, crop, shapeKey = "--shape" } = options;
  if (shape && `${shape}` !== `${whole.shape}`) {
    throw new InputError(
      `${path}: it is ${whole.shape.join(" × ")}, not ${shape.join(" × ")}. Use ${shapeKey} ${whole.shape}.`,
    );
  }
  return crop ? cropped(whole, crop, path) : whole;
}
