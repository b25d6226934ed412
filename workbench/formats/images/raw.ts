/** Volumes that do not describe themselves: binary numbers of any type, or text, with x fastest. */
import { InputError } from "../../../solver/errors.js";
import type { Triple } from "../../../solver/lattice.js";
import { arrayIn, product, type Stored } from "./array.js";
import { shapeDoubt, typeDoubt, wideType } from "./raw-doubts.js";
import { sampleBytes, TYPE_NAMES, typeNamed } from "./samples.js";
import type { Source } from "./source.js";
import { isText, numbersIn } from "./text-volume.js";
import { type ImageOptions, optionName, type Volume, withNotices } from "./volume.js";

const WIDTHS = [1, 2, 4, 8];

/** Shapes that fit the size: one in the file's name, or a cube. */
function likelyShape(name: string, size: number, widths: readonly number[]): number[] | undefined {
  const named = /(\d+)x(\d+)x(\d+)/i.exec(name)?.slice(1).map(Number);
  const cubes = widths.map((bytes) => Array(3).fill(Math.round(Math.cbrt(size / bytes))));
  return [...(named ? [named] : []), ...cubes].find((shape) => widths.includes(size / product(shape)));
}

function misfit(source: Source, options: ImageOptions): InputError {
  const { shape, shapeKey = "--shape", offset = 0, type } = options;
  const size = source.size - offset;
  const widths = type ? [sampleBytes(typeNamed(type) ?? "u1")] : WIDTHS;
  const likely = likelyShape(source.name, size, widths);
  const advice = likely ? `Its size fits ${shapeKey} ${likely}.` : `Give NX,NY,NZ in ${shapeKey}.`;
  if (!shape)
    return new InputError(
      `${source.name}: it has no header that is known, and a raw volume of ${size} bytes does not say its shape. ${advice}`,
    );
  const spare = widths.map((bytes) => source.size - bytes * product(shape)).findLast((bytes) => bytes >= 0);
  const header =
    spare === undefined ? "" : ` If it opens with a header, skip that with ${optionName(options, "offset")} ${spare}.`;
  const needs = `${widths[0] * product(shape)}${type ? ` as ${type}` : ", or 2, 4 or 8 times that"}`;
  return new InputError(
    `${source.name}: it holds ${size} bytes${offset ? " after the offset" : ""}, but ${shape.join(" × ")} needs ${needs}. ${advice}${header}`,
  );
}

/** With a notice where the type had to be told from the values. */
function storage(source: Source, shape: Triple, options: ImageOptions): [Stored, string?] {
  const { bigEndian = false, offset = 0 } = options;
  const bytes = (source.size - offset) / product(shape);
  const place = { source, bigEndian, offset };
  if (options.type !== undefined) {
    const type = typeNamed(options.type);
    if (!type) throw new InputError(`${source.name}: the type "${options.type}" is none of ${TYPE_NAMES.join(", ")}.`);
    // With both the type and the offset given, what follows the volume is a footer.
    const spare = source.size - offset - sampleBytes(type) * product(shape);
    if (spare < 0 || (spare > 0 && options.offset === undefined)) throw misfit(source, options);
    return [{ ...place, type }, spare > 0 ? `Its last ${spare} bytes are not read.` : undefined];
  }
  if (bytes === 1) return [{ ...place, type: "u1" }];
  if (isText(source, offset)) return [numbersIn(source, offset, product(shape))];
  if (bytes === 2) return [{ ...place, type: "u2" }, typeDoubt({ ...place, type: "u2" }, options)];
  if (bytes !== 4 && bytes !== 8) throw misfit(source, options);
  const [type, flag] = [wideType(place, bytes), optionName(options, "type")];
  if (type)
    return [
      { ...place, type },
      `It is read as ${type[0] === "f" ? "float" : "int"}${8 * bytes}, as its values suggest. ${flag} sets the type.`,
    ];
  throw new InputError(
    `${source.name}: it has ${bytes} bytes for each of ${shape.join(" × ")} voxels, and they do not look like numbers of that width. Check the shape and ${optionName(options, "bigEndian")}, or give ${flag}.`,
  );
}

export function openRaw(source: Source, options: ImageOptions): Volume {
  const { shape, shapeKey = "--shape" } = options;
  if (!shape && isText(source, 0))
    throw new InputError(`${source.name}: it is text, and does not say its shape. Give NX,NY,NZ in ${shapeKey}.`);
  if (!shape) throw misfit(source, options);
  const [stored, notice] = storage(source, shape, options);
  return withNotices(arrayIn(stored, shape, options), notice, shapeDoubt(stored, shape, options));
}
