import type { Lab } from "../../lab.js";
import { inTurn } from "../../numerics.js";
import { RING_PERIOD, ringedUptake } from "../../oracles/ringed-front.js";
import { gridOf, known, type Ran, runSketch } from "../../si-cases.js";
import { defineStudy } from "../../study.js";
import { frameOf } from "../../tracking.js";

const GRIDS = [24, 36, 54];
const [PRESSURE, VISCOSITY] = [0.9e6, 2];
/** Seconds, and the share of a period that the glue stays within. */
const RUNS = [
  [150, 1 / 3],
  [1200, 2 / 3],
];

function soak(lab: Lab, cells: number, seconds: number, deep: number): Promise<Ran> {
  return runSketch(lab, {
    grid: gridOf(cells, Math.round(cells * deep), 1, RING_PERIOD / cells),
    fluid: { dynamicViscosity: VISCOSITY, density: 1300 },
    boundaries: { yMin: { pressure: PRESSURE }, yMax: "vent" },
    media: [{ wood: { ringAngle: 45 } }],
    liquid: [],
    stop: { time: seconds },
  });
}

export default defineStudy({
  title: "Glue in ringed wood",
  claim:
    "The uptake of spruce with inclined rings is that of another method, early and late, and closes in on it under refinement.",
  oracle:
    "Darcy's law with a sharp front, by two-point finite volumes on a grid that follows the rings. This is verification against theory, not validation by experiment.",
  method:
    "One period of rings at 45°, in SI, under 0.9 MPa at 2 Pa s, for 150 s and for 20 min, on three grids. The uptake is in mm.",
  evidence: "oracle",
  equations: [24, 25, 26, 27, 28],
  inQuick: false,
  seconds: 10,
  async run(lab) {
    const series = await inTurn(RUNS, async ([seconds, deep]) => {
      const [coarse, fine] = [64, 128].map((columns) => 1000 * ringedUptake((PRESSURE * seconds) / VISCOSITY, columns));
      lab.within(`${seconds} s: the oracle on half its grid`, coarse, fine, { relative: 0.002 });
      const runs = await inTurn(GRIDS, (cells) => soak(lab, cells, seconds, deep));
      const uptakes = runs.map(({ summary }) => 1000 * known(summary.penetration?.uptake));
      for (const [k, cells] of GRIDS.entries())
        lab.within(`${seconds} s, ${cells} cells: uptake`, uptakes[k], fine, { relative: 0.01 });
      const errors = uptakes.map((uptake) => Math.abs(uptake / fine - 1));
      lab.atMost(
        `${seconds} s: greatest ratio of a grid's error to the coarser one's`,
        Math.max(errors[1] / errors[0], errors[2] / errors[1]),
        1,
      );
      lab.picture({
        caption: `The glue, pressed in from below for ${seconds} s`,
        frames: runs.map(({ fields }, k) => frameOf(fields, `${GRIDS[k]} cells`)),
      });
      return { label: `${seconds} s`, style: "joined" as const, points: errors.map((error, k) => [GRIDS[k], error]) };
    });
    lab.figure({
      name: "convergence",
      caption:
        "The gap to the finite volumes. About 0.3 % is the lattice's compression, which does not fall with the grid.",
      x: { label: "cells in a period", log: true },
      y: { label: "relative error of the uptake", log: true },
      series,
    });
  },
});
