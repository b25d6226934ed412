/** From an image to what is solved: cubes, within the limits, with all that is no part of the sample made solid. */
import { InputError } from "../../solver/errors.js";
import { AXES, AXIS_NAMES, type Axis } from "../../solver/lattice.js";
import type { Medium } from "../../solver/problem.js";
import { product } from "../formats/images/array.js";
import { inCubes } from "../formats/images/spacing.js";
import type { Volume } from "../formats/images/volume.js";
import { acrossAxis, type Core, findCore, maskOf } from "./core.js";

export interface Specimen {
  /** Voxels that are not cubes, by its `spacing`, are resampled. NaN is solid. */
  readonly volume: Volume;
  readonly isSolid: (voxel: number) => boolean;
  /** Voxels of these values are media, with K in voxel², whether or not `isSolid` holds for them. */
  readonly media?: ReadonlyMap<number, Medium>;
  /** The sample within the image: a core that is to be found, a given one, or where another image is not 0. */
  readonly mask?: "core" | Core | Volume;
}

export interface Sample {
  readonly volume: Volume;
  readonly isSolid: (voxel: number) => boolean;
  /** The share of the image that the mask keeps, and the core that it was made from. */
  readonly share: number;
  readonly core?: Core;
  /** How many cubes a voxel of the file has become. */
  readonly stretch: number;
  readonly warnings: readonly string[];
}

/** What the solver takes in one process. */
const [MOST_SITES, MOST_CELLS] = [2 ** 30, 2 ** 26];
const PLANES_EXAMINED = 5;
const SMALLER = "Take a part with --crop, or use more MPI ranks.";

/** From the shape alone, so that nothing has to be read first. */
export function requireSolvable(volume: Volume, ranks: number): void {
  const { shape } = inCubes(volume);
  if (product(shape) <= MOST_SITES * ranks) return;
  throw new InputError(`The image has ${shape.join(" × ")} voxels; one process takes at most 1024³. ${SMALLER}`);
}

/** A few planes tell an image whose pores are far past the limit. */
function requireFewPores(volume: Volume, isSolid: Sample["isSolid"], ranks: number): void {
  const [most, nz] = [MOST_CELLS * ranks, volume.shape[2]];
  if (product(volume.shape) <= most) return;
  let pores = 0;
  for (let k = 0; k < PLANES_EXAMINED; k++) {
    const values = volume.plane(Math.floor(((k + 0.5) * nz) / PLANES_EXAMINED));
    for (let n = 0; n < values.length; n++) if (!isSolid(values[n])) pores += nz / PLANES_EXAMINED;
  }
  if (pores < 1.5 * most) return;
  throw new InputError(
    `The image has about ${Math.round(pores / 1e6)} million voxels of pore; one process takes at most ${Math.floor(MOST_CELLS / 1e6)} million. ${SMALLER}`,
  );
}

export function describeCore({ axis, centre, radius }: Core): string {
  const [u, v] = acrossAxis(axis).map((other) => AXIS_NAMES[other]);
  return `a cylinder along ${AXIS_NAMES[axis]}, of radius ${radius} about ${u} = ${centre[0]}, ${v} = ${centre[1]}`;
}

function masked(volume: Volume, mask: Volume): { volume: Volume; share: number } {
  if (`${mask.shape}` !== `${volume.shape}`)
    throw new InputError(
      `The mask is ${mask.shape.join(" × ")}, and the image ${volume.shape.join(" × ")}. Make them equal.`,
    );
  let kept = 0;
  for (let z = 0; z < mask.shape[2]; z++) {
    const values = mask.plane(z);
    for (let k = 0; k < values.length; k++) if (values[k]) kept++;
  }
  if (kept === 0) throw new InputError("The mask keeps no voxel. Check its centre and radius, or its values.");
  const plane = (z: number): Float64Array => {
    const [values, isKept] = [volume.plane(z), mask.plane(z)];
    return new Float64Array(values.length).map((_, k) => (isKept[k] ? values[k] : Number.NaN));
  };
  return { volume: { ...volume, plane }, share: kept / product(volume.shape) };
}

export function sampleOf(specimen: Specimen, ranks: number): Sample {
  const { media, mask } = specimen;
  requireSolvable(specimen.volume, ranks);
  const volume = inCubes(specimen.volume);
  const isSolid = (voxel: number): boolean => Number.isNaN(voxel) || (specimen.isSolid(voxel) && !media?.has(voxel));
  const warnings = [...(volume.notices ?? [])];
  const whole = {
    volume,
    isSolid,
    share: 1,
    stretch: product(volume.shape) / product(specimen.volume.shape),
    warnings,
  };
  if (!mask) requireFewPores(volume, isSolid, ranks);
  if (typeof mask === "object" && "plane" in mask)
    return { ...whole, ...masked(volume, inCubes({ ...mask, spacing: specimen.volume.spacing })) };

  const isRock = (voxel: number): boolean => isSolid(voxel) || (media?.has(voxel) ?? false);
  const found = typeof mask === "object" ? undefined : findCore(volume, media?.size ? isRock : isSolid);
  const core = mask === "core" ? found : mask;
  if (core) return { ...whole, core, ...masked(volume, maskOf(core, volume.shape)) };
  if (mask)
    throw new InputError(
      "No cylindrical core is found in the image. Give its centre and radius, as --mask X,Y,RADIUS.",
    );
  if (found) {
    const effect = found.isInSolid
      ? "The solid round it counts as rock, so K and the porosity are too low"
      : "The flow goes round it, so K may be many times too high";
    warnings.push(`The sample looks like a core: ${describeCore(found)}. ${effect}. Give --mask core.`);
  }
  return whole;
}

/** The axes that were asked for, or all that a flow can be measured along. */
export function axesOf(
  { volume: { shape }, core, share }: Sample,
  periodic: boolean,
  asked?: readonly Axis[],
): readonly Axis[] {
  const axes = asked ?? (core ? [core.axis] : AXES.filter((axis) => periodic || shape[axis] > 1));
  const flat = periodic ? undefined : (axes.length > 0 ? axes : AXES).find((axis) => shape[axis] === 1);
  if (flat !== undefined) {
    throw new InputError(
      `The image has one plane along ${AXIS_NAMES[flat]}, so no flow can be driven that way. Give the folder of all slices, another --axis, or --periodic.`,
    );
  }
  if (core && axes.some((axis) => axis !== core.axis)) {
    throw new InputError(
      `The core lies along ${AXIS_NAMES[core.axis]}, and has no flat faces across that. For another axis, --crop a box within it.`,
    );
  }
  if (!core && share < 1 && axes.length > 1)
    throw new InputError("A mask must keep a column from one face to the other. Name its direction with --axis.");
  return axes;
}
