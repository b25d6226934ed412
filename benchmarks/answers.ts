/** Three answers of known accuracy. The solver chooses its own steps, so their time counts the clock as well as the kernel. */
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type { interpretCase } from "../workbench/case/case.js";
import type { Case } from "../workbench/case/schema.js";
import type { measurePermeability, Permeability, Specimen } from "../workbench/permeability/measure.js";
import type { CaseResult, runCase } from "../workbench/run/run-case.js";
import type { Context, Task, TaskOptions } from "./task.js";
import { off, rockVoxels } from "./workloads.js";

/** Only what every release exports. */
interface Library {
  readonly interpretCase: typeof interpretCase;
  readonly runCase: typeof runCase;
  readonly measurePermeability: typeof measurePermeability;
}

interface Question<Result> {
  readonly description: string;
  definition(): unknown;
  solve(library: Library, options: TaskOptions): Promise<Result>;
  error(result: Result): number | Promise<number>;
  readonly tolerance: number;
  steps(result: Result): number;
}

interface Answer extends Task {
  readonly tolerance: number;
  /** The same work, untimed. */
  reach(library: Library, options: TaskOptions): Promise<{ error: number; steps: number }>;
}

const libraryOf = ({ root }: Context): Promise<Library> => import(pathToFileURL(join(root, "dist", "index.js")).href);

function answer<Result>({ solve, steps, ...rest }: Question<Result>): Answer {
  return {
    ...rest,
    setup: libraryOf,
    run: async (context) =>
      solve(await libraryOf(context), { ...context.options, threads: context.options.threads ?? 1 }),
    work: (result: Result) => ({ steps: steps(result) }),
    async reach(library, options) {
      const result = await solve(library, options);
      return { error: await rest.error(result), steps: steps(result) };
    },
  };
}

function ofCase(source: Case): Pick<Question<CaseResult>, "definition" | "solve" | "steps"> {
  return {
    definition: () => source,
    solve: (library, options) => library.runCase(library.interpretCase(source, "the benchmark"), options),
    steps: ({ summary }) => summary.steps,
  };
}

const [PRESSURE, VISCOSITY, A, GEL_TIME] = [9e5, 2, 2.05e-9, 300];
const EARLY = { porosity: 0.7, permeability: 4e-15 };
const LATE = { porosity: 0.4, permeability: 1e-15 };
const EARLY_DEPTH = 5e-4;

const GLUE: Case = {
  version: 1,
  units: "SI",
  grid: { cells: [8, 28, 1], spacing: 5e-5 },
  fluid: { dynamicViscosity: VISCOSITY, density: 1300, hardening: { a: A, gelTime: GEL_TIME } },
  boundaries: { yMin: { pressure: PRESSURE }, yMax: "wall" },
  media: [LATE, { ...EARLY, region: { box: { min: [0, 0, 0], max: [1, EARLY_DEPTH, 1] } } }],
  liquid: [],
};

/** Darcy's law in series: ε (∫dx/K) dx = Δp dt/μ, and until the glue is hard ∫dt/μ = ln(1 + 1/a)/(α μ_g). */
function glueUptake(): number {
  const driving = (PRESSURE * Math.log1p(1 / A) * GEL_TIME) / (-Math.log(A) * VISCOSITY);
  const resistance = EARLY_DEPTH / EARLY.permeability;
  const left = (driving - (EARLY.porosity * resistance * EARLY_DEPTH) / 2) / LATE.porosity;
  const lateDepth =
    LATE.permeability * (Math.sqrt(resistance * resistance + (2 * left) / LATE.permeability) - resistance);
  return EARLY.porosity * EARLY_DEPTH + LATE.porosity * lateDepth;
}

const [GRAVITY, HEIGHT, FALL_TIME, CELL] = [9.81, 10e-3, 0.04, 1.25e-4];

const DROPLET: Case = {
  version: 1,
  units: "SI",
  grid: { cells: [40, 96, 1], spacing: CELL },
  fluid: { dynamicViscosity: 0.05, density: 1000, surfaceTension: 0.02 },
  acceleration: [0, -GRAVITY, 0],
  boundaries: { yMin: "wall", yMax: "wall" },
  liquid: [{ sphere: { center: [2.5e-3, HEIGHT, 0], radius: 1.25e-3 } }],
  stop: { time: FALL_TIME },
};

function fallError({ fields, summary }: CaseResult): number {
  const [nx, ny] = summary.cells;
  let [volume, moment] = [0, 0];
  for (let y = 0; y < ny; y++) {
    for (let x = 0; x < nx; x++) {
      const { fill } = fields.at(x, y);
      volume += fill;
      moment += fill * (y + 0.5) * CELL;
    }
  }
  return Math.max(off(HEIGHT - moment / volume, (GRAVITY * summary.time ** 2) / 2), off(summary.time, FALL_TIME));
}

const ROCK_SIZE = 48;

function rockSpecimen(): Specimen {
  const [voxels, area] = [rockVoxels(ROCK_SIZE), ROCK_SIZE * ROCK_SIZE];
  return {
    volume: { shape: [ROCK_SIZE, ROCK_SIZE, ROCK_SIZE], plane: (z) => voxels.subarray(z * area, (z + 1) * area) },
    isSolid: (voxel) => voxel === 1,
  };
}

const ALONG_X = { axes: [0], periodic: true } as const;
const limits = new WeakMap<Library, number>();

/** Each build has its own limit, since a correction to the walls moves it. */
async function rockError({ axes, library }: Permeability & { library: Library }): Promise<number> {
  const plain = { ...ALONG_X, threads: 1, plain: true, tau: 0.6, tolerance: 1e-5 };
  const limit = limits.get(library) ?? (await library.measurePermeability(rockSpecimen(), plain)).axes[0].column[0];
  limits.set(library, limit);
  return off(axes[0].column[0], limit);
}

export const ANSWERS = {
  "glue-answer": answer<CaseResult>({
    description: "the uptake of hardening glue by two layers of wood, against Darcy's law in series",
    ...ofCase(GLUE),
    error: ({ summary }) => off(summary.penetration?.uptake ?? Number.NaN, glueUptake()),
    tolerance: 0.02,
  }),
  "droplet-answer": answer<CaseResult>({
    description: "the fall of a droplet with surface tension, in SI, against ½gt²",
    ...ofCase(DROPLET),
    error: fallError,
    // At 10 cells to the radius the surface tension brakes the drop by about 1 %.
    tolerance: 0.02,
  }),
  "rock-answer": answer<Permeability & { library: Library }>({
    description: "the permeability of 48³ voxels of periodic generated rock, against the limit of plain steps",
    definition: () => [...rockVoxels(ROCK_SIZE)],
    solve: async (library, options) => ({
      library,
      ...(await library.measurePermeability(rockSpecimen(), { ...options, ...ALONG_X })),
    }),
    error: rockError,
    tolerance: 0.001,
    steps: ({ axes }) => axes[0].trail?.at(-1)?.step ?? Number.NaN,
  }),
};
