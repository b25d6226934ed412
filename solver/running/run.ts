/** Steps a simulation until a stopping rule holds, and watches it on the way. */

import type { Fields } from "../fields.js";
import type { Simulation } from "../simulation.js";
import { type AdaptiveClock, startSteering, steer } from "./clock.js";
import { type Divergence, diagnose, isSound } from "./stability.js";
import { check, reasonToStop, type Stop, type StopReason, type Watch } from "./watch.js";

/** Whoever has a say in a run. */
interface Attendant {
  /** Without one, every step takes one unit of time. */
  readonly clock?: AdaptiveClock;
  overrule(reason?: StopReason): StopReason | undefined;
  /** Steps no further than that, and takes a sample. */
  advanceTo(step: number): Promise<Fields>;
  check(usual: () => void): void;
  see(fields: Fields): void;
}

export interface Outcome {
  /** After a divergence, the fields at the last check that they passed. */
  readonly fields: Fields;
  readonly reason: StopReason;
  readonly divergence?: Divergence;
  readonly seconds: number;
}

export async function runUntil(
  simulation: Simulation,
  stop: Stop,
  watch: Watch,
  attendant: Attendant,
): Promise<Outcome> {
  const [{ clock }, { gearbox }, { steps = Number.POSITIVE_INFINITY, time = Number.POSITIVE_INFINITY }] = [
    attendant,
    simulation,
    stop,
  ];
  if (clock) watch.steering ??= startSteering(clock, simulation.survey());
  const { steering } = watch;
  for (;;) {
    const reason = attendant.overrule(reasonToStop(watch, stop, simulation));
    if (reason) return { fields: watch.latest, reason, seconds: watch.seconds };
    if (clock && steering && simulation.time >= steering.due) steer(simulation, clock, steering, watch.latest, time);
    const fields = await attendant.advanceTo(
      Math.min(watch.nextCheck, steps, gearbox.stepAt(time), steering?.due ?? steps),
    );
    if (!isSound(simulation, simulation.survey())) {
      const divergence = diagnose(fields, watch.checked, gearbox.gear);
      return { fields: watch.checked, reason: "diverged", seconds: watch.seconds, divergence };
    }
    watch.latest = fields;
    if (fields.step === watch.nextCheck) attendant.check(() => check(watch, simulation, stop, simulation.survey()));
    attendant.see(fields);
  }
}
