/** NumPy's .npy. An array is indexed [z, y, x], or [y, x], in either memory order. */
import { InputError } from "../../../solver/errors.js";
import type { Triple } from "../../../solver/lattice.js";
import { planesIn } from "./raw.js";
import { isSampleType, type SampleType, sampleBytes, samples } from "./samples.js";
import type { Source } from "./source.js";
import type { Volume } from "./volume.js";

const PLANES_PER_PASS = 64;

/** In Fortran order z is fastest, so a pass through the file collects a batch of planes. */
function transposed(
  source: Source,
  [nx, ny, nz]: Triple,
  type: SampleType,
  bigEndian: boolean,
  offset: number,
): Volume {
  const stored = planesIn(source, [nz, ny, nx], type, bigEndian, offset);
  let batch = { first: -1, planes: [] as (Float64Array | Int16Array)[] };
  return {
    shape: [nx, ny, nz],
    plane(z) {
      const first = z - (z % PLANES_PER_PASS);
      if (batch.first === first) return batch.planes[z - first];
      const planes = Array.from(
        { length: Math.min(PLANES_PER_PASS, nz - first) },
        () => new (sampleBytes(type) === 1 ? Int16Array : Float64Array)(nx * ny),
      );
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

export function openNpy(source: Source): Volume {
  const refuse = (why: string): never => {
    throw new InputError(`${source.name}: ${why}. Save a 2D or 3D array of numbers with numpy.save.`);
  };
  if (source.size < 12) refuse("it is cut short");
  const lengthBytes = source.read(6, 1)[0] === 1 ? 2 : 4;
  const length = samples(source.read(8, lengthBytes), lengthBytes === 2 ? "u2" : "u4", false)[0];
  const header = Buffer.from(source.read(8 + lengthBytes, Math.min(length, 4096))).toString("latin1");
  const [, order, type = ""] = /['"]descr['"]\s*:\s*['"]([<>|=])(\w+)['"]/.exec(header) ?? [];
  const sizes = /['"]shape['"]\s*:\s*\(([\d\s,L]*)\)/.exec(header)?.[1].match(/\d+/g)?.map(Number) ?? [];
  if (!isSampleType(type)) return refuse("its header is damaged, or its element type is not a plain number");
  if (sizes.length < 2 || sizes.length > 3 || sizes.includes(0)) refuse(`its shape is (${sizes.join(", ")})`);
  const [nx, ny, nz = 1] = sizes.toReversed();
  const open = /['"]fortran_order['"]\s*:\s*True/.test(header) ? transposed : planesIn;
  return open(source, [nx, ny, nz], type, order === ">", 8 + lengthBytes + length);
}
