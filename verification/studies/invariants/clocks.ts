import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Case } from "../../../workbench/case/schema.js";
import { type CaseResult, runCase } from "../../../workbench/run/run-case.js";
import type { Lab } from "../../lab.js";
import { cellsOf, valuesOf } from "../../probes.js";
import { known, loadSketch } from "../../si-cases.js";
import { defineStudy } from "../../study.js";
import { MASS_TOLERANCE } from "../../tracking.js";
import { BOND, PLUG } from "../../whole-cases.js";

/** Every number that a run gives. */
function numbersOf({ fields, summary, series = [] }: CaseResult): number[] {
  const cells = cellsOf(fields).flatMap((cell) => [...valuesOf(cell), cell.wetTime ?? 0]);
  return [summary.steps, summary.time, ...Object.values(summary.mass).map(known), ...series.flat(), ...cells];
}

async function resumed(lab: Lab, source: Case, steps: number): Promise<CaseResult> {
  const out = mkdtempSync(join(tmpdir(), "darcylab-clock-"));
  const output = { formats: [], checkpointEvery: 1e6 };
  try {
    await runCase(loadSketch({ ...source, stop: { ...source.stop, steps }, output }), { ...lab.solver, out });
    return await runCase(loadSketch({ ...source, output }), {
      out,
      resume: true,
      backend: "wasm",
      threads: 1,
    });
  } finally {
    rmSync(out, { recursive: true, force: true });
  }
}

export default defineStudy({
  title: "The same bits on a clock that adapts",
  claim:
    "A run that steers its own clock gives the same bits on every back end, on threads, and after a restart, and keeps its ledgers.",
  oracle: "The run on the plain JavaScript back end and one thread.",
  method:
    "In three dimensions: a glue line with a gate, a vent, a pressure that varies, solids, suction, a solute and hardening; and a plug with inertia, whose steady state is swept for, under a pressure and under a set flow. Each is saved at an odd step within a gear.",
  evidence: "invariant",
  inQuick: false,
  seconds: 10,
  async run(lab) {
    for (const [name, source] of Object.entries({
      "glue line": { ...BOND, stop: { ...BOND.stop, steps: 900 } },
      plug: PLUG,
      "plug with a set flow": { ...PLUG, boundaries: { ...PLUG.boundaries, xMin: { flowRate: 1e-8 } } },
    })) {
      const reference = await runCase(loadSketch(source), { backend: "reference", threads: 1 });
      const others = {
        "two threads": await runCase(loadSketch(source), { ...lab.solver, threads: 2, alwaysShare: true }),
        resumed: await resumed(lab, source, 157),
      };
      const expected = numbersOf(reference);
      for (const [how, result] of Object.entries(others))
        lab.atMost(
          `${name}, ${how}: values that differ`,
          numbersOf(result).filter((value, k) => value !== expected[k]).length,
          0,
        );
      const { mass, solute, steps } = reference.summary;
      lab.regression.atLeast(`${name}: steps`, steps, 400);
      lab.within(`${name}: mass against the ledger`, known(mass.final), mass.initial + known(mass.inflow), {
        relative: MASS_TOLERANCE,
      });
      if (solute)
        lab.within(`${name}: solute against the ledger`, known(solute.final), known(solute.inflow), {
          relative: MASS_TOLERANCE,
        });
    }
  },
});
