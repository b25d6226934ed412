import type { Lab } from "../../lab.js";
import { type Point, zeroCrossings } from "../../numerics.js";
import { rayleighPeriod } from "../../oracles/capillarity.js";
import { centroid, equivalentRadius, liquidMean } from "../../shapes.js";
import { defineStudy, type Series } from "../../study.js";
import { track } from "../../tracking.js";

const TENSION = 0.01;

/** The period over Rayleigh's, less 1, and the drop's stretch over time. */
async function oscillate(lab: Lab, radius: number): Promise<{ error: number; series: Series }> {
  const disc = (side: number): { sphere: { center: [number, number, number]; radius: number } } => ({
    sphere: { center: [32.3 + (side * radius) / 15, 32.15, 0.5], radius: (23 / 24) * radius },
  });
  const { problem } = lab.example("oscillating-drop", { liquid: [disc(-1), disc(1)] });
  const nominal = rayleighPeriod(TENSION, radius);
  const { samples } = await track(lab, problem, 1.7 * nominal, Math.round(nominal / 50), (fields) => {
    const [x, y] = centroid(fields);
    const stretch = liquidMean(fields, ({ centre }) => (centre[0] - x) ** 2 - (centre[1] - y) ** 2) / radius ** 2;
    return { step: fields.step, stretch, radius: equivalentRadius(fields) };
  });
  const points = samples.map(
    ({ step, stretch }): Point => [step / rayleighPeriod(TENSION, samples[0].radius), stretch],
  );
  const zeros = zeroCrossings(points);
  return { error: zeros[2] - zeros[0] - 1, series: { label: `R = ${radius}`, style: "line", points } };
}

export default defineStudy({
  title: "An oscillating drop",
  claim: "A stretched drop oscillates at Rayleigh's period, the more closely the larger it is.",
  oracle: "Rayleigh's frequency, for an inviscid cylinder. Viscosity itself lengthens the period a little.",
  formulas: [String.raw`\omega^2 = \frac{6\gamma}{\rho R^3}`],
  method:
    "τ = 0.55 and γ = 0.01. The period is the time between the first and the third zero of the stretch ⟨x² − y²⟩.",
  evidence: "oracle",
  equations: [3, 22],
  inQuick: false,
  seconds: 3,
  async run(lab) {
    const [small, middle, large] = [await oscillate(lab, 8), await oscillate(lab, 16), await oscillate(lab, 24)];
    lab.regression.within("R = 24: period over Rayleigh's", 1 + large.error, 1, { relative: 0.07 });
    lab.atMost("error at R = 16 over that at R = 8", Math.abs(middle.error / small.error), 1);
    lab.atMost("error at R = 24 over that at R = 16", Math.abs(large.error / middle.error), 1);
    lab.table(
      "Relative error of the period",
      ["R = 8", "R = 16", "R = 24"],
      [[small.error, middle.error, large.error]],
    );
    lab.figure({
      name: "stretch",
      caption: "The stretch of three drops. With Rayleigh's period it would cross zero at 0.25, 0.75 and 1.25.",
      x: { label: "time / Rayleigh's period" },
      y: { label: "⟨x² − y²⟩ / R²" },
      series: [small, middle, large].map(({ series }) => series),
    });
  },
});
