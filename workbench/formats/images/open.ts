/** Opens an image of any supported kind. The kind is told from the content, unless the name says raw. */
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../../solver/errors.js";
import { AXES, AXIS_NAMES, triple } from "../../../solver/lattice.js";
import { reading } from "../files.js";
import { suggestion } from "../text.js";
import { openNpy } from "./npy.js";
import { openPng } from "./png.js";
import { openRaw } from "./raw.js";
import { gunzip, onDisk, type Source, startsWith, unzip } from "./source.js";
import { openTiff } from "./tiff.js";
import type { ImageOptions, Volume } from "./volume.js";

const SLICE_FILE = /\.(png|tiff?)$/i;
/** slice2 comes before slice10. */
const naturalOrder = new Intl.Collator("en", { numeric: true }).compare;

function openSource(source: Source, options: ImageOptions): Volume {
  if (source.size === 0) throw new InputError(`${source.name}: the file is empty.`);
  if (startsWith(source, "\x93NUMPY")) return openNpy(source);
  if (startsWith(source, "\x89PNG\r\n")) return openPng(source);
  const isRaw = /\.raw(\.gz)?$/i.test(source.name);
  if (!isRaw && startsWith(source, "II*\0", "MM\0*", "II+\0", "MM\0+")) return openTiff(source);
  const claimed = /\.(png|tiff?|np[yz]|zip|jpe?g|bmp)\)?$/i.exec(source.name)?.[1];
  if (!claimed) return openRaw(source, options);
  throw new InputError(`${source.name}: this is not a readable .${claimed} file. Give raw, TIFF, PNG, .npy or .npz.`);
}

function stack(path: string, slices: readonly Source[]): Volume {
  if (slices.length === 0) throw new InputError(`${path}: there are no PNG or TIFF slices in it.`);
  const [nx, ny] = openSource(slices[0], {}).shape;
  const plane = (z: number): ArrayLike<number> => {
    const slice = openSource(slices[z], {});
    if (`${slice.shape}` === `${[nx, ny, 1]}`) return slice.plane(0);
    throw new InputError(
      `${slices[z].name}: it is ${slice.shape.join(" × ")}, where a slice of ${nx} × ${ny} × 1 is needed. Move it out of the stack.`,
    );
  };
  return { shape: [nx, ny, slices.length], plane };
}

function membersToRead(path: string, names: string[], array?: string): string[] {
  const arrays = names.map((name) => name.replace(/\.npy$/, ""));
  if (array !== undefined && arrays.includes(array)) return [names[arrays.indexOf(array)]];
  if (array !== undefined) throw new InputError(`${path}: it has no array "${array}". ${suggestion(array, arrays)}`);
  if (names.length === 1) return names;
  const slices = names.filter((name) => SLICE_FILE.test(name));
  if (slices.length > 0) return slices.sort(naturalOrder);
  throw new InputError(
    `${path}: it holds ${names.length} arrays (${arrays.slice(0, 20).join(", ")}). Name one with --array, or "array" in a case.`,
  );
}

function openWhole(path: string, options: ImageOptions): Volume {
  if (reading(path, () => statSync(path).isDirectory())) {
    const names = reading(path, () => readdirSync(path)).filter(
      (name) => SLICE_FILE.test(name) && !name.startsWith("."),
    );
    return stack(
      path,
      names.sort(naturalOrder).map((name) => onDisk(join(path, name))),
    );
  }
  const source = onDisk(path);
  if (startsWith(source, "\x1f\x8b\x08")) return openSource(gunzip(path), options);
  if (!startsWith(source, "PK\x03\x04")) return openSource(source, options);
  const members = unzip(path, (names) => membersToRead(path, names, options.array));
  return members.length === 1 ? openSource(members[0], options) : stack(path, members);
}

export function openImage(path: string, options: ImageOptions = {}): Volume {
  const whole = openWhole(path, options);
  const { shape, crop, shapeKey = "--shape" } = options;
  if (shape && `${shape}` !== `${whole.shape}`) {
    throw new InputError(
      `${path}: it is ${whole.shape.join(" × ")}, not ${shape.join(" × ")}. Use ${shapeKey} ${whole.shape}.`,
    );
  }
  if (!crop) return whole;
  const { min, max } = crop;
  const outside = AXES.find((axis) => !(min[axis] >= 0 && min[axis] < max[axis] && max[axis] <= whole.shape[axis]));
  if (outside !== undefined) {
    throw new InputError(
      `${path}: the crop along ${AXIS_NAMES[outside]} is ${min[outside]} to ${max[outside]}; it must be a range within 0 to ${whole.shape[outside]}.`,
    );
  }
  const [nx, ny, nz] = triple((axis) => max[axis] - min[axis]);
  const plane = (z: number): Float64Array => {
    const [values, cut] = [whole.plane(z + min[2]), new Float64Array(nx * ny)];
    for (let y = 0; y < ny; y++)
      for (let x = 0; x < nx; x++) cut[y * nx + x] = values[(y + min[1]) * whole.shape[0] + x + min[0]];
    return cut;
  };
  return { shape: [nx, ny, nz], plane };
}
