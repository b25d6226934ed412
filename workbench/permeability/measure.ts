/** The permeability of an image: K = ν⟨V⟩/(−∇p + G), with ⟨V⟩ the mean over the whole sample, solid included. */

import { InputError } from "../../solver/errors.js";
import { openBackend } from "../../solver/kernel/backends.js";
import { ALONE } from "../../solver/kernel/ranks.js";
import { AXIS_NAMES, type Axis, type Triple, triple } from "../../solver/lattice.js";
import { product } from "../formats/images/array.js";
import type { Slice } from "../run/slice.js";
import type { Core } from "./core.js";
import { type FlowOptions, flowThrough } from "./flow.js";
import { precisionFor, withinMemory } from "./memory.js";
import { findPores } from "./pores.js";
import { errorBar, throatWidth } from "./resolution.js";
import { axesOf, type Specimen, sampleOf } from "./specimen.js";
import { hasNetwork, paceOf } from "./steady-flow.js";

export type { Specimen };

export interface PermeabilityOptions extends FlowOptions {
  /** By default all that have more than one voxel, or that of a masked core. */
  readonly axes?: readonly Axis[];
  /** Chosen from the pores by default. The result does not depend on it. */
  readonly tau?: number;
  readonly onNotice?: (text: string) => void;
}

export interface AxisResult {
  readonly axis: Axis;
  readonly connectedPorosity: number;
  /** The mean flow along x, y and z as permeabilities in voxel²: in a periodic sample, a column of the tensor. */
  readonly column: Triple;
  /** The rest is absent where no pore spans the sample. These are shares of K: of the iteration, and from resolution. */
  readonly error?: number;
  readonly errorBar?: number;
  /** In voxels of the file: the width of the slit whose K is as uncertain. */
  readonly throatWidth?: number;
  readonly trail?: readonly { readonly step: number; readonly seconds: number; readonly permeability: number }[];
  /** The speed over the mean, in a plane along the flow. */
  readonly slice?: Slice;
}

export interface Permeability {
  readonly porosity: number;
  readonly tau: number;
  readonly axes: readonly AxisResult[];
  /** Of the cubes that were solved on. Where the voxels are not cubes, K is in squares of their shortest side. */
  readonly shape: Triple;
  readonly core?: Core;
  readonly warnings: readonly string[];
}

const NARROWEST_TRUSTED = 4;

function throatWarnings(results: readonly AxisResult[], cubes: boolean): string[] {
  const narrow = results.filter(({ throatWidth = NARROWEST_TRUSTED }) => throatWidth < NARROWEST_TRUSTED);
  if (narrow.length === 0) return [];
  const width = Math.min(...narrow.map(({ throatWidth = 0 }) => throatWidth)).toFixed(1);
  const bar = Math.round(100 * Math.max(...narrow.map(({ errorBar = 0 }) => errorBar)));
  const effect = cubes
    ? `K is that of the cubes to ${bar} %, but the rock's own may be far higher: compare a run without --cubes`
    : `Resolution alone may put K off by ${bar} %`;
  return [
    `The throats are too narrow to trust along ${narrow.map(({ axis }) => AXIS_NAMES[axis]).join(", ")}: they act as slits ${width} voxels wide, where ${NARROWEST_TRUSTED} or more are needed. ${effect}. Scan at a finer resolution.`,
  ];
}

async function measure(specimen: Specimen, options: PermeabilityOptions): Promise<Permeability> {
  const { periodic = false, cubes = false, ranks = ALONE, onNotice } = options;
  const { media } = specimen;
  const sample = sampleOf(specimen, ranks.size);
  const { volume, isSolid, share, core, stretch } = sample;
  for (const warning of sample.warnings) onNotice?.(`warning: ${warning}`);
  const axes = axesOf(sample, periodic, options.axes);
  const pores = findPores(volume, isSolid, (voxel) => media?.get(voxel)?.porosity ?? 1, periodic, ranks);
  const openPores = media?.size
    ? findPores(
        volume,
        (voxel) => isSolid(voxel) || media.has(voxel),
        () => 1,
        periodic,
        ranks,
      )
    : pores;
  onNotice?.(`Porosity: ${Number((pores.porosity / share).toFixed(6))}`);
  if (periodic && openPores.porosity === 1)
    throw new InputError(
      "No voxel is solid, so a periodic sample has no finite permeability. Check the solid value or the threshold.",
    );
  const poreWidth = Math.min(openPores.hydraulicRadius || 1, Math.max(...volume.shape) / 4);
  const isNetworked = !options.plain && hasNetwork(ranks.size, Boolean(media?.size));
  const tau = options.tau ?? 0.5 + 3 * paceOf(volume.shape, poreWidth, isNetworked).viscosity;
  const cells = (pores.openShare * product(volume.shape)) / ranks.size;
  const { precision, notice } = precisionFor(cells, options);
  for (const text of [openBackend(options.backend ?? "auto").notice, notice]) if (text) onNotice?.(text);

  const results: AxisResult[] = [];
  for (const axis of axes) {
    const connected = pores.along(axis);
    const connectedPorosity = connected.porosity / share;
    onNotice?.(
      `Along ${AXIS_NAMES[axis]}: ${connectedPorosity > 0 ? `connected porosity ${Number(connectedPorosity.toFixed(6))}` : "the pores do not percolate, so the permeability is 0"}`,
    );
    if (connectedPorosity === 0) {
      results.push({ axis, connectedPorosity, column: [0, 0, 0] });
      continue;
    }
    const needsMedia = openPores !== pores && openPores.along(axis).porosity === 0;
    const passage = { axis, volume: connected.volume, media, viscosity: (tau - 0.5) / 3, poreWidth, needsMedia };
    const { trail, error, slice, coarseness } = await withinMemory(cells, () =>
      flowThrough(passage, { ...options, precision }),
    );
    // Resampling adds cubes, and nothing to what the scan resolves.
    const scanned = cubes ? coarseness : { ...coarseness, s: coarseness.s * Math.cbrt(stretch) ** 2 };
    results.push({
      axis,
      connectedPorosity,
      column: triple((a) => trail[trail.length - 1].column[a] / share),
      error,
      errorBar: errorBar(scanned, cubes),
      throatWidth: throatWidth(coarseness.s, cubes) / Math.cbrt(stretch),
      slice,
      trail: trail.map(({ step, seconds, column }) => ({ step, seconds, permeability: column[axis] / share })),
    });
  }
  const late = throatWarnings(results, cubes);
  if (openPores.porosity === 1)
    late.push("No voxel is solid: K is that of the empty box. Check the solid value or the threshold.");
  for (const warning of late) onNotice?.(`warning: ${warning}`);
  return {
    porosity: pores.porosity / share,
    tau,
    axes: results,
    shape: volume.shape,
    core,
    warnings: [...sample.warnings, ...late],
  };
}

export function measurePermeability(specimen: Specimen, options: PermeabilityOptions = {}): Promise<Permeability> {
  return withinMemory(0, () => measure(specimen, options));
}
