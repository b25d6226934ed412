/** Volumes with no header: 8 or 16 bits a voxel, x fastest. */
import { InputError } from "../../../solver/errors.js";
import type { Triple } from "../../../solver/lattice.js";
import { type SampleType, sampleBytes, samples } from "./samples.js";
import type { Source } from "./source.js";
import type { ImageOptions, Volume } from "./volume.js";

/** Planes that follow one another from `offset` on. */
export function planesIn(source: Source, shape: Triple, type: SampleType, bigEndian: boolean, offset = 0): Volume {
  const size = shape[0] * shape[1] * sampleBytes(type);
  if (offset + size * shape[2] > source.size) {
    throw new InputError(
      `${source.name}: it is cut short: ${shape.join(" × ")} needs ${offset + size * shape[2]} bytes, and it has ${source.size}. Copy it again.`,
    );
  }
  return { shape, plane: (z) => samples(source.read(offset + z * size, size), type, bigEndian) };
}

/** Shapes that fit the size: one in the file's name, or a cube. */
function likelyShape({ name, size }: Source): number[] | undefined {
  const named = /(\d+)x(\d+)x(\d+)/i.exec(name)?.slice(1).map(Number);
  const cubes = [1, 2].map((bytes) => Array(3).fill(Math.round(Math.cbrt(size / bytes))));
  return [...(named ? [named] : []), ...cubes].find(([x, y, z]) => x > 0 && [1, 2].includes(size / (x * y * z)));
}

export function openRaw(source: Source, { shape, bigEndian = false, shapeKey = "--shape" }: ImageOptions): Volume {
  const bytes = shape ? source.size / (shape[0] * shape[1] * shape[2]) : 0;
  if (shape && (bytes === 1 || bytes === 2)) return planesIn(source, shape, bytes === 1 ? "u1" : "u2", bigEndian);
  const likely = likelyShape(source);
  const problem = shape
    ? `it holds ${source.size} bytes, but ${shape.join(" × ")} needs ${shape[0] * shape[1] * shape[2]}, or twice that at 16 bits`
    : `a raw volume of ${source.size} bytes does not say its shape`;
  throw new InputError(
    `${source.name}: ${problem}. ${likely ? `Its size fits ${shapeKey} ${likely}.` : `Give NX,NY,NZ in ${shapeKey}.`}`,
  );
}
