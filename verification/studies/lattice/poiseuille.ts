import { AXIS_NAMES, type Axis, triple } from "../../../solver/lattice.js";
import type { CaseFace } from "../../../workbench/case/schema.js";
import { curve } from "../../numerics.js";
import type { PortableLab } from "../../portable/lab.js";
import { defineStudy, type Series } from "../../study.js";

const GRIDS = [8, 16, 32];
const [VISCOSITY, SPEED] = [0.1, 1e-3];

interface Flow {
  readonly name: string;
  readonly across: Axis;
  readonly along: Axis;
  readonly far: CaseFace;
  /** GL²/ν and the exact profile, both in units of SPEED. */
  readonly force: number;
  exact(y: number): number;
}

const FLOWS: Flow[] = [
  { name: "walls in y", across: 1, along: 0, far: "wall", force: 8, exact: (y) => 4 * y * (1 - y) },
  { name: "a wall and a mirror in x", across: 0, along: 1, far: "symmetry", force: 2, exact: (y) => y * (2 - y) },
  {
    name: "a moving wall in y",
    across: 1,
    along: 0,
    far: { velocity: [SPEED, 0, 0] },
    force: -4,
    exact: (y) => y * (2 * y - 1),
  },
  { name: "walls in z", across: 2, along: 1, far: "wall", force: 4, exact: (y) => 2 * y * (1 - y) },
];

async function refine(
  lab: PortableLab,
  { name, across, along, far, force, exact }: Flow,
  colour: number,
): Promise<Series[]> {
  const directed = (size: number): [number, number, number] => [...triple((axis) => (axis === along ? size : 0))];
  const series: Series[] = [];
  await lab.converges(name, GRIDS, async (width) => {
    const solution = await lab.solve({
      grid: { cells: [...triple((axis) => (axis === across ? width : axis === along ? 3 : 1))] },
      fluid: { kinematicViscosity: VISCOSITY },
      acceleration: directed((force * SPEED * VISCOSITY) / width ** 2),
      boundaries: { [`${AXIS_NAMES[across]}Min`]: "wall", [`${AXIS_NAMES[across]}Max`]: far },
      stop: { steady: 1e-11 },
    });
    if (width === GRIDS[1]) {
      const points = solution
        .line(across)
        .map(({ centre, velocity }) => [centre[across] / width, velocity[along] / SPEED]);
      series.push({ label: name, colour, points }, { label: "", colour, style: "line", points: curve(0, 1, exact) });
    }
    return { velocity: solution.error("velocity", (centre) => directed(SPEED * exact(centre[across] / width))) };
  });
  return series;
}

export default defineStudy({
  title: "Poiseuille and Couette flow",
  claim:
    "Walls, mirrors and moving walls lie on the domain's faces, and open fluid has the viscosity that it is given.",
  oracle: "The parabolas that solve νu″ = −G between such faces.",
  formulas: [String.raw`u(y) = \frac{G}{2\nu}\, y\,(L - y) + U\,\frac{y}{L}`],
  method:
    "Channels of 8, 16 and 32 cells, across each axis. A scheme that is exact for a parabola has no order to measure.",
  evidence: "oracle",
  equations: [2, 6],
  seconds: 1,
  async portable(lab) {
    const series: Series[] = [];
    for (const [k, flow] of FLOWS.entries()) series.push(...(await refine(lab, flow, k)));
    if (series.length === 0) return;
    lab.figure({
      name: "profiles",
      caption: "The profiles on 16 cells (points) over the exact ones (lines).",
      x: { label: "distance from the first wall / L" },
      y: { label: "u / 0.001" },
      series,
    });
  },
});
