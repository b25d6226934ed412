/** Seeded porous shapes that are smooth, so that they can be scanned at any resolution. */
import { dot, type Triple, triple } from "../solver/lattice.js";
import type { Specimen } from "../workbench/permeability/measure.js";
import { range } from "./numerics.js";
import { seededRandom } from "./random.js";

/** Whether a point is solid. */
export type Shape = (point: Triple) => boolean;

export const ROCK_KINDS = ["grains", "sponge", "felt", "bundle"] as const;
export type RockKind = (typeof ROCK_KINDS)[number];

/** Overlapping spheres; a cut through a random field; fibres at random; or fibres along x. It fills a cube of this side. */
export function rock(kind: RockKind, seed: number, side: number): Shape {
  const random = seededRandom(seed);
  const between = (low: number, high: number): number => low + (high - low) * random();
  const direction = (): Triple => {
    const [z, angle] = [between(-1, 1), between(0, 2 * Math.PI)];
    return [Math.sqrt(1 - z * z) * Math.cos(angle), Math.sqrt(1 - z * z) * Math.sin(angle), z];
  };
  const [porosity, radius] = [between(0.25, 0.6), between(0.13, 0.3) * side];
  if (kind === "sponge") {
    const waves = range(16).map(() => ({
      along: direction(),
      number: between(1, 2) / radius,
      phase: between(0, 2 * Math.PI),
    }));
    const level = 7 * (porosity - 0.5);
    return (point) =>
      waves.reduce((all, { along, number, phase }) => all + Math.cos(number * dot(along, point) + phase), 0) > level;
  }
  // Bodies that are thrown in at random leave a porosity of exp(−their summed volume). Fibres pass a ball round the cube.
  const reach = (Math.sqrt(3) * side) / 2 + radius;
  const count = -Math.log(porosity) * (reach / radius) ** (kind === "grains" ? 3 : 2);
  const bodies = range(Math.round(count)).map(() => {
    const [along, way] = [
      kind === "grains" ? triple(() => 0) : kind === "felt" ? direction() : triple((a) => Number(a === 0)),
      direction(),
    ];
    const across = triple((a) => way[a] - dot(way, along) * along[a]);
    const distance = (reach * random() ** (kind === "grains" ? 1 / 3 : 1 / 2)) / Math.sqrt(dot(across, across));
    return { along, centre: triple((a) => side / 2 + distance * across[a]) };
  });
  return (point) =>
    bodies.some(({ along, centre }) => {
      const [x, y, z] = [point[0] - centre[0], point[1] - centre[1], point[2] - centre[2]];
      return x * x + y * y + z * z - (x * along[0] + y * along[1] + z * along[2]) ** 2 < radius * radius;
    });
}

/** The labels at the centres of voxels that are 1/`fineness` wide. 1 is solid. */
export function labelled(size: Triple, label: (point: Triple) => number, fineness = 1): Specimen {
  const [nx, ny, nz] = size.map((count) => count * fineness);
  const planes = range(nz).map((z) =>
    new Uint8Array(nx * ny).map((_, k) =>
      label([((k % nx) + 0.5) / fineness, (Math.floor(k / nx) + 0.5) / fineness, (z + 0.5) / fineness]),
    ),
  );
  return { volume: { shape: [nx, ny, nz], plane: (z) => planes[z] }, isSolid: (voxel) => voxel === 1 };
}

export function scanned(shape: Shape, size: Triple, fineness = 1): Specimen {
  return labelled(size, (point) => Number(shape(point)), fineness);
}

/** The voxels of a scan, as a shape made of exact cubes. */
export function cubesOf({ volume, isSolid }: Specimen): (point: readonly number[]) => boolean {
  const planes = range(volume.shape[2]).map((z) => volume.plane(z));
  return (point) =>
    isSolid(planes[Math.floor(point[2])][Math.floor(point[1]) * volume.shape[0] + Math.floor(point[0])]);
}
