import { interpretCase } from "../../../workbench/case/case.js";
import { Column } from "../../columns.js";
import type { Lab } from "../../lab.js";
import { largest, total } from "../../numerics.js";
import { cellsOf } from "../../probes.js";
import { defineStudy } from "../../study.js";

const [H, DEPTH, WIDTH, K, PRESSURE, POROSITY] = [1e-4, 12, 2, 1e-13, 1e5, 0.5];

async function streak(lab: Lab, c: Column): Promise<void> {
  const loaded = interpretCase(
    {
      version: 1,
      units: "SI",
      grid: { ...c.cells(16, 5), spacing: H },
      fluid: { dynamicViscosity: 1, density: 1000 },
      boundaries: { ...c.ends({ pressure: PRESSURE }, "vent"), ...c.sides("symmetry") },
      media: [
        { porosity: POROSITY, permeability: 1e-6 * K },
        { porosity: POROSITY, permeability: K, region: c.part(0, 1, WIDTH * H) },
      ],
      liquid: [],
      stop: { time: (POROSITY * (DEPTH * H) ** 2) / (2 * K * PRESSURE) },
    },
    "streak",
  );
  const cells = cellsOf((await lab.run(loaded)).fields);
  const [loose, tight] = [true, false].map((isLoose) =>
    total(cells.filter(({ centre }) => centre[c.across] < WIDTH === isLoose).map(({ fill }) => fill)),
  );
  lab.oracle.within("depth of a streak beside a tight layer", loose / WIDTH, DEPTH, { relative: 0.03 });
  // Sideways the depth falls linearly to 0 at the tip, from what the inlet drives into the three tight columns.
  lab.oracle.within("what the tight layer takes in", tight, 1e-3 * DEPTH * (DEPTH / 2 + 3), { relative: 0.2 });
}

async function dampPatch(lab: Lab): Promise<void> {
  const liquid = ([x, y]: readonly number[]): number => (x < 4 ? 1 : 0.4 * Number(x === 7.5 && y < 2));
  const medium = { porosity: POROSITY, permeability: 0.1 };
  const fields = await lab.simulate({ cells: [11, 5, 1], viscosity: 0.1, medium, liquid }, { steps: 20 });
  const moved = cellsOf(fields).map(({ fill, centre }) => fill - liquid(centre));
  lab.invariant.atMost("a damp patch that nothing drives: greatest change of a fill", largest(moved), 1e-12);
}

export default defineStudy({
  title: "Streaks of liquid a cell or two wide",
  claim: "In a medium a narrow streak advances as a wide front does, and one that nothing drives stays where it is.",
  oracle: "The square-root law: Darcy flow slides along a tighter layer. Rest, where there is no force.",
  method: `A loose layer ${WIDTH} cells wide beside one a million times tighter; and two damp cells apart from a body of liquid.`,
  inQuick: false,
  seconds: 1,
  async run(lab) {
    await dampPatch(lab);
    await streak(lab, new Column(2));
  },
});
