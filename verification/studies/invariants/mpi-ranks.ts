import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { ROOT } from "../../../solver/root.js";
import type { Case } from "../../../workbench/case/schema.js";
import { hasMpi, runOnRanks } from "../../../workbench/run/local-ranks.js";
import type { Lab } from "../../lab.js";
import { defineStudy } from "../../study.js";
import { BOND, PLUG } from "../../whole-cases.js";

const STEPS = 401;

function casesOf(lab: Lab): Record<string, Case> {
  const porous: Partial<Case> = {
    grid: { cells: [33, 9, 14] },
    boundaries: { xMin: { pressure: 1e-4 }, xMax: { pressure: 0 }, yMin: "symmetry", yMax: "wall" },
    solids: [{ region: { sphere: { center: [12, 4, 1], radius: 3.5 } } }],
    media: [
      {
        region: { box: { min: [18, 0, 3], max: [27, 9, 12] } },
        porosity: 0.4,
        permeability: [
          [2, 0.5, 0.3],
          [0.5, 1, 0],
          [0.3, 0, 1],
        ],
      },
    ],
  };
  // The drop flies along the slabs' axis and over the periodic face, so it crosses every seam.
  const flying: Partial<Case> = {
    grid: { cells: [34, 32, 1] },
    boundaries: {},
    fluid: { kinematicViscosity: 0.05, surfaceTension: 0.004 },
    liquid: [{ sphere: { center: [17.3, 12.2, 0.5], radius: 7 } }],
    initial: { velocity: [0.01, 0.08, 0] },
  };
  return {
    "porous flow with solids": lab.example("channel", porous).source,
    "a drop that crosses the seams": lab.example("falling-drop", flying).source,
    "a glue line on the adaptive clock": BOND,
    "a plug on the steady clock": PLUG,
  };
}

export default defineStudy({
  title: "The same bits under MPI",
  claim: "The fields do not depend on the number of ranks, nor on being saved on one number and resumed on another.",
  oracle: "The run on one rank.",
  method:
    "The command itself under mpirun, for 401 steps in double precision. Every digit of fields.csv is compared. A resumed run is saved at step 157 on 2 ranks of 2 threads and goes on with 3 ranks, or is saved on 3 and goes on with 2.",
  evidence: "invariant",
  inQuick: false,
  // Ranks that wait for each other crawl while another process competes for a core.
  alone: true,
  seconds: 40,
  async run(lab) {
    if (!hasMpi()) lab.notRun("it needs mpirun and mpicc (on Debian: openmpi-bin and libopenmpi-dev)");
    const folder = mkdtempSync(join(tmpdir(), "darcylab-mpi-"));
    const rowsAfter = (source: Case, steps: number, ranks: number, out: string, ...flags: string[]): string[] => {
      const path = join(folder, "case.json");
      writeFileSync(
        path,
        JSON.stringify({
          ...source,
          stop: { ...(source.units === "SI" && source.stop), steps },
          output: { formats: ["csv"], checkpointEvery: 1000 },
        }),
      );
      runOnRanks(ranks, [
        join(ROOT, "cli", "bin.js"),
        "run",
        path,
        "--out",
        join(folder, out),
        "--backend",
        lab.settings.backend,
        "--threads",
        "1",
        ...flags,
      ]);
      return readFileSync(join(folder, out, "fields.csv"), "utf8").split("\n");
    };
    const references = new Map<string, string[]>();
    const gate = (name: string, source: Case, how: string, rows: string[]): void => {
      const alone = references.get(name) ?? rowsAfter(source, STEPS, 1, `${name} 1`);
      references.set(name, alone);
      lab.atMost(`${name}, ${how}: rows that differ`, alone.filter((row, k) => row !== rows[k]).length, 0);
    };
    const whole = ([name, source]: [string, Case], ranks: number): void =>
      gate(name, source, `${ranks} ranks`, rowsAfter(source, STEPS, ranks, `${name} ${ranks}`));
    try {
      const [porous, drop, glue, plug] = Object.entries(casesOf(lab));
      whole(drop, 2);
      // A resumed run tries two numbers of ranks for the price of one. They take turns to begin and to end.
      await lab.from("default", () => {
        for (const [[name, source], first, second] of [
          [plug, 2, 3],
          [drop, 2, 3],
          [glue, 3, 2],
        ] as const) {
          rowsAfter(source, 157, first, name, "--threads", first === 2 ? "2" : "1");
          gate(name, source, "resumed", rowsAfter(source, STEPS, second, name, "--resume"));
        }
      });
      await lab.from("full", () => {
        for (const each of [porous, glue, plug]) whole(each, 2);
        for (const each of [porous, drop, glue]) whole(each, 3);
      });
    } finally {
      rmSync(folder, { recursive: true, force: true });
    }
  },
});
