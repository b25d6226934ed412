/**
 * How the steps from now on stand to the problem's own units. A step may take longer than one unit of time, if the
 * viscosity is lowered in the same ratio: creeping flow cannot tell. Pressures and forces keep their lattice values.
 */

import type { Hardening } from "../problem.js";
import { cureAt, exposure, timeAfter } from "../stages/harden.js";
import { declare, table, view } from "./arrays.js";
import type { Domain } from "./domain.js";

export interface Gear {
  /** A step, and its time. */
  readonly step: number;
  readonly time: number;
  /** The time that a step takes, before any hardening that it follows. Set velocities and D are this many times their own. */
  readonly length: number;
  readonly viscosity: number;
  /** What hardening still multiplies that by, once the length has taken its part; or one of the two codes below. */
  readonly cure: number;
  readonly convection: number;
}

/** The hardening law acts on the lattice's viscosity; or it lengthens each step, and the lattice does not see it. */
export const [IN_VISCOSITY, IN_TIME] = [0, -1];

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
    this.current = { step: 0, time: 0, length: 1, viscosity, cure: IN_VISCOSITY, convection };
  }

  /** The same object until the next shift. */
  get gear(): Gear {
    if (this.shifts !== this.values[KEYS.length]) this.read();
    return this.current;
  }

  /** Apart from `gear`, which would otherwise take memory for this closure at every step. */
  private read(): void {
    this.shifts = this.values[KEYS.length];
    this.current = Object.fromEntries(KEYS.map((key, k) => [key, this.values[k]])) as Record<keyof Gear, number>;
  }

  shift(gear: Gear): void {
    this.values.set([...KEYS.map((key) => gear[key]), this.values[KEYS.length] + 1]);
  }

  timeAt(step: number): number {
    const { gear, law } = this;
    const span = (step - gear.step) * gear.length;
    return law && span !== 0 ? timeAfter(law, gear.time, span) : gear.time + span;
  }

  /** The first step that reaches a time, if the gear holds until then. */
  stepAt(time: number): number {
    const { gear, law } = this;
    return Number.isFinite(time) ? gear.step + Math.ceil(exposure(law, gear.time, time) / gear.length - 1e-6) : time;
  }

  /** A lattice velocity over that in the problem's units. */
  tempoAt(step: number): number {
    return this.gear.length * (this.law ? cureAt(this.law, this.timeAt(step)) : 1);
  }

  private get law(): Hardening | undefined {
    return this.gear.cure === IN_TIME ? this.domain.hardening : undefined;
  }

  /** `earlier`, which must be of this gear, is brought up to date in place of a new set. */
  parametersAt(step: number, earlier?: Record<string, number>): Record<string, number> {
    const [{ parameters, hardening }, { viscosity, convection, length, cure }] = [this.domain, this.gear];
    const now = earlier ?? {
      ...parameters,
      viscosity,
      convection,
      length,
      diffusivity: parameters.diffusivity * length,
    };
    now.cure = hardening && cure === IN_VISCOSITY ? cureAt(hardening, this.timeAt(step)) : Math.max(1, cure);
    now.velocityUnit = 1 / this.tempoAt(step);
    return now;
  }
}
