/** Volumes with no header: one byte a voxel, x fastest, gzipped or not. */
import { gunzipSync } from "node:zlib";
import { InputError } from "../../errors.js";
import type { Triple } from "../../lattice.js";
import { readBytes, reading } from "../files.js";
import type { Volume } from "./volume.js";

export function openRaw(path: string, shape: Triple): Volume {
  const [nx, ny, nz] = shape;
  const stored = readBytes(path, 2 ** 31 - 1);
  const data =
    stored[0] === 0x1f && stored[1] === 0x8b
      ? reading(path, () => gunzipSync(stored, { maxOutputLength: 2 ** 31 }))
      : stored;
  if (data.length !== nx * ny * nz) {
    throw new InputError(
      `${path} holds ${data.length} bytes, but ${shape.join(" × ")} needs ${nx * ny * nz}. Correct grid.cells.`,
    );
  }
  return { shape, plane: (z) => data.subarray(z * nx * ny, (z + 1) * nx * ny) };
}
