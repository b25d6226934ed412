import type { LoadedCase } from "../../../workbench/case/case.js";
import { gridConvergence } from "../../gci.js";
import type { Lab } from "../../lab.js";
import { inTurn } from "../../numerics.js";
import { RING_PERIOD, ringedUptake } from "../../oracles/ringed-front.js";
import { defineStudy, type Picture } from "../../study.js";
import { frameOf } from "../../tracking.js";

const GRIDS = [24, 36, 54];
const [PRESSURE, VISCOSITY, SECONDS] = [0.9e6, 2, 1200];

function sample(lab: Lab, cells: number, timeStep?: number): LoadedCase {
  return lab.example("glue-cross-section", {
    grid: { cells: [cells, cells, 1], spacing: RING_PERIOD / cells, timeStep },
    fluid: { dynamicViscosity: VISCOSITY, density: 1300 },
    boundaries: { yMin: { pressure: PRESSURE }, yMax: "wall" },
    solute: undefined,
    stop: { time: SECONDS },
  });
}

async function soak(
  lab: Lab,
  loaded: LoadedCase,
): Promise<{ uptake: number; steps: number; frame: Picture["frames"][number] }> {
  const { summary, fields } = await lab.run(loaded);
  return {
    uptake: 1000 * (summary.penetration?.uptake ?? Number.NaN),
    steps: summary.steps,
    frame: frameOf(fields, `${loaded.problem.cells[0]} cells`),
  };
}

export default defineStudy({
  title: "Glue in ringed wood",
  claim:
    "The uptake of spruce with inclined rings converges under refinement, to that of another method, and does not depend on the long clock.",
  oracle:
    "Darcy's law with a sharp front, by two-point finite volumes on a grid that follows the rings. This is verification against theory, not validation by experiment.",
  method: "One period of rings at 45°, in SI, under 0.9 MPa for 20 min at 2 Pa s. The uptake is in mm.",
  equations: [24, 25, 26, 27, 28],
  inQuick: false,
  seconds: 60,
  async run(lab) {
    const exposure = (PRESSURE * SECONDS) / VISCOSITY;
    const coarse = await soak(lab, sample(lab, GRIDS[0]));
    lab.within("24 cells: uptake against coarse finite volumes", coarse.uptake, 1000 * ringedUptake(exposure, 64), {
      relative: 0.05,
    });
    await lab.from("default", async () => {
      const runs = [coarse, ...(await inTurn(GRIDS.slice(1), (cells) => soak(lab, sample(lab, cells))))];
      const oracle = [96, 192].map((columns) => 1000 * ringedUptake(exposure, columns));
      lab.within("the oracle on half its grid", oracle[0], oracle[1], { relative: 0.01 });
      lab.within("54 cells: uptake against finite volumes", runs[2].uptake, oracle[1], { relative: 0.02 });
      const halved = await soak(lab, sample(lab, GRIDS[1], sample(lab, GRIDS[1]).scales.time / 2));
      lab.within("36 cells: uptake with half the time step", halved.uptake, runs[1].uptake, { relative: 0.01 });
      const { status, order, extrapolated, gciFine } = gridConvergence(
        runs.map(({ uptake }, k) => ({ h: 1 / GRIDS[k], value: uptake })),
      );
      lab.table(
        "Uptake in mm",
        ["cells in a period", "steps", "uptake"],
        runs.map(({ steps, uptake }, k) => [GRIDS[k], steps, uptake]),
      );
      lab.table(
        "Its grid convergence. These grids are not yet asymptotic: trust the gap to the finite volumes, not the GCI",
        ["behaviour", "order", "Richardson value", "GCI", "finite volumes"],
        [[status, order, extrapolated, gciFine, oracle[1]]],
      );
      lab.picture({
        caption: "The glue, pressed in from below, on the three grids",
        frames: runs.map(({ frame }) => frame),
      });
    });
  },
});
