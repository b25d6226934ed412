import { interpretCase } from "../../../workbench/case/case.js";
import type { Case } from "../../../workbench/case/schema.js";
import type { Lab } from "../../lab.js";
import { defineStudy } from "../../study.js";

const [VISCOSITY, DENSITY, CELL] = [0.8, 1200, 1e-4];
const SI = { version: 1, units: "SI" } as const;

/** With V(y) = A sinh(ry) in the bed and a straight profile above it, the stress and the speed meet at its top. */
async function shearOverBed(lab: Lab, ratio: number): Promise<void> {
  const [bed, gap, speed, porosity, permeability] = [20 * CELL, 8 * CELL, 1e-3, 0.6, 12 * CELL ** 2];
  const source: Case = {
    ...SI,
    grid: { cells: [1, 1, 28], spacing: CELL },
    fluid: { dynamicViscosity: VISCOSITY, density: DENSITY, effectiveViscosity: (ratio * VISCOSITY) / DENSITY },
    boundaries: { zMin: "wall", zMax: { velocity: [0, speed, 0] } },
    media: [{ porosity, permeability, region: { box: { min: [0, 0, 0], max: [CELL, CELL, bed] } } }],
    stop: { steady: 1e-6, steps: 100_000 },
  };
  const rate = Math.sqrt(porosity / (ratio * permeability));
  const slope = (ratio / porosity) * rate * Math.cosh(rate * bed);
  const amplitude = speed / (Math.sinh(rate * bed) + slope * gap);
  const flux = amplitude * ((Math.cosh(rate * bed) - 1) / rate + gap * Math.sinh(rate * bed) + (slope * gap ** 2) / 2);
  const { summary } = await lab.run(interpretCase(source, "shear over a bed"));
  const name = `a lid over a bed, effective viscosity ${ratio} times the fluid's: mean speed in mm/s`;
  lab.within(name, 1e3 * Number(summary.meanVelocity[1]), (1e3 * flux) / (bed + gap), { relative: 0.005 });
}

/** At the gel time the viscosity is 2ν_g whatever a is, and until then ∫dt/ν = [t − ln(2/(1 + a))/α]/ν_g. */
async function gelling(lab: Lab, given?: number): Promise<void> {
  const [gelTime, pressure, porosity, permeability] = [300, 2e5, 0.5, 1e-14];
  const column: Case = {
    ...SI,
    grid: { cells: [24, 1, 1], spacing: CELL },
    fluid: { dynamicViscosity: VISCOSITY, density: DENSITY, hardening: { a: given, gelTime: "5 min" } },
    boundaries: { xMin: { pressure: 0 }, xMax: { pressure } },
    media: [{ porosity, permeability }],
    stop: { time: gelTime, steps: 100_000 },
  };
  const a = given ?? 2.05e-9;
  const [flow, front] = [
    column,
    { ...column, boundaries: { xMin: "vent", xMax: { pressure } }, liquid: [] } satisfies Case,
  ];
  const speed = -Number((await lab.run(interpretCase(flow, "gelling flow"))).summary.meanVelocity[0]);
  const fresh = (permeability * pressure) / (VISCOSITY * 24 * CELL);
  lab.within(`a = ${a}: speed at the gel time, over that of ν_g`, speed / fresh, 0.5, { relative: 0.02 });
  const exposure = (gelTime * (1 + Math.log(2 / (1 + a)) / Math.log(a))) / VISCOSITY;
  const depth = Number((await lab.run(interpretCase(front, "gelling front"))).summary.penetration?.meanDepth);
  const exact = Math.sqrt((2 * permeability * pressure * exposure) / porosity);
  lab.within(`a = ${a}: depth at the gel time in mm`, 1e3 * depth, 1e3 * exact, { relative: 0.01 });
}

export default defineStudy({
  title: "The effective viscosity and the gel time",
  claim: "The effective viscosity acts within media alone, and at the gel time the viscosity has doubled.",
  oracle: "Couette flow over a Brinkman layer; Darcy's law and the front's integral law, in closed form.",
  formulas: [String.raw`\int_0^{t_g} \frac{dt}{1 + a e^{\alpha t}} = t_g\left(1 + \frac{\ln[2/(1 + a)]}{\ln a}\right)`],
  method: "Columns of a few dozen cells in SI, with three effective viscosities and two values of a.",
  seconds: 2,
  async run(lab) {
    for (const ratio of [0.4, 1, 3]) await shearOverBed(lab, ratio);
    for (const a of [0.2, undefined]) await gelling(lab, a);
  },
});
