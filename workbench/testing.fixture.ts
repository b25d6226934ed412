import fs, { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { interpretCase, validateCase } from "./case/case.js";

export const SEEDED = { seed: 1, numRuns: 200 };

/** A folder that lasts for one test. Given content, the result writes a file there; either way it returns the path. */
export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), "darcylab-test-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return (name = "", content = undefined) => {
    const path = join(folder, name);
    if (content !== undefined)
      writeFileSync(
        path,
        typeof content === "string" || content instanceof Uint8Array ? content : JSON.stringify(content),
      );
    return path;
  };
}

/** Replaces a function of node:fs for one test, in every module. The replacement is made from the real one. */
export function replaceInFs(name, replacementFor) {
  const real = fs[name];
  const use = (chosen) => {
    fs[name] = chosen;
    syncBuiltinESMExports();
  };
  use(replacementFor(real));
  onTestFinished(() => use(real));
}

export const CHANNEL = {
  version: 1,
  units: "lattice",
  grid: { cells: [2, 8, 1] },
  fluid: { kinematicViscosity: 0.1 },
  acceleration: [1e-6, 0, 0],
  boundaries: { yMin: "wall", yMax: "wall" },
  stop: { steady: 1e-9 },
};

/** All of the physics at once, on a small grid. */
export const GLUE = {
  version: 1,
  units: "lattice",
  grid: { cells: [14, 12, 1] },
  fluid: {
    kinematicViscosity: 0.05,
    surfaceTension: 0.003,
    contactAngle: 70,
    hardening: { a: 0.01, alpha: 0.005, beta: 0.5 },
  },
  boundaries: { xMin: "wall", xMax: "symmetry", yMin: "wall", yMax: { pressure: 0.004, concentration: 0.9 } },
  media: [
    {
      region: { box: { min: [0, 0, 0], max: [14, 6, 1] } },
      porosity: 0.5,
      permeability: [0.5, 0.3, 1],
      suction: 0.001,
    },
  ],
  solids: [{ region: { sphere: { center: [4, 7, 0.5], radius: 1.5 } } }],
  liquid: [{ sphere: { center: [7, 12, 0.5], radius: 4.3 } }],
  solute: { diffusivity: 0.02, initial: [{ concentration: 0.2 }] },
  stop: { steps: 300 },
  output: { formats: ["csv"] },
};

export const caseOf = (source, path = "case.json") => interpretCase(validateCase(source, path), path);
