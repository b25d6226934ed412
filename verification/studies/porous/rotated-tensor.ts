import { type Triple, triple } from "../../../solver/lattice.js";
import { MODELS } from "../../../solver/problem.js";
import { curve, inTurn, largest, range, total } from "../../numerics.js";
import { rotatedTensor } from "../../oracles/darcy.js";
import { seededRandom } from "../../random.js";
import { defineStudy, type Series } from "../../study.js";

const VISCOSITY = 0.1;
const FORCE: Triple = [1e-5, 0, 0];
const TIGHT = 1e-7;

export default defineStudy({
  title: "A permeability tensor rotated in three dimensions",
  claim: "Uniform flow obeys Darcy's law for a full tensor, the flow across the force included.",
  oracle: "Darcy's law.",
  formulas: [
    String.raw`\mathbf{V} = \frac{\mathsf{K}\,\mathbf{G}}{\nu}`,
    String.raw`\mathsf{K} = \mathsf{R}\,\operatorname{diag}(K_1, K_2, K_3)\,\mathsf{R}^{\mathsf{T}}`,
  ],
  method:
    "Principal values 2, 0.3 and 0.01, turned about six seeded random axes, in a periodic box with the force along each axis " +
    "in turn. The tensor is given once for the whole grid, and once cell by cell. Each component is judged by its own size. " +
    "In a tight medium the velocity swings from step to step, and the reported mean of two steps must be right at once.",
  evidence: "oracle",
  equations: [9, 10, 11],
  seconds: 3,
  async run(lab) {
    const rows: (string | number)[][] = [];
    for (const model of MODELS) {
      for (const storage of ["uniform", "per cell"]) {
        const random = seededRandom(1);
        const errors = await inTurn(range(6), async (turn) => {
          const permeability = rotatedTensor(
            [2, 0.3, 0.01],
            triple(() => random() - 0.5),
            0.5 + 2 * random(),
          );
          const medium = { porosity: 0.4, permeability };
          const acceleration = triple((axis) => FORCE[(axis + turn) % 3]);
          const problem = { cells: [3, 2, 2], model, viscosity: VISCOSITY, acceleration } as const;
          const fields = await lab.simulate(
            { ...problem, medium: storage === "uniform" ? medium : () => medium },
            { steps: 2000 },
          );
          const exact = permeability.map((row) => total(row.map((k, axis) => k * acceleration[axis])) / VISCOSITY);
          const { velocity } = fields.at(2, 1, 1);
          if (turn === 0) rows.push([`${model}, ${storage}`, ...velocity, ...exact]);
          return largest(exact.map((u, axis) => velocity[axis] / u - 1));
        });
        lab.atMost(`${model}, ${storage}: worst relative error of a component`, largest(errors), 1e-12);
      }
      const { meanVelocity } = await lab.simulate(
        {
          cells: [3, 2, 2],
          model,
          viscosity: VISCOSITY,
          acceleration: FORCE,
          medium: { porosity: 0.4, permeability: TIGHT },
          // This much momentum makes the velocity swing by a fifth.
          initial: () => ({ velocity: [FORCE[0] / 10, 0, 0] }),
        },
        { steps: 21 },
      );
      lab.within(`${model}: V at K = 1e-7, after 21 steps`, meanVelocity[0], (TIGHT * FORCE[0]) / VISCOSITY, {
        relative: 1e-5,
      });
    }
    lab.table(
      "The first rotation, with the force along x",
      ["run", "vx", "vy", "vz", "exact vx", "exact vy", "exact vz"],
      rows,
    );
  },
  async portable(lab) {
    const turns = { "turned about z": [0, 0, 1], "turned about (1, 2, 3)": [1, 2, 3] };
    const series: Series[] = [];
    for (const [colour, [name, axis]] of Object.entries(turns).entries()) {
      await lab.part(name, async () => {
        const runs = await inTurn([20, 55, 110, 160], async (degrees, k) => {
          const permeability = rotatedTensor([2, 0.3, 0.01], axis, (degrees * Math.PI) / 180);
          const acceleration: [number, number, number] = k % 2 === 0 ? [FORCE[0], 0, 0] : [0, FORCE[0], 0];
          const solution = await lab.solve({
            grid: { cells: [4, 4, axis[0] === 0 ? 1 : 4] },
            fluid: { kinematicViscosity: VISCOSITY },
            acceleration,
            media: [{ porosity: 0.4, permeability }],
            stop: { steady: 1e-10 },
          });
          const exact = permeability.map((row) => (row[k % 2] * FORCE[0]) / VISCOSITY);
          const points = exact.map((u, a) => [1e4 * u, 1e4 * solution.meanVelocity[a]]);
          return { error: solution.error("velocity", () => exact), points };
        });
        lab.atMost(`${name}: worst error of the velocity`, largest(runs.map(({ error }) => error)), 1e-5);
        series.push({ label: name, colour, points: runs.flatMap(({ points }) => points) });
      });
    }
    if (series.length === 0) return;
    lab.figure({
      name: "components",
      caption: "Each component of the velocity, at four angles, against Darcy's law.",
      x: { label: "exact, in 1e-4" },
      y: { label: "computed, in 1e-4" },
      series: [...series, { label: "equal", style: "line", colour: 7, points: curve(-1, 2, (u) => u, 1) }],
    });
  },
});
