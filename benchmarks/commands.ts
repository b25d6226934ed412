/** Whole commands, from the start of the process to its exit, as a user waits for them. */
import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { examplePath } from "../workbench/case/examples.js";
import type { Case } from "../workbench/case/schema.js";
import type { Summary } from "../workbench/run/summary.js";
import type { Context, Task } from "./task.js";
import { FORCE, off, rockVoxels, startUp, VISCOSITY } from "./workloads.js";

export const BEREA_FILE: string = join("rock", "berea_block0_128x128x128_uint8.raw.gz");

function node(args: readonly string[], folder: string): string {
  const { status, signal, stdout, stderr } = spawnSync(process.execPath, args, { cwd: folder, encoding: "utf8" });
  if (status === 0) return stdout;
  throw new Error(`it ended with ${signal ?? `status ${status}`}: ${stderr.trim().split("\n").at(-1)}`);
}

function darcylab<Result>(args: readonly string[], { root, folder, options }: Context): Result {
  const flags = Object.entries(options).flatMap(([name, value]) =>
    value === undefined ? [] : [`--${name}`, `${value}`],
  );
  return JSON.parse(node([join(root, "cli", "bin.js"), ...args, ...flags, "--json"], folder));
}

/** Today's example, whichever build runs it. */
const example = (name: string): Case => JSON.parse(readFileSync(examplePath(name), "utf8"));

/** The same as release 0.1.0 can run it, which has no vents. No front reaches one in these examples. */
const walled = (name: string): Case => JSON.parse(JSON.stringify(example(name)).replaceAll('"vent"', '"wall"'));

function onCase<Result>(source: () => Case, command: string, ...flags: string[]): Omit<Task<Result>, "description"> {
  return {
    definition() {
      const { title: _title, notes: _notes, ...physics } = source();
      return [physics, command, flags];
    },
    setup: ({ folder }) => writeFileSync(join(folder, "case.json"), JSON.stringify(source())),
    run: (context) => darcylab([command, "case.json", ...flags], context),
  };
}

function running(description: string, source: () => Case): Task<Summary> {
  return {
    description,
    ...onCase<Summary>(source, "run", "--out", "out"),
    error: ({ mass }) => off(mass.final ?? Number.NaN, mass.initial + (mass.inflow ?? Number.NaN)),
    tolerance: 1e-4,
    work: ({ steps }) => ({ steps }),
  };
}

const runningExample = (name: string): Task<Summary> => running(`run ${name}, with its page`, () => walled(name));

const UNIFORM: Case = {
  version: 1,
  units: "lattice",
  grid: { cells: [128, 128, 128] },
  fluid: { kinematicViscosity: VISCOSITY },
  acceleration: [FORCE, 0, 0],
  media: [{ porosity: 0.3, permeability: 10 }],
  stop: { steps: 1000 },
  output: { formats: [] },
};

const SWEPT = [
  "glueLine.pressure=0.2 MPa,0.4 MPa,0.6 MPa,0.8 MPa,1.2 MPa",
  "glueLine.spread=100 g/m^2,150 g/m^2,200 g/m^2,250 g/m^2,300 g/m^2",
];

interface Permeability {
  readonly estimatedError: { readonly x: number };
  readonly steps: { readonly x: number };
}

function permeability(size: number, image: (context: Context) => string): Omit<Task<Permeability>, "description"> {
  const flags = ["--shape", `${size},${size},${size}`, "--solid", "1", "--axis", "x"];
  return {
    definition: () => flags,
    run: (context) => darcylab(["permeability", image(context), ...flags], context),
    error: ({ estimatedError }) => estimatedError.x,
    tolerance: 1e-3,
    work: ({ steps }) => ({ steps: steps.x }),
  };
}

export const COMMANDS: Record<string, Task> = {
  node: {
    description: "Node with nothing to do, for scale",
    definition: () => [],
    run: ({ folder }) => node(["--eval", ""], folder),
  },
  help: {
    description: "darcylab --help",
    definition: () => [],
    run: ({ root, folder }) => node([join(root, "cli", "bin.js"), "--help"], folder),
  },
  check: { description: "check glue-cross-section", ...onCase(() => walled("glue-cross-section"), "check") },
  "falling-drop": runningExample("falling-drop"),
  "square-to-circle": runningExample("square-to-circle"),
  "glue-cross-section": runningExample("glue-cross-section"),
  permeability: {
    description: "permeability of 96³ voxels of generated rock, along x",
    ...permeability(96, () => "rock.raw"),
    setup: ({ folder }) => writeFileSync(join(folder, "rock.raw"), rockVoxels(96)),
  },
};

/** These take long, need data or are unknown to release 0.1.0. They run only when they are named. */
export const LONG_COMMANDS: Record<string, Task> = {
  berea: {
    description: "permeability of the 128³ Berea block, along x; it needs --data",
    ...permeability(128, ({ data = "" }) => join(data, BEREA_FILE)),
  },
  "bond-line": running("run bond-line, with its page", () => example("bond-line")),
  sweep: {
    description: "sweep of bond-line over 5 pressures and 5 spreads",
    ...onCase(() => example("bond-line"), "sweep", ...SWEPT.flatMap((values) => ["--vary", values]), "--out", "out"),
  },
  "run-128": {
    ...running("run on the uniform medium at 128³, for 1000 steps", () => UNIFORM),
    error: ({ meanVelocity, steps }: Summary) => off(meanVelocity[0] ?? Number.NaN, startUp(10, steps)),
    work: ({ steps, mlups }: Summary) => ({ steps, updates: steps * 128 ** 3, mlups: mlups ?? undefined }),
  },
  "glue-block": {
    ...running("run glue-block on 128 × 128 × 64 cells of 0.25 mm, until its 1 mm of glue is used up", () => ({
      ...example("glue-block"),
      grid: { cells: [128, 128, 64], spacing: "0.25 mm" },
    })),
    error: ({ penetration }: Summary) => off(penetration?.uptake ?? Number.NaN, 1e-3),
    tolerance: 0.01,
  },
};
