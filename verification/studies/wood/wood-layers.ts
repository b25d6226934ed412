import { interpretCase } from "../../../workbench/case/case.js";
import type { Case } from "../../../workbench/case/schema.js";
import type { Lab } from "../../lab.js";
import { integral } from "../../oracles/quadrature.js";
import { spruce } from "../../oracles/ringed-front.js";
import { defineStudy } from "../../study.js";

const RING = 2.9e-3;
const ringMean = (f: (r: number) => number): number => integral(f, 0, RING * (1 - 1e-12), 4000) / RING;

/** One ring across x, with the grain along z. */
async function upscale(
  lab: Lab,
  cells: number,
  axis: "x" | "y" | "z",
): Promise<{ porosity: number; permeability: number }> {
  const source: Case = {
    version: 1,
    units: "SI",
    grid: { cells: [cells, 1, 1], spacing: RING / cells },
    fluid: { dynamicViscosity: 1, density: 1000 },
    acceleration: [Number(axis === "x"), Number(axis === "y"), Number(axis === "z")],
    media: [{ wood: { radial: [1, 0, 0], offset: "0.37 mm" } }],
    stop: { steady: 1e-6 },
  };
  const { summary } = await lab.run(interpretCase(source, "one ring"));
  return { porosity: summary.porosity, permeability: summary.permeability?.[axis] ?? Number.NaN };
}

export default defineStudy({
  title: "The permeability of a ring of spruce",
  claim:
    "Cells average the ring's profile so that even five of them give its porosity, and its permeability across the rings, exactly.",
  oracle: "Quadrature of the paper's laws: the harmonic mean across the rings, and the arithmetic mean along them.",
  method: "Saturated flow through one periodic ring, in SI, driven across it, along it and along the grain.",
  equations: [24, 25, 26, 27, 28],
  seconds: 2,
  async run(lab) {
    const across = await upscale(lab, 5, "x");
    lab.within(
      "5 cells: mean porosity",
      across.porosity,
      ringMean((r) => spruce(r).porosity),
      { relative: 1e-4 },
    );
    lab.within(
      "5 cells: radial permeability in 1e-15 m²",
      1e15 * across.permeability,
      1e15 / ringMean((r) => 1 / spruce(r).radial),
      { relative: 1e-3 },
    );
    const tangential = 1e15 * ringMean((r) => spruce(r).tangential);
    lab.within(
      "30 cells: tangential permeability in 1e-15 m²",
      1e15 * (await upscale(lab, 30, "y")).permeability,
      tangential,
      { relative: 0.03 },
    );
    lab.within(
      "30 cells: longitudinal permeability in 1e-15 m²",
      1e15 * (await upscale(lab, 30, "z")).permeability,
      (tangential * 51470) / 0.82,
      { relative: 0.03 },
    );
  },
});
