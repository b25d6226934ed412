import type { Triple } from "../../../solver/lattice.js";
import { sliceOf, speedOf } from "../../../workbench/run/slice.js";
import { inTurn, interpolate, largest, type Point } from "../../numerics.js";
import { CAVITY_U, CAVITY_V } from "../../oracles/published.js";
import { richardson } from "../../portable/limits.js";
import { lineOf } from "../../probes.js";
import { defineStudy, type Figure } from "../../study.js";

const [SIDE, LID] = [64, 0.1];

const PUBLISHED = [
  { name: "u along x = ½", along: 1, published: CAVITY_U },
  { name: "v along y = ½", along: 0, published: CAVITY_V },
] as const;

/** The velocity across a centre line, which runs between two rows of cells, over the lid's. */
function centreLine(side: number, along: 0 | 1, line: (through: Triple) => { velocity: Triple }[]): Point[] {
  const [a, b] = [side / 2 - 1, side / 2].map((row) => line([row, row, 0]).map(({ velocity }) => velocity[1 - along]));
  return a.map((u, k) => [(k + 0.5) / side, (u + b[k]) / (2 * LID)]);
}

function centreLines(
  name: string,
  caption: string,
  lines: { name: string; computed: Point[]; published: readonly Point[] }[],
): Figure {
  return {
    name,
    caption,
    x: { label: "position along the line" },
    y: { label: "velocity / lid speed" },
    series: lines.flatMap(({ name, computed, published }, colour) => [
      { label: name, colour, style: "line" as const, points: computed },
      { label: "Ghia et al.", colour, points: published },
    ]),
  };
}

export default defineStudy({
  title: "Ghia's lid-driven cavity",
  claim: "With inertia and a moving wall, the solver gives the published flow at Re = 100.",
  oracle: "Ghia, Ghia & Shin, J. Comput. Phys. 48, 387 (1982): both centre lines, themselves good to about 1.5 %.",
  formulas: [String.raw`\mathrm{Re} = \frac{UL}{\nu} = 100`],
  method:
    "64 × 64 cells and a lid speed of 0.1, run to steadiness, and interpolated linearly to the published points. The portable cases have 24 and 48 cells a side, and are extrapolated.",
  evidence: "oracle",
  equations: [2, 6, 12],
  seconds: 2,
  async run(lab) {
    const { problem, stop } = lab.example("cavity");
    const fields = await lab.simulate(problem, { ...stop, steps: 2e5 });
    const lines = PUBLISHED.map(({ name, along, published }) => ({
      name,
      published,
      computed: centreLine(SIDE, along, (through) => lineOf(fields, along, through)),
    }));
    for (const { name, computed, published } of lines) {
      lab.atMost(
        `${name}: worst difference over the lid speed`,
        largest(published.map(([at, u]) => interpolate(computed, at) - u)),
        0.02,
      );
    }
    lab.figure(centreLines("centre-lines", "Velocity across the two centre lines.", lines));
    lab.picture({
      caption: "Speed in the cavity",
      quantity: "|V|",
      frames: [{ label: "", slice: sliceOf(fields, speedOf) }],
    });
  },
  async portable(lab) {
    const sides = [24, 48];
    const solutions = await inTurn(sides, (side) =>
      lab.solve({
        grid: { cells: [side, side, 1] },
        fluid: { kinematicViscosity: (LID * side) / 100 },
        boundaries: { xMin: "wall", xMax: "wall", yMin: "wall", yMax: { velocity: [LID, 0, 0] } },
        stop: { steady: 1e-5 },
      }),
    );
    const lines = PUBLISHED.map(({ name, along, published }) => {
      const [coarse, fine] = solutions.map((solution, k) =>
        centreLine(sides[k], along, (through) => solution.line(along, through)),
      );
      // The lid's corners and the linear interpolation hold any scheme to second order.
      const limit = (at: number): number =>
        richardson([sides[0], interpolate(coarse, at)], [sides[1], interpolate(fine, at)], Math.min(2, lab.order));
      lab.atMost(
        `${name}, extrapolated: worst difference over the lid speed`,
        largest(published.map(([at, u]) => limit(at) - u)),
        0.02,
      );
      return { name, published, computed: fine };
    });
    lab.figure(centreLines("portable-lines", "The portable case on 48 cells a side.", lines));
  },
});
