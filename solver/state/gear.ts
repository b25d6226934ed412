/**
 * How the steps from now on stand to the problem's own units. A step may take longer than one unit of time, if the
 * viscosity is lowered in the same ratio: creeping flow cannot tell. Pressures and forces keep their lattice values.
 */

import type { Parameters } from "../kernel/evaluate.js";
import { cureAt } from "../stages/harden.js";
import { declare, table, view } from "./arrays.js";
import type { Domain } from "./domain.js";
import { setsPressure } from "./openings.js";

export interface Gear {
  /** The step and the time at which it was set. */
  readonly step: number;
  readonly time: number;
  /** The time that a step takes. Set velocities and the diffusivity are this many times their own. */
  readonly length: number;
  readonly viscosity: number;
  /** What hardening still multiplies that by, once the length has taken its part. 0 leaves all of it to the law. */
  readonly cure: number;
  readonly convection: number;
}

const KEYS = ["step", "time", "length", "viscosity", "cure", "convection"] as const;
/** It ends with a count of the shifts so far. */
export const GEAR = declare({ gear: table("f64", () => KEYS.length + 1) });

/** One thread's view of the gear. */
export class Gearbox {
  private readonly values: Float64Array;
  private shifts = 0;
  private current: Gear;

  constructor(private readonly domain: Domain) {
    const { viscosity, convection } = domain.parameters;
    this.values = view(domain, GEAR.gear);
    this.current = { step: 0, time: 0, length: 1, viscosity, cure: 0, convection };
  }

  /** The same object until the next shift. */
  get gear(): Gear {
    if (this.shifts === this.values[KEYS.length]) return this.current;
    this.shifts = this.values[KEYS.length];
    this.current = Object.fromEntries(KEYS.map((key, k) => [key, this.values[k]])) as Record<keyof Gear, number>;
    return this.current;
  }

  shift(gear: Gear): void {
    this.values.set([...KEYS.map((key) => gear[key]), this.values[KEYS.length] + 1]);
  }

  timeAt(step: number): number {
    const { gear } = this;
    return gear.time + (step - gear.step) * gear.length;
  }

  /** The first step that reaches a time, if the gear holds until then. */
  stepAt(time: number): number {
    const { gear } = this;
    return gear.step + Math.ceil((time - gear.time) / gear.length - 1e-6);
  }

  /** The result keeps some kernels' parameters up to date. */
  tuner(kernels: readonly { setParameters(parameters: Parameters): void }[]): (step: number) => void {
    let tuned: Gear | undefined;
    return (step) => {
      if (tuned === this.gear && !(this.domain.hardening && tuned.cure === 0)) return;
      const now = this.parametersAt(step);
      for (const kernel of kernels) kernel.setParameters(now);
      tuned = this.gear;
    };
  }

  /** `velocityUnit` turns a lattice velocity into the problem's units. */
  parametersAt(step: number): Parameters {
    const { parameters, hardening, openings } = this.domain;
    const { viscosity, convection, length, cure } = this.gear;
    const law = hardening ? cureAt(hardening, this.timeAt(step)) : 1;
    // A flow that is driven by pressure slows with the law, also within a gear; a set velocity does not.
    const followsLaw = hardening && cure > 0 && openings.every(setsPressure);
    const velocityUnit = followsLaw ? (viscosity * cure) / (parameters.viscosity * law) : 1 / length;
    return {
      ...parameters,
      viscosity,
      convection,
      diffusivity: parameters.diffusivity * length,
      cure: cure || law,
      velocityUnit,
    };
  }
}
