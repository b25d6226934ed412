import type { Problem } from "../../../solver/problem.js";
import type { Lab } from "../../lab.js";
import { inTurn, type Point, range, total } from "../../numerics.js";
import { ductPermeability, slitPermeability } from "../../oracles/darcy.js";
import { gridOf, known, runSketch, WALLS_IN_Y, WATER } from "../../si-cases.js";
import { defineStudy } from "../../study.js";

const [MM, NU] = [1e-3, 1e-6];
const REYNOLDS = [0.1, 20, 200];

/** The flow through the middle over the closed form's. `width` is in cells, and a duct is as deep. */
async function driven(
  lab: Lab,
  kind: "slit" | "duct",
  width: number,
  length: number,
  reynolds: number,
): Promise<Point> {
  const speed = (reynolds * NU) / (width * MM);
  const permeability = (kind === "slit" ? slitPermeability : ductPermeability)(width * MM);
  // A quarter of a duct, or half of a slit, between mirrors.
  const sides = kind === "duct" ? ({ zMin: "wall", zMax: "symmetry" } as const) : {};
  const { summary } = await runSketch(lab, {
    grid: gridOf(length, width / 2, kind === "duct" ? width / 2 : 1, MM),
    fluid: WATER,
    boundaries: {
      xMin: { pressure: (1e-3 * speed * length * MM) / permeability },
      xMax: { pressure: 0 },
      yMin: "wall",
      yMax: "symmetry",
      ...sides,
    },
    stop: { steady: 1e-3, steps: 1e6 },
  });
  const ratio = known(summary.meanVelocity[0]) / speed;
  lab.within(`${kind} of ${width} × ${length} cells, Re ${reynolds}: mean velocity over the closed form's`, ratio, 1, {
    relative: 0.01,
  });
  return [reynolds, 100 * (ratio - 1)];
}

async function anyViscosity(lab: Lab): Promise<void> {
  const permeabilities = await inTurn([0.6, 1, 2], async (tau) => {
    const problem: Problem = {
      cells: [12, 12, 1],
      viscosity: (tau - 0.5) / 3,
      boundaries: { xMin: { pressure: 1e-8 }, xMax: { pressure: 0 }, ...WALLS_IN_Y },
      solid: ([x, y]) => x < 3 && y < 4,
    };
    return (
      ((await lab.simulate(problem, { steady: 1e-6, steps: 1e5 })).meanVelocity[0] * problem.viscosity * 12) / 1e-8
    );
  });
  lab.invariant.within(
    "K with a solid on the inlet, greatest against least of τ = 0.6, 1 and 2",
    Math.max(...permeabilities),
    Math.min(...permeabilities),
    { relative: 1e-3 },
  );
}

/** Behind a square block at Re 30. The drag is the fall of the momentum flux between two planes that both grids have. */
async function dragWith(lab: Lab, length: number): Promise<number> {
  const { at } = await runSketch(lab, {
    grid: gridOf(length, 12, 1, MM),
    fluid: WATER,
    solids: [{ region: { box: { min: [20 * MM, 0, 0], max: [26 * MM, 3 * MM, 1] } } }],
    boundaries: { xMin: { velocity: [5 * MM, 0, 0] }, xMax: { pressure: 0 }, yMin: "symmetry", yMax: "symmetry" },
    stop: { steady: 1e-3, steps: 1e6 },
  });
  const flux = (x: number): number => total(range(12).map((y) => at(x, y).pressure + 1000 * at(x, y).velocity[0] ** 2));
  return flux(3) - flux(42);
}

export default defineStudy({
  title: "Pressure faces keep the shear",
  claim:
    "A flow between two pressure faces is right however short the channel is, with or without inertia, and a wake leaves through one undisturbed.",
  oracle:
    "Poiseuille's slit and the series for a square duct. For the wake, the same block in a channel that ends far behind it.",
  formulas: [String.raw`\bar V = \frac{K}{\mu}\frac{\Delta p}{L},\quad K = \frac{h^2}{12}\ \text{or}\ 0.03514\,h^2`],
  method:
    "Water in SI, 20 cells across, with the mirror planes used. The short channels are as long as they are wide, and the long ones three times that.",
  evidence: "oracle",
  equations: [6],
  inQuick: false,
  seconds: 25,
  async run(lab) {
    await anyViscosity(lab);
    await driven(lab, "slit", 20, 20, 1);
    await lab.from("default", async () => {
      const shapes = [
        ["slit", 20],
        ["slit", 60],
        ["duct", 20],
      ] as const;
      const series = await inTurn(shapes, async ([kind, length]) => ({
        label: `${kind}, ${length} long`,
        style: "joined" as const,
        points: await inTurn(REYNOLDS, (reynolds) => driven(lab, kind, 20, length, reynolds)),
      }));
      lab.figure({
        name: "errors",
        caption: "The error of the mean velocity.",
        x: { label: "Reynolds number", log: true },
        y: { label: "error (%)", range: [-1, 1] },
        series,
      });
      lab.invariant.within(
        "drag with the face 4 widths behind the block, against 14",
        await dragWith(lab, 50),
        await dragWith(lab, 110),
        { relative: 0.01 },
      );
    });
    await lab.from("full", async () => {
      for (const reynolds of REYNOLDS) await driven(lab, "duct", 20, 60, reynolds);
    });
  },
});
