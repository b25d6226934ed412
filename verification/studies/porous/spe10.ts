import { interpretCase } from "../../../workbench/case/case.js";
import type { Case } from "../../../workbench/case/schema.js";
import { unitOf } from "../../../workbench/case/units.js";
import { readTable } from "../../../workbench/formats/table.js";
import { solveSteady } from "../../../workbench/permeability/steady-flow.js";
import { gridConvergence } from "../../gci.js";
import { range } from "../../numerics.js";
import { upscaled } from "../../oracles/upscaling.js";
import { defineStudy, type Series } from "../../study.js";

const MILLIDARCY = 9.869233e-16;

export default defineStudy({
  title: "SPE10, model 1",
  claim:
    "A permeability field that is read from a file, with a contrast of a million, upscales to the value of another method.",
  oracle:
    "Two-point finite volumes on the same field (Christie & Blunt, SPE Reserv. Eval. Eng. 4, 308), with square cells split 1, 2 and 4 times along each axis, and extrapolated. No published value is known.",
  formulas: [String.raw`\nabla\cdot\left(K\,\nabla p\right) = 0`],
  method:
    "100 × 20 values, each covering 2 × 2 cells, in SI, with pressure on two faces and the others sealed, by the accelerated steady solver.",
  evidence: "oracle",
  equations: [2, 9],
  inQuick: false,
  seconds: 40,
  async run(lab) {
    const file = lab.dataFile("spe10/spe10_model1_k_mD_20x100.csv");
    const table = readTable(file);
    const blocks = table.rows.map((row) => range(table.width).map((column) => table.number(row, column)));
    const series: Series[] = [];
    const [high, low, sealed] = [{ pressure: "100 Pa" }, { pressure: 0 }, "symmetry"] as const;
    const directions = {
      x: { boundaries: { xMin: high, xMax: low, yMin: sealed, yMax: sealed } },
      y: { boundaries: { xMin: sealed, xMax: sealed, yMin: high, yMax: low } },
    };
    for (const [axis, { boundaries }] of Object.entries(directions)) {
      const source: Case = {
        version: 1,
        units: "SI",
        grid: { cells: [200, 40, 1], spacing: "1 m" },
        fluid: { dynamicViscosity: "1 cP", density: 1000 },
        boundaries,
        media: [{ porosity: 0.2, permeability: { file, unit: "mD", topFirst: true } }],
        stop: { steps: 0 },
      };
      const { problem, scales } = interpretCase(source, file);
      const along = axis === "x" ? 0 : 1;
      const gradient = 100 / unitOf("pressure", scales) / problem.cells[along];
      const pressure = (position: number): number => gradient * (problem.cells[along] - position);
      const started = { ...problem, initial: (centre: readonly number[]) => ({ pressure: pressure(centre[along]) }) };
      const { trail } = await lab.using(started, (simulation) =>
        solveSteady(simulation, { axis: along, gradient, pressure }, 1, { tolerance: 2e-3 }),
      );
      const permeability =
        ((problem.viscosity * trail[trail.length - 1].velocity[along]) / gradient) * unitOf("permeability", scales);
      const volumes = [1, 2, 4].map((split) => ({ h: 1 / split, value: upscaled(blocks, along, split) }));
      const expected = gridConvergence(volumes).extrapolated ?? Number.NaN;
      lab.within(`permeability along ${axis} in mD`, permeability / MILLIDARCY, expected, { relative: 0.05 });
      series.push(
        {
          label: `finite volumes, ${axis}`,
          style: "joined",
          colour: along,
          points: volumes.map(({ h, value }) => [h, value / expected]),
        },
        { label: `darcylab, ${axis}`, colour: along + 2, points: [[0.5, permeability / MILLIDARCY / expected]] },
      );
    }
    lab.figure({
      name: "upscaling",
      caption: "The upscaled permeability, over the limit of the finite volumes.",
      x: { label: "cell size / block size", range: [0, 1.1] },
      y: { label: "K / its limit" },
      series,
    });
  },
});
