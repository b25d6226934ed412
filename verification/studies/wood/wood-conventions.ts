import { type interpretCase, loadCase } from "../../../workbench/case/case.js";
import type { Case, CaseWood } from "../../../workbench/case/schema.js";
import type { Lab } from "../../lab.js";
import { errorNorms } from "../../numerics.js";
import { integral } from "../../oracles/quadrature.js";
import { cellsOf } from "../../probes.js";
import { saveScene, type Three } from "../../scenes/scene.js";
import { inScratch } from "../../scenes/trials.js";
import { defineStudy } from "../../study.js";

const CELL = 0.25e-3;
const FLUID = { dynamicViscosity: 2, density: 1000 };
const [RADIAL, LONGITUDINAL, TANGENTIAL] = [3e-13, 7e-13, 1e-13];
/** The law's factor at 600 kg/m³, where the porosity is 0.6. */
const OPENNESS = 2.5 ** 2 * 0.6 ** (11 / 3);
const FILES = {
  "even.csv": "density\n600\n",
  "core.csv": "mm,other,core\n0,0.9,0.3\n1,0.9,0.45\n2,0.9,0.6\n3,0.9,0.9\n4,0.9,0.75\n",
};
const EVEN = {
  permeability: [RADIAL, LONGITUDINAL, TANGENTIAL] as Three,
  densityProfile: { file: "even.csv", spacing: 1 },
};

function board(cells: Three, wood: CaseWood, more: Partial<Case>): Promise<ReturnType<typeof interpretCase>> {
  const source: Case = {
    version: 1,
    units: "SI",
    grid: { cells, spacing: CELL },
    fluid: FLUID,
    media: [{ wood }],
    ...more,
  };
  return inScratch((folder) => loadCase(saveScene({ source, images: {}, files: FILES }, folder)));
}

const [COS, SIN] = [Math.sqrt(3) / 2, 0.5];
/** A way to lay the wood, and the directions that this means: radial, longitudinal and tangential. */
const LAYS: [string, CaseWood, Three[]][] = [
  [
    "nothing given",
    {},
    [
      [0, 1, 0],
      [0, 0, 1],
      [1, 0, 0],
    ],
  ],
  [
    "rings at 30°",
    { ringAngle: 30 },
    [
      [-SIN, COS, 0],
      [0, 0, 1],
      [COS, SIN, 0],
    ],
  ],
  [
    "rings at 30°, grain along y",
    { ringAngle: "30 deg", grain: [0, 2, 0] },
    [
      [SIN, 0, COS],
      [0, 1, 0],
      [COS, 0, -SIN],
    ],
  ],
  [
    "rings at 30°, grain along x",
    { ringAngle: 30, grain: [1, 0, 0] },
    [
      [0, -SIN, COS],
      [1, 0, 0],
      [0, COS, SIN],
    ],
  ],
  [
    "a normal that leans on the grain",
    { radial: [0, 0, 1], grain: [0, 3, 4] },
    [
      [0, -0.8, 0.6],
      [0, 0.6, 0.8],
      [1, 0, 0],
    ],
  ],
  // So far away that the rings are flat across the grid.
  [
    "a pith far off",
    { pith: [-3000, 4000, 50] },
    [
      [0.6, -0.8, 0],
      [0, 0, 1],
      [0.8, 0.6, 0],
    ],
  ],
];

async function directions(lab: Lab): Promise<void> {
  const gravity: Three = [2, -3, 5];
  for (const [name, wood, axes] of LAYS) {
    const { summary } = await lab.run(
      await board([2, 2, 2], { ...EVEN, ...wood }, { acceleration: gravity, stop: { steady: 1e-8 } }),
    );
    const parts = axes.map(
      (axis, k) => EVEN.permeability[k] * axis.reduce((all, part, a) => all + part * gravity[a], 0),
    );
    const exact = gravity.map(
      (_, a) =>
        ((OPENNESS * FLUID.density) / FLUID.dynamicViscosity) *
        axes.reduce((all, axis, k) => all + axis[a] * parts[k], 0),
    );
    lab.atMost(
      `${name}: error of the seepage under gravity`,
      errorNorms(summary.meanVelocity.map(Number), exact).max,
      1e-5,
    );
  }
}

/** In mm and kg/m³. */
const ringLaw =
  (width: number, least: number) =>
  (r: number): number => {
    const x = r - width * Math.floor(r / width);
    return least * (1 + (48 / width) * x ** 0.8 * Math.exp((-9.6 * x) / width));
  };
const core = (r: number): number => [300, 450, 600, 900, 750][((Math.floor(r / 0.4) % 5) + 5) % 5];
const PROFILE = { file: "core.csv", column: "core", spacing: "0.4 mm", unit: "g/cm^3" };

/** A wood, its density along the radius, and how far along the radius a point lies. All lengths are in mm. */
const RINGS: [string, CaseWood, (r: number) => number, (x: number, y: number) => number][] = [
  ["spruce", {}, ringLaw(2.9, 310), (_, y) => y],
  [
    "rings at 30°, with an offset",
    { ringAngle: 30, offset: "0.7 mm" },
    ringLaw(2.9, 310),
    (x, y) => COS * y - SIN * x + 0.7,
  ],
  [
    "lighter and wider rings, from the face xMax",
    { radial: [-1, 0, 0], origin: "xMax", ringWidth: "4 mm", leastDensity: 280, wallDensity: 1400 },
    ringLaw(4, 280),
    (x) => 3.5 - x,
  ],
  [
    "rings round a pith",
    { pith: ["-1 mm", "2 mm", "9 mm"], offset: "1 mm" },
    ringLaw(2.9, 310),
    (x, y) => Math.hypot(x + 1, y - 2) + 1,
  ],
  [
    "a measured profile",
    { densityProfile: PROFILE, radial: [1, -1, 0], offset: "0.1 mm" },
    core,
    (x, y) => (x - y) / Math.SQRT2 + 0.1,
  ],
];

async function rings(lab: Lab): Promise<void> {
  const width = 1000 * CELL;
  for (const [name, wood, density, radius] of RINGS) {
    const { fields } = await lab.run(await board([14, 12, 1], wood, { stop: { steps: 0 }, acceleration: [1, 0, 0] }));
    const errors = cellsOf(fields).map(({ centre: [x, y], porosity }) => {
      const r = radius(x * width, y * width);
      return Math.abs(
        porosity - 1 + integral(density, r - width / 2, r + width / 2, 1000) / width / (wood.wallDensity ?? 1500),
      );
    });
    lab.atMost(`${name}: greatest error of a cell's porosity`, Math.max(...errors), 1e-3);
  }
}

export default defineStudy({
  title: "Which way wood lies",
  claim: "The keys of wood mean what the manual says, signs included.",
  oracle:
    "Darcy's law with the three directions written out by hand; the ring law and a measured profile, integrated over a cell.",
  method:
    "Seepage under an oblique gravity in wood of one density, laid in six ways; and the porosity of every cell in five boards. A scene's mirror image cannot show a sign that is wrong in both.",
  seconds: 2,
  async run(lab) {
    await directions(lab);
    await rings(lab);
  },
});
