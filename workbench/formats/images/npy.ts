/** NumPy's .npy. An array is indexed [z, y, x], or [y, x], in either memory order. */
import { arrayIn } from "./array.js";
import { isSampleType, planeLike, samples } from "./samples.js";
import { bytesAt, type Source } from "./source.js";
import { type ImageOptions, refuser, type Volume } from "./volume.js";

const PLANES_PER_PASS = 64;

/** In Fortran order z is fastest, so a pass through the file collects a batch of planes. */
function transposed(stored: Volume): Volume {
  const [nz, ny, nx] = stored.shape;
  let batch = { first: -1, planes: [] as ArrayLike<number>[] };
  return {
    shape: [nx, ny, nz],
    plane(z) {
      const first = z - (z % PLANES_PER_PASS);
      if (batch.first === first) return batch.planes[z - first];
      const like = stored.plane(0);
      const planes = Array.from({ length: Math.min(PLANES_PER_PASS, nz - first) }, () => planeLike(like, nx * ny));
      for (let x = 0; x < nx; x++) {
        const values = stored.plane(x);
        for (let y = 0; y < ny; y++)
          for (let k = 0; k < planes.length; k++) planes[k][y * nx + x] = values[y * nz + first + k];
      }
      batch = { first, planes };
      return planes[z - first];
    },
  };
}

export function openNpy(source: Source, options: ImageOptions): Volume {
  const refuse = refuser(source.name, "Save a 2D or 3D array of numbers with numpy.save.");
  if (source.size < 12) refuse("it is cut short");
  const lengthBytes = source.read(6, 1)[0] === 1 ? 2 : 4;
  const length = samples(source.read(8, lengthBytes), lengthBytes === 2 ? "u2" : "u4", false)[0];
  const header = bytesAt(source, 8 + lengthBytes, Math.min(length, 4096)).toString("latin1");
  const [, order, type = ""] = /['"]descr['"]\s*:\s*['"]([<>|=])(\w+)['"]/.exec(header) ?? [];
  const given = /['"]shape['"]\s*:\s*\(([\d\s,L]*)\)/.exec(header)?.[1].match(/\d+/g)?.map(Number) ?? [];
  if (!isSampleType(type))
    return refuse(
      type ? `its element type, ${type}, is not read` : "its header is damaged, or its elements are not plain numbers",
    );
  const sizes = given.length === 2 ? [1, ...given] : [...given];
  while (sizes.length > 3 && sizes.includes(1)) sizes.splice(sizes.lastIndexOf(1), 1);
  // A fourth axis is the shortest one, and stands first or last.
  const fourth = sizes.length === 4 ? sizes.lastIndexOf(Math.min(...sizes)) : undefined;
  if (sizes.length < 3 || sizes.length > 4 || sizes.includes(0) || fourth === 1 || fourth === 2)
    refuse(`its shape is (${given.join(", ")})${sizes.length > 3 ? ", with a fourth axis" : ""}`);
  const isFortran = /['"]fortran_order['"]\s*:\s*True/.test(header);
  const fastestFirst = isFortran ? sizes : sizes.toReversed();
  const interleaved = fourth === (isFortran ? 0 : 3) ? fastestFirst.shift() : 1;
  const stored = { source, type, bigEndian: order === ">", offset: 8 + lengthBytes + length };
  const volume = arrayIn(stored, fastestFirst, options, interleaved);
  return isFortran ? transposed(volume) : volume;
}
