import { interpretCase, type LoadedCase } from "../../../workbench/case/case.js";
import type { Case } from "../../../workbench/case/schema.js";
import { curve, errorNorms } from "../../numerics.js";
import { brinkmanMeanVelocity, brinkmanVelocity } from "../../oracles/darcy.js";
import { integral } from "../../oracles/quadrature.js";
import { ownSolution } from "../../portable/solution.js";
import { cellsOf, valuesOf } from "../../probes.js";
import { defineStudy } from "../../study.js";

type Values = Record<
  | "cell"
  | "viscosity"
  | "density"
  | "pressure"
  | "suction"
  | "gravity"
  | "permeability"
  | "diffusivity"
  | "alpha"
  | "time",
  number | string
>;

function glueColumn(units: Case["units"], v: Values, timeStep?: number): LoadedCase {
  const source: Case = {
    version: 1,
    units,
    grid: { cells: [30, 1, 1], spacing: units === "SI" ? v.cell : undefined, timeStep },
    fluid: {
      dynamicViscosity: v.viscosity,
      density: v.density,
      hardening: { a: 0.1, alpha: v.alpha, beta: 1 },
    },
    acceleration: [v.gravity, 0, 0],
    boundaries: { xMin: { pressure: v.pressure, concentration: 0.5 }, xMax: "vent" },
    media: [{ porosity: 0.5, permeability: v.permeability, suction: v.suction }],
    liquid: [],
    solute: { diffusivity: v.diffusivity },
    stop: { time: v.time },
  };
  return interpretCase(source, "glue column");
}

const SI = {
  cell: 1e-4,
  viscosity: 2,
  density: 1300,
  pressure: 1.5e4,
  suction: 5e3,
  gravity: 9.81,
  permeability: 9.869233e-13,
  diffusivity: 1e-9,
  alpha: 0.01,
  time: 180,
};
const STEP = 0.03;
const STRINGS: Values = {
  cell: "100 µm",
  viscosity: "2000 cP",
  density: "1.3 g/cm³",
  pressure: "0.015 N/mm^2",
  suction: "50 mbar",
  gravity: "981 cm s^-2",
  permeability: "1000 mD",
  diffusivity: "0.06 mm2/min",
  alpha: "36 /h",
  time: "3 min",
};

export default defineStudy({
  title: "Lattice units, SI and unit strings",
  claim: "One problem gives one answer, whatever units it is written in, on the true clock and on the long one.",
  oracle:
    "Dimensional analysis written out in the study; the hardening front's integral law, Darcy's law and Brinkman's channel, all evaluated in SI.",
  formulas: [
    String.raw`L^2 = \frac{2K\,\Delta p}{\varepsilon}\int_0^t \frac{\mathrm{d}s}{\mu(s)}`,
    String.raw`V = \frac{K\rho g}{\mu}`,
  ],
  method:
    "A column of hardening glue under pressure, suction and gravity, and seepage under gravity alone, on the long clock; and a porous channel of water on the true clock.",
  evidence: "oracle",
  equations: [23, 29],
  seconds: 2,
  async run(lab) {
    const inSI = glueColumn("SI", SI, STEP);
    const { length: dx, time: dt, inertia } = inSI.scales;
    const stress = (inertia * dx * dx) / (dt * dt);
    const lattice = {
      cell: 1,
      density: 1,
      viscosity: SI.viscosity / (stress * dt),
      pressure: SI.pressure / stress,
      suction: SI.suction / stress,
      gravity: (SI.density * SI.gravity * dx) / stress,
      permeability: SI.permeability / dx ** 2,
      diffusivity: (SI.diffusivity * dt) / dx ** 2,
      alpha: SI.alpha * dt,
      time: SI.time / dt,
    };
    const { acceleration, viscosity } = inSI.problem;
    const gravity = Array.isArray(acceleration) ? acceleration[0] : Number.NaN;
    lab.within("long clock: gravity in lattice units", gravity, lattice.gravity, { relative: 1e-12 });
    lab.within("long clock: viscosity in lattice units", viscosity, lattice.viscosity, { relative: 1e-12 });
    const si = await lab.run(inSI);
    // The long clock's floor and lighter convection have no keys, so the lattice twin is handed them.
    const twin = glueColumn("lattice", lattice);
    const others = {
      "unit strings": glueColumn("SI", STRINGS, STEP),
      "lattice units": { ...twin, problem: { ...twin.problem, ...inSI.timing?.tuning } },
    };
    for (const [name, loaded] of Object.entries(others)) {
      const [given, reference] = [await lab.run(loaded), si].map(({ fields }) => cellsOf(fields).flatMap(valuesOf));
      lab.invariant.atMost(
        `${name} against SI: greatest difference of the fields`,
        errorNorms(given, reference).max,
        1e-11,
      );
    }
    const exposure = integral(
      (t) => 1 / (SI.viscosity * Math.exp(0.5) * (1 + 0.1 * Math.exp(SI.alpha * t))),
      0,
      SI.time,
    );
    const depth = Math.sqrt((2 * SI.permeability * (SI.pressure + SI.suction) * exposure) / 0.5);
    lab.within(
      "adaptive clock: depth in m against the integral law",
      (await lab.run(glueColumn("SI", SI))).summary.penetration?.meanDepth ?? Number.NaN,
      depth,
      { relative: 0.01 },
    );
    lab.within(
      "long clock: depth in m against the integral law",
      si.summary.penetration?.meanDepth ?? Number.NaN,
      depth,
      { relative: 0.01 },
    );
    lab.within(
      "long clock: mass in kg against that depth",
      si.summary.mass.final ?? Number.NaN,
      SI.density * 0.5 * depth * SI.cell ** 2,
      { relative: 0.01 },
    );

    const seepage: Case = {
      version: 1,
      units: "SI",
      grid: { cells: [2, 2, 2], spacing: SI.cell },
      fluid: { dynamicViscosity: SI.viscosity, density: SI.density },
      acceleration: [SI.gravity, 0, 0],
      media: [{ porosity: 0.5, permeability: SI.permeability }],
      stop: { steady: 1e-9 },
    };
    lab.within(
      "long clock: seepage under gravity in nm/s against Kρg/μ",
      1e9 * ((await lab.run(interpretCase(seepage, "seepage"))).summary.meanVelocity[0] ?? Number.NaN),
      (1e9 * SI.permeability * SI.density * SI.gravity) / SI.viscosity,
      { relative: 1e-6 },
    );

    const { summary, fields, loaded } = await lab.run(
      lab.example("channel", {
        units: "SI",
        grid: { cells: [1, 100, 1], spacing: "10 um" },
        fluid: { kinematicViscosity: "1 cSt", density: "1 kg/L" },
        acceleration: ["0.5 m/s^2", 0, 0],
        media: [{ porosity: 0.3, permeability: "0.001 mm²" }],
      }),
    );
    const channel = { width: 1e-3, permeability: 1e-9, porosity: 0.3, viscosity: 1e-6, acceleration: 0.5 };
    const exact = brinkmanMeanVelocity(channel);
    lab.within("true clock: mean velocity in m/s", summary.meanVelocity[0] ?? Number.NaN, exact, { relative: 1e-3 });
    const profile = ownSolution(loaded, fields)
      .line(1)
      .filter((_, k) => k % 3 === 0);
    lab.figure({
      name: "channel",
      caption: "The channel of water in SI (points) over Brinkman's profile (line).",
      x: { label: "distance from the wall in mm" },
      y: { label: "Darcy velocity in mm/s" },
      series: [
        { label: "", points: profile.map(({ centre, velocity }) => [1e3 * centre[1], 1e3 * velocity[0]]) },
        { label: "", style: "line", colour: 6, points: curve(0, 1, (mm) => 1e3 * brinkmanVelocity(channel, mm / 1e3)) },
      ],
    });
  },
});
