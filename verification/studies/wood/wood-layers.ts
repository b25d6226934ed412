import { interpretCase } from "../../../workbench/case/case.js";
import type { Case } from "../../../workbench/case/schema.js";
import type { Lab } from "../../lab.js";
import { curve } from "../../numerics.js";
import { integral } from "../../oracles/quadrature.js";
import { spruce } from "../../oracles/ringed-front.js";
import { lineOf } from "../../probes.js";
import { defineStudy } from "../../study.js";

const [RING, OFFSET] = [2.9e-3, 0.37e-3];
const ringMean = (f: (r: number) => number): number => integral(f, 0, RING * (1 - 1e-12), 4000) / RING;

/** One ring across x, with the grain along z. */
async function upscale(
  lab: Lab,
  cells: number,
  axis: "x" | "y" | "z",
): Promise<{ porosity: number; permeability: number; profile: number[][] }> {
  const source: Case = {
    version: 1,
    units: "SI",
    grid: { cells: [cells, 1, 1], spacing: RING / cells },
    fluid: { dynamicViscosity: 1, density: 1000 },
    acceleration: [Number(axis === "x"), Number(axis === "y"), Number(axis === "z")],
    media: [{ wood: { radial: [1, 0, 0], offset: OFFSET } }],
    stop: { steady: 1e-6 },
  };
  const { summary, fields } = await lab.run(interpretCase(source, "one ring"));
  const profile = lineOf(fields, 0).map(({ porosity }, k) => [(1e3 * RING * (k + 0.5)) / cells, porosity]);
  return { profile, porosity: summary.porosity, permeability: summary.permeability?.[axis] ?? Number.NaN };
}

export default defineStudy({
  title: "The permeability of a ring of spruce",
  claim:
    "Cells average the ring's profile so that even five of them give its porosity, and its permeability across the rings, exactly.",
  oracle: "Quadrature of the paper's laws: the harmonic mean across the rings, and the arithmetic mean along them.",
  formulas: [String.raw`K_R = \left\langle K_r^{-1}\right\rangle^{-1}`, String.raw`K_T = \langle K_t\rangle`],
  method: "Saturated flow through one periodic ring, in SI, driven across it, along it and along the grain.",
  evidence: "oracle",
  equations: [24, 25, 26, 27, 28],
  seconds: 2,
  async run(lab) {
    const across = await upscale(lab, 5, "x");
    lab.within(
      "5 cells: mean porosity",
      across.porosity,
      ringMean((r) => spruce(r).porosity),
      { relative: 1e-5 },
    );
    lab.within(
      "5 cells: radial permeability in 1e-15 m²",
      1e15 * across.permeability,
      1e15 / ringMean((r) => 1 / spruce(r).radial),
      { relative: 1e-5 },
    );
    const tangential = 1e15 * ringMean((r) => spruce(r).tangential);
    const along = await upscale(lab, 30, "y");
    lab.within("30 cells: tangential permeability in 1e-15 m²", 1e15 * along.permeability, tangential, {
      relative: 0.01,
    });
    lab.within(
      "30 cells: longitudinal permeability in 1e-15 m²",
      1e15 * (await upscale(lab, 30, "z")).permeability,
      (tangential * 51470) / 0.82,
      { relative: 0.01 },
    );
    lab.figure({
      name: "ring",
      caption: "The porosity of the cells across one ring, over the paper's law.",
      x: { label: "distance across the ring in mm" },
      y: { label: "porosity" },
      series: [
        { label: "5 cells", points: across.profile },
        { label: "30 cells", points: along.profile },
        {
          label: "the law",
          style: "line",
          colour: 6,
          points: curve(0, 1e3 * RING, (mm) => spruce(mm / 1e3 + OFFSET).porosity),
        },
      ],
    });
  },
});
