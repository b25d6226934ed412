/** Keeps a large image's solve small, and names the remedy where memory runs out all the same. */
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { InputError } from "../../solver/errors.js";
import type { Precision } from "../../solver/kernel/arena.js";
import { isOutOfMemory } from "../formats/files.js";
import type { FlowOptions } from "./flow.js";

/** In cells that are not solid. Double precision would take more than 2.5 GB for so many. */
const HUGE = 8e6;
const LARGE = 1e6;
/** Single precision reaches this tolerance with a wide margin. */
const FINEST_SINGLE = 1e-4;

export function precisionFor(
  cells: number,
  { precision, tolerance = 1e-3 }: FlowOptions,
): { precision?: Precision; notice?: string } {
  if (precision || cells < HUGE || tolerance < FINEST_SINGLE) return { precision };
  return {
    precision: "f32",
    notice: "The image is large, so single precision is used to save memory. --precision f64 overrides that.",
  };
}

/** The engine does not count shared memory, so it would hold one axis's populations while the next are filled. */
function collectGarbage(): void {
  setFlagsFromString("--expose-gc");
  runInNewContext("gc")();
}

export async function withinMemory<T>(cells: number, work: () => Promise<T>): Promise<T> {
  if (cells > LARGE) collectGarbage();
  try {
    return await work();
  } catch (error) {
    if (error instanceof InputError || !isOutOfMemory(error)) throw error;
    throw new InputError(
      "There is not enough memory for this image. Allow more, take a part with --crop, or use --precision f32.",
    );
  }
}
