/** Finds a slow, saturated flow's steady mean velocity, and estimates how far off it still is. */
import { setImmediate } from "node:timers/promises";
import { RunError } from "../errors.js";
import type { Fields } from "../fields.js";
import type { Axis, Triple } from "../lattice.js";
import type { Progress } from "../run.js";
import type { Simulation } from "../simulation.js";
import { Anderson } from "./anderson.js";

export interface SolveOptions {
  /** The relative error of the mean velocity that may remain; 1e-3 by default. */
  readonly tolerance?: number;
  /** Takes plain steps, with no acceleration. */
  readonly plain?: boolean;
  readonly onProgress?: (progress: Progress) => void;
}

export interface SteadyFlow {
  readonly fields: Fields;
  /** The estimate of the relative error that remains. */
  readonly error: number;
  readonly trail: readonly { readonly step: number; readonly seconds: number; readonly velocity: Triple }[];
}

const STEPS_PER_MAP = Number(process.env.M ?? 40);
const [DEEPEST, SHALLOWEST, HISTORY_BYTES] = [Number(process.env.D ?? 16), 2, 2 ** 29];
const [LEAST_MAPS, MOST_STEPS] = [8, 2e6];

/**
 * The spread of the values over the last third of the way. If they near their limit as any exponential, what remains
 * is below that spread once it is small; a slow drift keeps it large.
 */
function spread(trail: SteadyFlow["trail"], axis: Axis): number {
  const last = trail[trail.length - 1].velocity;
  const gaps = trail
    .slice(Math.floor((2 * trail.length) / 3))
    .map(({ velocity }) => Math.max(...velocity.map((u, a) => Math.abs(u - last[a]))));
  return trail.length < LEAST_MAPS
    ? Number.POSITIVE_INFINITY
    : gaps.reduce((a, b) => Math.max(a, b)) / Math.abs(last[axis]);
}

/** `axis` is the direction of the driving. */
export async function solveSteady(
  simulation: Simulation,
  axis: Axis,
  { tolerance = 1e-3, plain, onProgress }: SolveOptions = {},
): Promise<SteadyFlow> {
  const { fluidCells, grid } = simulation.layout;
  const depth = Math.max(
    SHALLOWEST,
    Math.min(DEEPEST, Math.floor((HISTORY_BYTES * grid.ranks.size) / (16 * fluidCells))),
  );
  const anderson = plain ? undefined : new Anderson(depth);
  const trail: SteadyFlow["trail"][number][] = [];
  const began = performance.now();
  for (;;) {
    const fields = simulation.advance(STEPS_PER_MAP);
    trail.push({ step: fields.step, seconds: (performance.now() - began) / 1000, velocity: fields.meanVelocity });
    const error = spread(trail, axis);
    if (error <= tolerance) return { fields, error, trail };
    if (Number.isNaN(error) || fields.step >= MOST_STEPS) {
      throw new RunError(
        `The flow has not settled to ${tolerance} after ${fields.step} steps; it is at ${error.toPrecision(2)}. Raise --tolerance, or use --precision f64.`,
      );
    }
    onProgress?.({ step: fields.step, remaining: error });
    await setImmediate();
    if (!anderson) continue;
    anderson.correct(fields);
    simulation.nudge();
  }
}
