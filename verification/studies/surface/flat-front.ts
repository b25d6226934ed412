import { MODELS, type Problem } from "../../../solver/problem.js";
import type { Lab } from "../../lab.js";
import { curve, inTurn, largest, type Point } from "../../numerics.js";
import { integral } from "../../oracles/quadrature.js";
import { volumeOf, wetCells } from "../../shapes.js";
import { defineStudy } from "../../study.js";
import { MASS_TOLERANCE, track } from "../../tracking.js";

const [POROSITY, DRAG, PRESSURE] = [0.3, 0.2, 5e-4];
/** dL²/dt = 2KΔp/(εν). */
const RATE = (2 * PRESSURE) / (POROSITY * DRAG);

function column(permeability: number, by: "pressure" | "suction"): Problem {
  return {
    cells: [40, 1, 1],
    viscosity: DRAG * permeability,
    medium: { porosity: POROSITY, permeability, suction: by === "suction" ? PRESSURE : 0 },
    boundaries: { xMin: { pressure: by === "pressure" ? PRESSURE : 0 }, xMax: "wall" },
    liquid: () => 0,
  };
}

/** The gas pressure acts half a cell ahead of the front, so on the lattice L² reads L(L + 1). */
const squared = (depth: number): number => depth * (depth + 1);

async function depths(lab: Lab, problem: Problem, steps: number): Promise<Point[]> {
  return (await track(lab, problem, steps, steps / 30, (fields): Point => [fields.step, volumeOf(fields)])).samples;
}

async function squareRootLaw(lab: Lab): Promise<void> {
  for (const by of ["pressure", "suction"] as const) {
    for (const permeability of [1e-1, 1e-2, 1e-3, 1e-4]) {
      const errors = (await depths(lab, column(permeability, by), 54000))
        .slice(3)
        .map(([t, depth]) => squared(depth) / (RATE * t) - 1);
      lab.atMost(`by ${by}, K = ${permeability}: worst error of L², from L = 9 to 30`, largest(errors), 0.01);
    }
  }
  const fronts = await inTurn(MODELS, (model) => depths(lab, { ...column(0.01, "pressure"), model }, 54000));
  const [physical, paper] = await inTurn(MODELS, (model) =>
    lab.simulate({ ...column(0.01, "pressure"), model }, { steps: 54000 }),
  );
  lab.within("paper model: L² over the law's", squared(fronts[1][30][1]) / (RATE * 54000), 1, { relative: 0.01 });
  lab.within(
    "paper model: mass taken up over the physical, which its equations make 1/ε",
    paper.mass / physical.mass,
    1 / POROSITY,
    { relative: 0.01 },
  );
  lab.figure({
    name: "square-root",
    caption:
      "A flat front in the two models. The paper's passes 1/ε of the flux into 1/ε of the room, so its depth is right and its uptake is not.",
    x: { label: "step" },
    y: { label: "L (L + 1)" },
    series: [
      ...fronts.map((points, m) => ({ label: MODELS[m], points: points.map(([t, depth]) => [t, squared(depth)]) })),
      { label: "2KΔp t / εν", style: "line", points: curve(0, 54000, (t) => RATE * t) },
    ],
  });
}

/** One column conducts and the rest barely do. All of the liquid must stay where its own column brought it. */
async function streak(lab: Lab): Promise<void> {
  const [open, tight] = [1e-2, 1e-9].map((along) => ({
    porosity: POROSITY,
    permeability: [along, 1e-9, 1e-9] as const,
  }));
  const problem: Problem = {
    ...column(1e-2, "pressure"),
    cells: [40, 9, 1],
    medium: ([, y]) => (y === 4.5 ? open : tight),
    liquid: ([x, y]) => (x === 30.5 && y === 0.5 ? 0.5 : 0),
  };
  const { samples, worstDrift } = await track(lab, problem, 30000, 30000, wetCells);
  const fillWhere = (test: (x: number, y: number) => boolean): number =>
    samples[1].reduce((all, { centre: [x, y], fill }) => all + (test(x, y) ? fill : 0), 0);
  lab.within(
    "a streak one cell wide: a lone wet cell far ahead keeps its fill",
    fillWhere((x, y) => x > 29 && y < 2),
    0.5,
    { absolute: 1e-6 },
  );
  lab.atLeast(
    "a streak one cell wide: its length",
    fillWhere((_, y) => y === 4.5),
    5,
  );
  lab.atMost(
    "a streak one cell wide: liquid in dry wood, away from it",
    fillWhere((x, y) => x > 4 && x < 29 && (Math.abs(y - 4.5) > 1 || x > 24)),
    1e-9,
  );
  const beside = fillWhere((x, y) => x < 29 && y !== 4.5);
  lab.table(
    "A known limit: a streak that is not resolved wets the tight cells beside it, and a few more at the inlet",
    ["cells filled in the streak", "beside it"],
    [[fillWhere((_, y) => y === 4.5), beside]],
  );
  lab.atMost("a streak one cell wide: mass drift", worstDrift, MASS_TOLERANCE);
}

async function hardening(lab: Lab): Promise<void> {
  const [a, alpha] = [0.01, 1e-4];
  const law = (t: number): number => RATE * integral((s) => 1 / (1 + a * Math.exp(alpha * s)), 0, t);
  const front = await depths(lab, { ...column(0.01, "pressure"), hardening: { a, alpha, beta: 1 } }, 150000);
  lab.atLeast("hardening: the rise of the viscosity", 1 + a * Math.exp(alpha * 150000), 1e4);
  lab.atMost(
    "hardening: worst error of L² against the integral",
    largest(front.slice(1).map(([t, depth]) => squared(depth) / law(t) - 1)),
    0.01,
  );
  lab.within("hardening: final depth", front[30][1], Math.sqrt((RATE * Math.log(1 + 1 / a)) / alpha + 0.25) - 0.5, {
    relative: 0.01,
  });
  lab.figure({
    name: "hardening",
    caption: "A front that hardening brings to rest.",
    x: { label: "step" },
    y: { label: "depth in cells" },
    series: [
      { label: "darcylab", points: front },
      { label: "integral law", style: "line", points: curve(0, 150000, (t) => Math.sqrt(law(t) + 0.25) - 0.5) },
    ],
  });
}

export default defineStudy({
  title: "Flat fronts, with and without hardening",
  claim:
    "Liquid enters a dry medium by the square-root law, under pressure or suction, and hardening stops it at the right depth.",
  oracle: "L² = (2KΔp/ερ) ∫dt/ν, with the integral by Simpson's rule.",
  method:
    "A column of 40 cells, ε = 0.3, σ = 0.2. The gas pressure acts half a cell ahead of the front, so L(L + 1) is compared. A last run checks that a streak one cell wide moves no liquid across dry wood.",
  equations: [20, 22, 29],
  seconds: 6,
  async run(lab) {
    await squareRootLaw(lab);
    await hardening(lab);
    await streak(lab);
  },
});
