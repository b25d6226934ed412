import type { Lab } from "../../lab.js";
import { interpolate, largest, type Point, total } from "../../numerics.js";
import { DAM_BREAK_FRONT } from "../../oracles/published.js";
import { lineOf } from "../../probes.js";
import { defineStudy, type Picture, type Series } from "../../study.js";
import { frameOf, MASS_TOLERANCE, track } from "../../tracking.js";

/** The time that the experiment's gate took to open, as it is commonly allowed for. */
const SHIFT = 0.175;

async function collapse(
  lab: Lab,
  width: number,
): Promise<{ series: Series; frames: Picture["frames"]; row: number[] }> {
  const gravity = 1.6e-3 / width;
  const { problem } = lab.example("dam-break", {
    grid: { cells: [5 * width, 2.25 * width, 1] },
    acceleration: [0, -gravity, 0],
    liquid: [{ box: { min: [0, 0, 0], max: [width, 2 * width, 1] } }],
  });
  const frames: Picture["frames"][number][] = [];
  const { samples, worstDrift } = await track(lab, problem, 60 * width, width, (fields): Point => {
    const time = fields.step * Math.sqrt((2 * gravity) / width);
    if (fields.step % (20 * width) === 0) frames.push(frameOf(fields, `T = ${time.toFixed(2)}`));
    return [time, total(lineOf(fields, 0).map(({ fill }) => fill)) / width];
  });
  const [shifted, unshifted] = [SHIFT, 0].map((shift) =>
    largest(DAM_BREAK_FRONT.map(([time, front]) => interpolate(samples, time - shift) / front - 1)),
  );
  lab.atMost(`a = ${width}: worst error of the front, shifted`, shifted, 0.1);
  lab.invariant.atMost(`a = ${width}: mass drift`, worstDrift, MASS_TOLERANCE);
  return {
    series: { label: `a = ${width} cells`, style: "line", points: samples },
    frames,
    row: [width, shifted, unshifted],
  };
}

export default defineStudy({
  title: "Martin and Moyce's dam break",
  claim:
    "The front of a collapsing column follows the experiment to 10 %, once that is moved earlier by the usual delay.",
  oracle:
    "Martin & Moyce, Phil. Trans. R. Soc. A 244, 312 (1952), for a column twice as high as its width a. Simulations commonly lead it by 0.175 in T, which is allowed for. Without that shift the error grows as the grid is refined: see the table.",
  formulas: [String.raw`T = t\,\sqrt{2g/a}`, "Z = x/a"],
  method:
    "Three grids, with ν = 0.01 and frictionless walls, since the experiment's Reynolds number is far above the lattice's. The front is the wetted length of the floor.",
  evidence: "experiment",
  equations: [19, 20, 21, 22],
  seconds: 5,
  async run(lab) {
    const runs = [await collapse(lab, 16), await collapse(lab, 32), await collapse(lab, 64)];
    lab.table(
      "Worst relative error of the front",
      ["cells in a", "shifted by 0.175", "unshifted"],
      runs.map(({ row }) => row),
    );
    lab.picture({ caption: "The finest grid", frames: runs[2].frames });
    lab.figure({
      name: "front",
      caption: "The front, against the experiment as published and moved earlier by 0.175.",
      x: { label: "T = t √(2g/a)" },
      y: { label: "Z = x / a" },
      series: [
        ...runs.map(({ series }) => series),
        { label: "experiment, shifted", points: DAM_BREAK_FRONT.map(([time, front]) => [time - SHIFT, front]) },
        { label: "experiment", points: DAM_BREAK_FRONT },
      ],
    });
  },
});
