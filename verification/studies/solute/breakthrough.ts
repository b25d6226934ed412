import { seriesTables } from "../../../workbench/run/series.js";
import { curve, largest, type Point } from "../../numerics.js";
import { integral } from "../../oracles/quadrature.js";
import { gridOf, known, runSketch, WATER } from "../../si-cases.js";
import { defineStudy } from "../../study.js";

const [LENGTH, CELLS, POROSITY, FLUX, DIFFUSIVITY, PERMEABILITY] = [0.1, 100, 0.4, 1e-5, 5e-8, 1e-12];
const [SPEED, CELL] = [FLUX / POROSITY, LENGTH / CELLS];

const erfc = (x: number): number => (2 / Math.sqrt(Math.PI)) * integral((s) => Math.exp(-s * s), x, Math.abs(x) + 6);

/** In a column without end behind an inlet that sets the flux: what lies in the pores, and what passes (Kreft & Zuber 1978). */
function tracer(x: number, time: number): { resident: number; passing: number } {
  const spread = 2 * Math.sqrt(DIFFUSIVITY * time);
  const [ahead, behind, peclet] = [(x - SPEED * time) / spread, (x + SPEED * time) / spread, (SPEED * x) / DIFFUSIVITY];
  const [front, image] = [erfc(ahead) / 2, (Math.exp(peclet) * erfc(behind)) / 2];
  const age = (SPEED * SPEED * time) / DIFFUSIVITY;
  return {
    resident: front + Math.sqrt(age / Math.PI) * Math.exp(-ahead * ahead) - (1 + peclet + age) * image,
    passing: front + image,
  };
}

export default defineStudy({
  title: "A tracer's breakthrough",
  claim: "The probes and the faces report a column's pressure drop and its breakthrough curve, against time and in SI.",
  oracle:
    "The advection–diffusion equation's closed forms for the resident and the flux concentration (Kreft & Zuber, Chem. Eng. Sci. 33, 1471), and Darcy's law.",
  formulas: [
    String.raw`C = \tfrac12\operatorname{erfc}\frac{x-vt}{2\sqrt{Dt}} + \tfrac12 e^{vx/D}\operatorname{erfc}\frac{x+vt}{2\sqrt{Dt}}`,
  ],
  method:
    "Water at a set flow rate through 100 cells of 1 D, along z, at a Péclet number of 50. The closed forms have no outlet, which changes the curve there by about 0.004.",
  evidence: "oracle",
  equations: [18],
  seconds: 1,
  async run(lab) {
    const {
      loaded,
      series = [],
      summary,
    } = await runSketch(lab, {
      grid: gridOf(1, 1, CELLS, CELL),
      fluid: WATER,
      media: [{ porosity: POROSITY, permeability: PERMEABILITY }],
      boundaries: { zMin: { flowRate: FLUX * CELL * CELL, concentration: 1 }, zMax: { pressure: "1 atm" } },
      solute: { diffusivity: DIFFUSIVITY },
      probes: [{ name: "port", at: [0, 0, 0.0403] }],
      stop: { time: (2 * LENGTH) / SPEED },
    });
    const tables = seriesTables(loaded, series);
    const column = (heading: string): Point[] =>
      tables.flatMap(({ headings, rows }) =>
        headings.includes(heading) ? rows.slice(1).map((row): Point => [row[0], row[headings.indexOf(heading)]]) : [],
      );
    const [port, outlet] = [column("port.concentration"), column("zMax.concentration")];
    lab.atMost(
      "a probe: worst error of the concentration",
      largest(port.map(([t, c]) => c - tracer(0.0403, t).resident)),
      0.005,
    );
    lab.atMost(
      "the outlet: worst error of the concentration",
      largest(outlet.map(([t, c]) => c - tracer(LENGTH, t).passing)),
      0.01,
    );
    const gradient = (1e-3 * FLUX) / PERMEABILITY;
    lab.within(
      "the inlet: pressure above the outlet's",
      known(summary.faces?.zMin.pressure) - 101_325,
      gradient * LENGTH,
      { relative: 0.01 },
    );
    lab.within(
      "a probe: pressure above the outlet's",
      known(column("port.pressure").at(-1)?.[1]) - 101_325,
      gradient * (LENGTH - 0.0403),
      { relative: 0.01 },
    );
    lab.within("the outlet: flow rate", -known(summary.faces?.zMax.flowRate), FLUX * CELL * CELL, { relative: 1e-3 });
    const end = summary.time;
    lab.figure({
      name: "curves",
      caption: "The concentration at a port and at the outlet.",
      x: { label: "time (s)" },
      y: { label: "concentration" },
      series: [
        { label: "port", points: port.filter((_, k) => k % 8 === 0) },
        { label: "outlet", points: outlet.filter((_, k) => k % 8 === 0) },
        { label: "closed forms", style: "line", colour: 2, points: curve(1, end, (t) => tracer(0.0403, t).resident) },
        { label: "", style: "line", colour: 2, points: curve(1, end, (t) => tracer(LENGTH, t).passing) },
      ],
    });
  },
});
