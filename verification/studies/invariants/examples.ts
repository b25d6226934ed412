import { AXES, triple } from "../../../solver/lattice.js";
import type { LoadedCase } from "../../../workbench/case/case.js";
import { exampleNames } from "../../../workbench/case/examples.js";
import { observation } from "../../golden/records.js";
import type { Lab } from "../../lab.js";
import { range } from "../../numerics.js";
import { cellsOf, lineOf } from "../../probes.js";
import { defineStudy } from "../../study.js";
import { MASS_TOLERANCE } from "../../tracking.js";

const SAMPLES = 12;

async function keepCase(lab: Lab, name: string, loaded: LoadedCase, when: string): Promise<void> {
  const { summary, fields } = await lab.run(loaded);
  const { initial, final, inflow } = summary.mass;
  lab.into(`cases/${name}`);
  lab.atMost(
    `${name}, ${when}: mass not in the ledger`,
    Math.abs(1 - (initial + (inflow ?? 0)) / (final ?? 0)),
    MASS_TOLERANCE * Math.max(1, summary.steps / 20000),
  );
  lab.keep(
    observation(`${when}: steps`, [summary.steps]),
    observation(`${when}: mass`, [fields.mass]),
    observation(`${when}: mean velocity`, fields.meanVelocity, AXES, 1e-15),
  );

  const { cells } = fields.grid;
  const line = lineOf(
    fields,
    cells[1] > 1 ? 1 : 0,
    triple((axis) => cells[axis] >> 1),
  );
  const places = [...new Set(range(SAMPLES).map((k) => Math.floor(((k + 0.5) * line.length) / SAMPLES)))];
  lab.keep(
    observation(
      `${when}: speed along the centre line`,
      places.map((k) => Math.hypot(...line[k].velocity)),
      places,
      1e-15,
    ),
  );
  const wet = cellsOf(fields, (cell) => fields.fill(cell) > 0);
  const sampled = range(wet.length > 0 ? SAMPLES : 0).map((k) => wet[Math.floor(((k + 0.5) * wet.length) / SAMPLES)]);
  const sites = sampled.map(({ centre: [x, y, z] }) => x - 0.5 + cells[0] * (y - 0.5 + cells[1] * (z - 0.5)));
  const present = (["pressure", "fill", "concentration"] as const).filter(
    (field) => field === "pressure" || fields.sample[field],
  );
  lab.keep(
    ...present.map((field) =>
      observation(
        `${when}: ${field}, by the row of fields.csv`,
        sampled.map((cell) => cell[field]),
        sites,
      ),
    ),
  );
}

export default defineStudy({
  title: "The example cases",
  claim: "Every shipped case runs, closes its mass ledger, and gives the fields that its golden file holds.",
  oracle: "Conservation of mass. The golden files show only that nothing has changed.",
  method:
    "The first 100 steps of each case; at the full level, all of it. The ledger may be off by 1e-12 for every 20,000 steps.",
  evidence: "invariant",
  inQuick: false,
  seconds: 12,
  async run(lab) {
    for (const name of exampleNames()) {
      const loaded = lab.example(name);
      await keepCase(lab, name, { ...loaded, stop: { steps: 100 } }, "at step 100");
      await lab.from("full", () => keepCase(lab, name, loaded, "at its end"));
    }
  },
});
