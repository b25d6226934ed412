import type { Model, Problem } from "../../../solver/problem.js";
import type { Lab } from "../../lab.js";
import { inTurn, type Point } from "../../numerics.js";
import { roundness } from "../../shapes.js";
import { defineStudy, type Picture, type Series } from "../../study.js";
import { frameOf, MASS_TOLERANCE, track } from "../../tracking.js";

const OFF_CENTRE = [0.3, 0.15];

interface Relaxation {
  readonly final: number;
  readonly series: Series;
  readonly frames: Picture["frames"];
}

async function relax(lab: Lab, name: string, problem: Problem, steps: number, bound: number): Promise<Relaxation> {
  const frames: Picture["frames"][number][] = [];
  const { samples, worstDrift } = await track(lab, problem, steps, steps / 50, (fields): Point => {
    if (fields.step % steps === 0) frames.push(frameOf(fields));
    return [fields.step, roundness(fields)];
  });
  const [, final] = samples[samples.length - 1];
  lab.atMost(`${name}: roundness`, final, bound);
  lab.invariant.atMost(`${name}: mass drift`, worstDrift, MASS_TOLERANCE);
  return { final, frames, series: { label: name, style: "line", points: samples } };
}

/** With `scale` the square is refined at the same lattice viscosity and Ohnesorge number. */
function square(lab: Lab, model: Model, [dx, dy]: readonly number[], scale = 1): Problem {
  const [side, corner, viscosity] = [scale === 1 ? 100 : 40 * scale, scale === 1 ? 40 : 10 * scale, 0.2 / 3];
  return lab.example("square-to-circle", {
    model,
    grid: { cells: [side, side, 1] },
    fluid:
      model === "paper"
        ? { kinematicViscosity: viscosity, tensionParameter: 0.001 }
        : { kinematicViscosity: viscosity, surfaceTension: 1.556e-3 / scale },
    liquid: [
      { box: { min: [corner + dx, corner + dy, 0], max: [corner + 20 * scale + dx, corner + 20 * scale + dy, 1] } },
    ],
  }).problem;
}

export default defineStudy({
  title: "The paper's square to circle",
  claim: "Surface tension draws a square into a circle and a cube into a sphere, and loses no mass.",
  oracle:
    "A circle has one radius. Roundness is that of the half-full contour; on the grid an exact circle scores about 0.17/R.",
  formulas: [String.raw`\text{roundness} = \frac{r_{\max} - r_{\min}}{r_{\mathrm{mean}}}`],
  method:
    "20 × 20 cells in 100 × 100, τ = 0.7, A = 0.001 or γ = 1.556e-3, 10,000 steps; centred, and moved by (0.3, 0.15), since symmetry hides errors. Then other sizes, and a cube of side 20 for the same 10,000 steps.",
  evidence: "regression",
  equations: [3, 5, 20],
  seconds: 30,
  async run(lab) {
    const runs = [
      await relax(lab, "physical, centred", square(lab, "physical", [0, 0]), 10000, 0.025),
      await relax(lab, "paper, centred", square(lab, "paper", [0, 0]), 10000, 0.06),
    ];
    lab.picture({ caption: "The paper's figure, in its own model", frames: runs[1].frames });
    await lab.from("default", async () => {
      runs.push(await relax(lab, "physical, off-centre", square(lab, "physical", OFF_CENTRE), 10000, 0.05));
      runs.push(await relax(lab, "paper, off-centre", square(lab, "paper", OFF_CENTRE), 10000, 0.06));
      const [coarse, fine] = await inTurn([0.7, 1.6], (scale) =>
        relax(
          lab,
          `physical, side ${20 * scale}`,
          square(lab, "physical", OFF_CENTRE, scale),
          (10000 * Math.round(scale * scale * 2)) / 2,
          0.05,
        ),
      );
      lab.oracle.atMost("refinement: roundness at side 32 over that at 14", fine.final / coarse.final, 0.75);
      const cube = await relax(lab, "cube of side 20, off-centre", lab.example("cube-to-sphere").problem, 10000, 0.05);
      lab.picture({
        caption: "The cube and its sphere, which spurious currents move by about three cells",
        frames: cube.frames,
      });
      lab.figure({
        name: "roundness",
        caption: "Roundness over time.",
        x: { label: "step" },
        y: { label: "roundness", log: true },
        series: runs.map(({ series }) => series),
      });
    });
  },
});
