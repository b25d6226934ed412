import { AXES, AXIS_NAMES } from "../../../solver/lattice.js";
import { type Assessment, assess } from "../../../workbench/case/assessment.js";
import { interpretCase } from "../../../workbench/case/case.js";
import type { Case } from "../../../workbench/case/schema.js";
import { Column } from "../../columns.js";
import type { Lab } from "../../lab.js";
import { defineStudy } from "../../study.js";

const [NU, G, P, U] = [0.07, 3e-6, 4e-4, 2e-4];
const [LOOSE, TIGHT] = [
  { porosity: 0.6, permeability: 0.08 },
  { porosity: 0.3, permeability: 0.02 },
];
/** The greatest speed in a square duct, over Ga²/ν. */
const DUCT_PEAK = 0.07367;
/** The square-root law. */
const timeToReach = (depth: number, pressure: number, { porosity, permeability } = TIGHT): number =>
  (porosity * NU * depth ** 2) / (2 * permeability * pressure);

const figuresOf = ({ lattice, fluidCells, expectedSteps }: Assessment) => ({
  speed: lattice.speed,
  density: lattice.densityDifference,
  width: lattice.channelWidth,
  "least τ": lattice.tau[0],
  "greatest τ": lattice.tau[1],
  "least drag": lattice.drag[0],
  "greatest drag": lattice.drag[1],
  "least porosity": lattice.porosity[0],
  "medium in control": Number(lattice.isMediumInControl),
  cells: fluidCells,
  steps: expectedSteps.steps,
});
type Known = [Partial<Case>, Partial<ReturnType<typeof figuresOf>>, tolerance?: number];

function saturated(c: Column): Record<string, Known> {
  const pushed = { acceleration: c.vector(-G), grid: c.cells(3, 14, 2) };
  const layers = { grid: c.cells(12, 2, 3), media: [LOOSE, { ...TIGHT, region: c.part(0, 5) }] };
  const resistance = NU * (5 / TIGHT.permeability + 7 / LOOSE.permeability);
  const slit = (width: number): number => (G * width ** 2) / (8 * NU);
  return {
    slit: [
      { ...pushed, boundaries: c.sides("wall") },
      { speed: slit(14), width: 14, density: 0, "least τ": 3 * NU + 0.5, "greatest drag": 0, "medium in control": 0 },
    ],
    "half a slit": [{ ...pushed, grid: c.cells(40, 14), boundaries: c.sides("symmetry", "wall") }, { speed: slit(28) }],
    "slit beside a solid": [
      { ...pushed, boundaries: c.sides("wall"), solids: [{ region: c.part(-1, 9, 4) }] },
      { speed: slit(10), cells: 60 },
    ],
    "square duct": [
      { ...pushed, grid: c.cells(2, 9, 9), boundaries: { ...c.sides("wall"), ...c.ends("wall", "wall", c.third) } },
      { speed: (DUCT_PEAK * G * 81) / NU, width: 9 },
      0.01,
    ],
    "moving wall": [
      { grid: pushed.grid, boundaries: c.sides("wall", { velocity: c.vector(3 * U, 0, 4 * U) }) },
      { speed: 5 * U },
    ],
    "layers in series": [
      { ...layers, boundaries: c.ends({ pressure: -P }, { pressure: 2 * P }) },
      {
        ...{ speed: (3 * P) / resistance, density: 9 * P, "least porosity": 0.3, "medium in control": 1 },
        ...{ "least drag": NU / LOOSE.permeability, "greatest drag": NU / TIGHT.permeability },
        ...{ "least τ": (3 * NU) / LOOSE.porosity + 0.5, "greatest τ": (3 * NU) / TIGHT.porosity + 0.5 },
      },
    ],
    "a set inflow": [
      { ...layers, boundaries: c.ends({ pressure: 0 }, { flowRate: 6 * U }) },
      { speed: U, density: 3 * U * resistance },
    ],
    "an anisotropic medium": [
      { ...pushed, grid: c.cells(4, 4), media: [{ porosity: 0.5, permeability: c.vector(0.1, 0.4, 9) }] },
      { speed: (0.1 * G) / NU, "least drag": NU / 0.4, "greatest drag": NU / 0.1 },
    ],
    "a bed beside open fluid": [
      { ...pushed, boundaries: c.sides("wall"), media: [{ ...TIGHT, region: c.part(-1, 9, 4) }] },
      { speed: slit(10), "medium in control": 0, "least τ": 3 * NU + 0.5 },
      0.01,
    ],
    "a closed tank": [
      { ...pushed, boundaries: c.ends("wall") },
      { density: 3 * G * 3, speed: 0 },
    ],
  };
}

function fronts(c: Column): Record<string, Known> {
  const dry = { grid: c.cells(20, 2, 3), media: [TIGHT], liquid: [], stop: { filled: 0.6 } };
  const fromAbove = c.ends("vent", { pressure: P });
  const glueLine = { axis: AXIS_NAMES[c.axis], at: 10, pressure: P, spread: 2 * 7 * TIGHT.porosity };
  const steps = (changes: Partial<Case>, exact: number): Known => [{ ...dry, ...changes }, { steps: exact }, 1e-3];
  return {
    "a pressed front": steps({ boundaries: fromAbove }, timeToReach(12, P)),
    "a front with suction": steps(
      { boundaries: c.ends({ pressure: P }, "vent"), media: [{ ...TIGHT, suction: 2 * P }] },
      timeToReach(12, 3 * P),
    ),
    "a front with a start": steps(
      { boundaries: fromAbove, liquid: [c.part(15, 20)] },
      timeToReach(12, P) - timeToReach(5, P),
    ),
    "a front at a set flow": steps({ boundaries: c.ends({ flowRate: 6 * U }, "vent") }, (12 * TIGHT.porosity) / U),
    "a layer of glue": steps(
      { boundaries: c.ends("vent", { pressure: P, layer: 9 * TIGHT.porosity }), stop: undefined },
      timeToReach(9, P),
    ),
    "a front through two media": steps(
      { boundaries: fromAbove, media: [TIGHT, { ...TIGHT, permeability: 1, region: c.part(0, 12) }] },
      timeToReach(8, P) + (TIGHT.porosity * NU * 4 * (8 / TIGHT.permeability + 2)) / P,
    ),
    "a glue line": steps({ boundaries: c.ends("vent"), glueLine, stop: undefined }, timeToReach(7, P)),
  };
}

function gate(lab: Lab, name: string, [changes, exact, tolerance = 1e-9]: Known): void {
  const base = { version: 1, units: "lattice", fluid: { kinematicViscosity: NU }, stop: { steps: 9 } };
  const found = figuresOf(assess(interpretCase({ ...base, ...changes } as Case, name)));
  for (const [figure, value] of Object.entries(exact))
    lab.within(`${name}: ${figure}`, found[figure as keyof typeof found], value, { absolute: tolerance * value });
}

export default defineStudy({
  title: "What check foresees",
  claim:
    "The speeds, densities and times from which the clock and the warnings are made are right where they are known.",
  oracle:
    "Poiseuille's slit and Boussinesq's duct, Darcy's law for layers, hydrostatics, and the square-root law of a front.",
  method: "Cases are assessed and not run. Each lies along another axis than the one before.",
  evidence: "oracle",
  seconds: 0.3,
  run(lab) {
    const all = AXES.map((axis) => Object.entries({ ...saturated(new Column(axis)), ...fronts(new Column(axis)) }));
    for (const k of all[0].keys()) gate(lab, ...all[k % 3][k]);
  },
});
