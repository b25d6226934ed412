import { cpSync, readdirSync, readFileSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { interpretCase } from "../../../workbench/case/case.js";
import type { Case } from "../../../workbench/case/schema.js";
import { type CaseOptions, runCase } from "../../../workbench/run/run-case.js";
import { allAnswer, inScratch, type Place, REFUSED } from "../../files.js";
import type { Lab } from "../../lab.js";
import { defineStudy } from "../../study.js";

const OUTPUT: Case["output"] = { formats: ["csv", "vti"], every: 50, checkpointEvery: 37 };

/** Between them they have every kind of state: a surface, a solute, a cure, ledgers, a clock and a watch for steadiness. */
const CASES: Record<string, Case> = {
  glue: {
    version: 1,
    units: "lattice",
    grid: { cells: [9, 10, 1] },
    fluid: {
      kinematicViscosity: 0.05,
      surfaceTension: 0.003,
      contactAngle: 70,
      hardening: { a: 0.01, alpha: 0.005, beta: 0.5 },
    },
    boundaries: { xMin: "wall", xMax: "symmetry", yMin: "wall", yMax: { pressure: 0.004, concentration: 0.9 } },
    media: [{ region: { box: { min: [0, 0, 0], max: [9, 6, 1] } }, porosity: 0.5, permeability: [0.5, 0.3, 1] }],
    solids: [{ region: { sphere: { center: [3, 6, 0.5], radius: 1.2 } } }],
    liquid: [{ sphere: { center: [5, 10, 0.5], radius: 3.6 } }],
    solute: { diffusivity: 0.02, initial: [{ concentration: 0.2 }] },
    stop: { steps: 230 },
  },
  "front in SI": {
    version: 1,
    units: "SI",
    grid: { cells: [2, 2, 12], spacing: "0.1 mm" },
    fluid: { dynamicViscosity: 1, density: 1200 },
    boundaries: { zMin: { pressure: "1 bar" }, zMax: "wall" },
    media: [{ porosity: 0.5, permeability: 1e-13 }],
    liquid: [],
    stop: { time: "15 s" },
  },
  "steady duct": {
    version: 1,
    units: "lattice",
    grid: { cells: [3, 8, 1] },
    fluid: { kinematicViscosity: 0.1 },
    boundaries: { xMin: { pressure: 1e-4 }, xMax: { pressure: 0 }, yMin: "wall", yMax: "wall" },
    stop: { steady: 1e-5 },
  },
};

const isCheckpoint = (name: string): boolean => name.startsWith("checkpoint");
const checkpointsIn = (folder: string): string[] => readdirSync(folder).filter(isCheckpoint).sort();

/** Each file of results, without its timings. */
function resultsIn(folder: string): Record<string, string> {
  const names = readdirSync(folder).filter((name) => !isCheckpoint(name));
  const read = (name: string): string =>
    readFileSync(join(folder, name), "latin1").replace(/"(seconds|mlups|threads)".*/g, "");
  return Object.fromEntries(names.map((name) => [name, read(name)]));
}

function flipByte(path: string, share: number): void {
  const bytes = readFileSync(path);
  bytes[Math.floor(share * (bytes.length - 1))] ^= 0x10;
  writeFileSync(path, bytes);
}

/** What may befall the newest checkpoint. The one before it then serves. */
const MISHAPS: Record<string, (path: string) => void> = {
  none: () => {},
  "cut short": (path) => truncateSync(path, readFileSync(path).length - 9),
  emptied: (path) => truncateSync(path, 0),
  "a bit flipped at its start": (path) => flipByte(path, 0.002),
  "a bit flipped in its middle": (path) => flipByte(path, 0.6),
};

async function breakAndResume(lab: Lab, place: Place, name: string, source: Case): Promise<void> {
  const run = async (folder: string, options: CaseOptions = {}, changes: Partial<Case> = {}): Promise<object> => {
    const out = place(`${name}/${folder}`);
    await runCase(interpretCase({ ...source, output: OUTPUT, ...changes }, name), { ...lab.solver, out, ...options });
    return resultsIn(out);
  };
  const unbroken = await run("whole");
  await run("stopped", {}, { stop: { ...source.stop, steps: 100 } });
  const stopped = place(`${name}/stopped`);
  lab.within(`${name}: checkpoints that a stopped run keeps`, checkpointsIn(stopped).length, 2, { absolute: 0 });

  const resume = (folder: string, mishap: (path: string) => void, changes?: Partial<Case>): Promise<object> => {
    const copy = place(`${name}/${folder}`);
    cpSync(stopped, copy, { recursive: true });
    mishap(join(copy, checkpointsIn(copy)[1]));
    return run(folder, { resume: true }, changes);
  };
  const mishaps = name === "glue" ? MISHAPS : { none: MISHAPS.none };
  await allAnswer(lab.invariant, `${name}: resumed`, mishaps, (mishap, label) => resume(label, mishap), unbroken);
  const misuses = {
    "another fluid": () => resume("other", MISHAPS.none, { fluid: { ...source.fluid, density: 7 } }),
    "no checkpoint": () => run("empty", { resume: true }),
    "another precision": () => run("stopped", { resume: true, precision: "f32" }),
    "a folder with results": () => run("whole"),
  };
  await allAnswer(lab.invariant, `${name}: refused`, misuses, (misuse) => misuse(), REFUSED);
  const again = { "over a stopped run": "stopped" };
  await allAnswer(lab.invariant, `${name}: overwritten`, again, (folder) => run(folder, { overwrite: true }), unbroken);
}

export default defineStudy({
  title: "A run that is stopped and resumed",
  claim: "A resumed run writes the very bytes of an unbroken one, also where its newest checkpoint is damaged.",
  oracle: "The unbroken run.",
  method:
    "Three cases are stopped at step 100, and resumed. Every file but the checkpoints is compared, less its timings.",
  evidence: "invariant",
  inQuick: false,
  seconds: 2,
  run: (lab) =>
    inScratch(async (place) => {
      for (const [name, source] of Object.entries(CASES)) await breakAndResume(lab, place, name, source);
    }),
});
