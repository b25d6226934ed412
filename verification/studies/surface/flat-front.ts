import type { Problem } from "../../../solver/problem.js";
import type { Lab } from "../../lab.js";
import { curve, inTurn, largest, mean, type Point, range } from "../../numerics.js";
import { darcyVelocity, frontDepth } from "../../oracles/darcy.js";
import { integral } from "../../oracles/quadrature.js";
import type { PortableLab } from "../../portable/lab.js";
import { cellsOf } from "../../probes.js";
import { volumeOf } from "../../shapes.js";
import { gridOf, known, OIL, runSketch, slab, WATER } from "../../si-cases.js";
import { defineStudy } from "../../study.js";
import { MASS_TOLERANCE, track } from "../../tracking.js";

const [POROSITY, DRAG, PRESSURE] = [0.3, 0.2, 5e-4];
/** dL²/dt = 2KΔp/(εν). */
const RATE = (2 * PRESSURE) / (POROSITY * DRAG);

function column(permeability: number): Problem {
  return {
    cells: [40, 1, 1],
    viscosity: DRAG * permeability,
    medium: { porosity: POROSITY, permeability },
    boundaries: { xMin: { pressure: PRESSURE }, xMax: "wall" },
    liquid: () => 0,
  };
}

async function depths(lab: Lab, problem: Problem, steps: number): Promise<Point[]> {
  return (await track(lab, problem, steps, steps / 30, (fields): Point => [fields.step, volumeOf(fields)])).samples;
}

const MM = 1e-3;
const SAND = { porosity: 0.5, permeability: 1e-10 };
/** When a front in that sand, under 1 bar, is so many cells deep. */
const timeTo = (cells: number): number =>
  ((cells * MM) / frontDepth(SAND.permeability, SAND.porosity, 1e5 / OIL.dynamicViscosity)) ** 2;

async function squareRootLaw(lab: Lab): Promise<void> {
  const series = await inTurn(["pressure", "suction"] as const, async (by) => {
    const points = await inTurn([0.3, 0.6, 2.3, 10, 60], async (cells): Promise<Point> => {
      const { depth } = await runSketch(lab, {
        grid: gridOf(1, 1, 70, MM),
        fluid: OIL,
        media: [{ ...SAND, suction: by === "suction" ? 1e5 : 0 }],
        boundaries: { zMax: { pressure: by === "pressure" ? 1e5 : 0 }, zMin: "vent" },
        liquid: [],
        stop: { time: timeTo(cells) },
      });
      lab.within(`by ${by}, ${cells} cells deep: L in cells`, depth / MM, cells, { relative: 0.02 });
      return [cells, 100 * (depth / MM / cells - 1)];
    });
    return { label: `by ${by}`, style: "joined" as const, points };
  });
  lab.figure({
    name: "square-root",
    caption: "The error of the depth, on the adaptive clock.",
    x: { label: "depth in cells", log: true },
    y: { label: "error (%)", range: [-2, 2] },
    series,
  });
  for (const permeability of [1e-1, 1e-4]) {
    const errors = (await depths(lab, column(permeability), 54000))
      .slice(1)
      .map(([t, depth]) => depth / Math.sqrt(RATE * t) - 1);
    lab.atMost(`fixed steps, K = ${permeability}: worst error of L, from 5 to 30 cells`, largest(errors), 0.005);
  }
}

/** The published scheme has the gas pressure half a cell ahead of the front, so there L² reads L(L + 1). */
async function paperModel(lab: Lab): Promise<void> {
  const fields = await lab.simulate({ ...column(0.01), model: "paper" }, { steps: 54000 });
  const depth = volumeOf(fields);
  lab.within("paper model: L(L + 1) over the law's L²", (depth * (depth + 1)) / (RATE * 54000), 1, { relative: 0.01 });
  lab.within(
    "paper model: mass over the wet pores, which its equations make 1/ε",
    fields.mass / (POROSITY * depth),
    1 / POROSITY,
    { relative: 0.01 },
  );
}

/** Bands that conduct, between others that are 1e7 times tighter. All of the liquid must stay where its own band brought it. */
async function bands(lab: Lab, name: string, width: number, period: number, tolerance: number): Promise<void> {
  const { wetLength, fields, summary } = await runSketch(lab, {
    grid: gridOf(30, period, 1, MM),
    fluid: OIL,
    media: [
      { ...SAND, permeability: 1e-17 },
      { ...SAND, region: slab(1, 0, width * MM) },
    ],
    boundaries: { xMin: { pressure: 1e5 }, xMax: "vent" },
    liquid: [],
    stop: { time: timeTo(20) },
  });
  lab.within(`${name}: depth in cells`, mean(range(width).map((y) => wetLength(0, [0, y, 0]) / MM)), 20, {
    relative: tolerance,
  });
  lab.atMost(
    `${name}: greatest fill of a tight cell`,
    largest(cellsOf(fields).flatMap(({ centre, fill }) => (centre[1] > width ? [fill] : []))),
    0.02,
  );
  lab.invariant.within(`${name}: mass against the ledger`, known(summary.mass.final), known(summary.mass.inflow), {
    relative: MASS_TOLERANCE,
  });
}

/** Walls do not hold a tight medium back, nor does a drained column lag. */
async function wallsAndDrains(lab: Lab): Promise<void> {
  const tight = { porosity: 0.5, permeability: 1e-14 };
  const duct = await runSketch(lab, {
    grid: gridOf(3, 30, 1, MM),
    fluid: OIL,
    media: [tight],
    solids: [{ region: slab(0, 0, MM) }],
    boundaries: { yMin: { pressure: 1e5 }, yMax: "vent", zMin: "wall", zMax: "wall" },
    liquid: [],
    stop: { time: 1e4 * timeTo(20) },
  });
  lab.within("a duct of 2 × 1 cells: depth in cells", duct.wetLength(1, [1, 0, 0]) / MM, 20, { relative: 0.02 });
  const drain = await runSketch(lab, {
    grid: gridOf(1, 1, 20, 10 * MM),
    fluid: WATER,
    acceleration: [0, 0, -9.81],
    media: [{ porosity: 0.4, permeability: 1e-11 }],
    boundaries: { zMin: "vent", zMax: "vent" },
    liquid: [slab(2, 0, 1)],
    stop: { time: 400 },
  });
  lab.within(
    "a column that drains: fall of its level",
    0.2 - drain.depth,
    (darcyVelocity(1e-11, 9810, 1e-3) * 400) / 0.4,
    { relative: 0.02 },
  );
  lab.invariant.atLeast(
    "a column that drains: least fill that is shown",
    Math.min(...cellsOf(drain.fields).map(({ fill }) => fill)),
    0,
  );
}

async function hardening(lab: Lab): Promise<void> {
  const [a, alpha] = [0.01, 1e-4];
  const law = (t: number): number => RATE * integral((s) => 1 / (1 + a * Math.exp(alpha * s)), 0, t);
  const front = await depths(lab, { ...column(0.01), hardening: { a, alpha, beta: 1 } }, 150000);
  lab.atLeast("hardening: the rise of the viscosity", 1 + a * Math.exp(alpha * 150000), 1e4);
  lab.atMost(
    "hardening: worst error of L² against the integral",
    largest(front.slice(1).map(([t, depth]) => depth ** 2 / law(t) - 1)),
    0.01,
  );
  lab.within("hardening: final depth", front[30][1], Math.sqrt((RATE * Math.log(1 + 1 / a)) / alpha), {
    relative: 0.01,
  });
  lab.figure({
    name: "hardening",
    caption: "A front that hardening brings to rest.",
    x: { label: "step" },
    y: { label: "depth in cells" },
    series: [
      { label: "darcylab", points: front },
      { label: "integral law", style: "line", points: curve(0, 150000, (t) => Math.sqrt(law(t))) },
    ],
  });
}

/** The front ends three quarters of the way along. At a front no more than first order can be asked. */
function portableFront(lab: PortableLab): Promise<void> {
  const [permeability, viscosity, pressure] = [0.1, 0.02, 4e-4];
  const errorsAt = async (cells: number): Promise<Record<string, number>> => {
    const depth = 0.75 * cells;
    const solution = await lab.solve({
      grid: { cells: [cells, 3, 1] },
      fluid: { kinematicViscosity: viscosity },
      boundaries: { xMin: { pressure }, xMax: "vent" },
      media: [{ porosity: POROSITY, permeability }],
      liquid: [],
      stop: { time: Math.round((depth / frontDepth(permeability, POROSITY, pressure / viscosity)) ** 2) },
    });
    return { depth: Math.abs((cells * mean(solution.cells.map(({ fill }) => fill))) / depth - 1) };
  };
  // A lattice fluid is compressed by the same share on every grid, which the floor allows for.
  return lab.converges("a front under pressure", [8, 16, 32], errorsAt, { highestOrder: 1, floor: 2e-3 });
}

export default defineStudy({
  title: "Flat fronts, with and without hardening",
  claim:
    "Liquid enters a dry medium by the square-root law, under pressure or suction, and hardening stops it at the right depth. It does not leak into a tighter band.",
  oracle: "L² = (2KΔp/ερ) ∫dt/ν, with the integral by Simpson's rule.",
  formulas: [String.raw`L^2 = \frac{2K\,\Delta p}{\varepsilon}\int_0^t \frac{\mathrm{d}s}{\mu(s)}`],
  method:
    "Columns in SI on the adaptive clock, from 0.3 to 60 cells deep; and one of 40 cells in lattice units, with ε = 0.3 and σ = 0.2.",
  evidence: "oracle",
  equations: [20, 22, 29],
  seconds: 16,
  async run(lab) {
    await squareRootLaw(lab);
    await hardening(lab);
    await paperModel(lab);
    await bands(lab, "bands of 3 cells", 3, 6, 0.03);
    await bands(lab, "a streak one cell wide", 1, 9, 0.05);
    await wallsAndDrains(lab);
  },
  portable: portableFront,
});
