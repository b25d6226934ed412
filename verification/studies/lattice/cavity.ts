import type { Fields } from "../../../solver/fields.js";
import { sliceOf, speedOf } from "../../../workbench/run/slice.js";
import { interpolate, largest, type Point } from "../../numerics.js";
import { CAVITY_U, CAVITY_V } from "../../oracles/published.js";
import { lineOf } from "../../probes.js";
import { defineStudy } from "../../study.js";

const [SIDE, LID] = [64, 0.1];

/** The velocity across a centre line, which runs between two rows of cells, over the lid's. */
function centreLine(fields: Fields, along: 0 | 1): Point[] {
  const [a, b] = [SIDE / 2 - 1, SIDE / 2].map((row) =>
    lineOf(fields, along, [row, row, 0]).map(({ velocity }) => velocity[1 - along]),
  );
  return a.map((u, k) => [(k + 0.5) / SIDE, (u + b[k]) / (2 * LID)]);
}

export default defineStudy({
  title: "Ghia's lid-driven cavity",
  claim: "With inertia and a moving wall, the solver gives the published flow at Re = 100.",
  oracle: "Ghia, Ghia & Shin, J. Comput. Phys. 48, 387 (1982): both centre lines, themselves good to about 1.5 %.",
  method: "64 × 64 cells and a lid speed of 0.1, run to steadiness, and interpolated linearly to the published points.",
  equations: [2, 6, 12],
  seconds: 2,
  async run(lab) {
    const { problem, stop } = lab.example("cavity");
    const fields = await lab.simulate(problem, { ...stop, steps: 2e5 });
    const lines = [
      { name: "u along x = ½", computed: centreLine(fields, 1), published: CAVITY_U },
      { name: "v along y = ½", computed: centreLine(fields, 0), published: CAVITY_V },
    ];
    for (const { name, computed, published } of lines) {
      lab.atMost(
        `${name}: worst difference over the lid speed`,
        largest(published.map(([at, u]) => interpolate(computed, at) - u)),
        0.02,
      );
    }
    lab.figure({
      name: "centre-lines",
      caption: "Velocity across the two centre lines.",
      x: { label: "position along the line" },
      y: { label: "velocity / lid speed" },
      series: lines.flatMap(({ name, computed, published }, colour) => [
        { label: name, colour, style: "line" as const, points: computed },
        { label: "Ghia et al.", colour, points: published },
      ]),
    });
    lab.picture({
      caption: "Speed in the cavity",
      quantity: "|V|",
      frames: [{ label: "", slice: sliceOf(fields, speedOf) }],
    });
  },
});
