/** A user's program, written against release 0.1.0. Its default export throws if anything is amiss. */
import {
  type Case,
  type CaseOptions,
  type CaseResult,
  type CellValues,
  type Convergence,
  coverage,
  defineStudy,
  errorNorms,
  type Face,
  type Field,
  type Fields,
  type Figure,
  fittedOrder,
  type GridValue,
  gridConvergence,
  type ImageOptions,
  InputError,
  interpretCase,
  type Lab,
  type LoadedCase,
  loadCase,
  type Medium,
  measurePermeability,
  type Observer,
  type Options,
  type Outcome,
  openImage,
  type Permeability,
  type PermeabilityOptions,
  type Problem,
  type Progress,
  type Region,
  RunError,
  type RunOptions,
  run,
  runCase,
  type Series,
  Simulation,
  type Specimen,
  type Stop,
  type Study,
  type Summary,
  type Tolerance,
  type Triple,
  type Volume,
  validateCase,
} from "darcylab";

function near(what: string, computed: number | null | undefined, expected: number, share = 1e-9): void {
  if (!(Math.abs((computed ?? Number.NaN) - expected) <= share * Math.abs(expected)))
    throw new Error(`${what} is ${computed}; it should be ${expected}`);
}

function same<T>(what: string, computed: T, expected: T): void {
  if (`${computed}` !== `${expected}`) throw new Error(`${what} is ${computed}; it should be ${expected}`);
}

const medium: Medium = { porosity: 0.3, permeability: 2 };
/** Darcy's law gives V = KG/ν = 2e-5. */
const darcy: Problem = { cells: [4, 4, 1], model: "physical", viscosity: 0.1, acceleration: [1e-6, 0, 0], medium };
const options: Options = { backend: "wasm", precision: "f64", threads: 1, alwaysShare: false, stepsPerPass: 1 };

async function stepping(): Promise<void> {
  const simulation: Simulation = await Simulation.create(darcy, options);
  simulation.step();
  simulation.step(9);
  const early: Fields = simulation.advance(2).copy();
  same("the steps", [simulation.time, early.step, simulation.sampled().step, simulation.updates], [12, 12, 12, 192]);
  same(
    "the layout",
    [simulation.layout.fluidCells, simulation.layout.threads, simulation.domain.backend],
    [16, 1, "wasm"],
  );
  same("the populations", simulation.populations(1, 1, 0).length, 19);
  same("the profile", Object.values<number>(simulation.profile(2)).length > 0, true);
  same<string | undefined>("the notice", simulation.notice, undefined);

  const seen: number[] = [];
  const observer: Observer = { every: 50, observe: (fields) => void seen.push(fields.step) };
  const onProgress = ({ step, expectedSteps, remaining }: Progress): unknown => [step, expectedSteps, remaining];
  const watching: RunOptions = { observers: [observer], onProgress, signal: new AbortController().signal };
  const stop: Stop = { steady: 1e-10, steps: 100_000 };
  const { fields, reason, divergence, seconds }: Outcome = await run(simulation, stop, watching);
  same(
    "the outcome",
    [reason, divergence?.message, seconds >= 0, seen.slice(0, 2)],
    ["steady", undefined, true, [50, 100]],
  );
  const cell: CellValues = fields.at(1, 2);
  same("a cell", [cell.porosity, cell.fill, cell.concentration, Math.abs(cell.pressure) < 1e-12], [0.3, 1, 0, true]);
  const mean: Triple = fields.meanVelocity;
  const collected = fields.collect(1, () => [0, 0, 0])(0);
  for (const u of [cell.velocity[0], mean[0], fields.sample.vx[0], fields.ofCell(0).velocity[0], collected.velocity[0]])
    near("Darcy's velocity", u, 2e-5, 1e-7);
  for (const mass of [fields.mass, fields.sum((k) => fields.cellMass(k)), 16 * fields.porosity(0) * fields.fill(0)])
    near("the mass", mass, 4.8);
  same("the grid", [fields.grid.cells, fields.sumOfLayers((from, to) => to - from)], [[4, 4, 1], 16]);
  same("a copy stays", early.meanVelocity[0] < 0.9 * mean[0], true);
  same("an abort", (await run(simulation, { steps: 1e9 }, { signal: AbortSignal.abort() })).reason, "aborted");
  await simulation.close();
}

async function everyKey(): Promise<void> {
  const cells: Triple = [8, 8, 1];
  const regions: Region[] = [
    { box: { min: [0, 5.5, 0], max: [8, 8, 1] } },
    { sphere: { center: [4, 6, 0.5], radius: 1.5 } },
  ];
  const liquid: Field<number> = coverage(regions, cells);
  near("a covered share", liquid([0.5, 5.5, 0.5]), 0.5);
  const press: Face = { pressure: 1e-3, concentration: 1 };
  const simulation = await Simulation.create(
    {
      cells,
      viscosity: 0.1,
      effectiveViscosityRatio: 1,
      leastViscosity: 0.01,
      acceleration: () => [0, -1e-6, 0],
      boundaries: { xMin: "symmetry", xMax: { velocity: [0, 1e-4, 0] }, yMin: "wall", yMax: press, zMin: "periodic" },
      solid: ([x, y]) => x < 1 && y < 1,
      medium: ([, y]) => (y < 4 ? { porosity: 0.5, permeability: [1, 2, 1], suction: 1e-4 } : undefined),
      massSource: () => 0,
      liquid,
      surfaceTension: 1e-3,
      contactAngle: 80,
      solute: { diffusivity: 0.05, initial: () => 1, source: () => 0 },
      hardening: { a: 0.01, alpha: 1e-3, beta: 0.1 },
      initial: () => ({ pressure: 0, velocity: [0, 0, 0] }),
    },
    { backend: "reference" },
  );
  const before = simulation.advance(0).copy();
  const { fields, reason } = await run(simulation, { supply: 0.5, steps: 2000 });
  same("the reason", reason, "used up");
  near("the ledger", fields.mass - before.mass, fields.flowed.in - fields.flowed.out);
  near("the solute's ledger", fields.soluteMass - before.soluteMass, fields.flowed.solute);
  await simulation.close();
}

async function cases(inputs: string, out: string): Promise<void> {
  const loaded: LoadedCase = loadCase(`${inputs}/channel.json`);
  const source: Case = validateCase({ ...loaded.source, stop: { steps: 20 }, output: { checkpointEvery: 10 } }, "mine");
  same("a refined case", interpretCase(source, "mine", 2).problem.cells, [4, 12, 1]);
  const { path, title, stop, ending, scales } = interpretCase(source, "mine.json");
  same("a case", [path, typeof title, stop.steps, ending], ["mine.json", "string", 20, "steps"]);
  same("its scales", [scales.length, scales.time, scales.density, scales.inertia], [1, 1, 1, 1]);
  const notices: string[] = [];
  const writing: CaseOptions = { ...options, out, onNotice: (text) => void notices.push(text) };
  const first: CaseResult = await runCase(interpretCase(source, path), { ...writing, overwrite: true });
  same("a checkpoint", [first.checkpoint?.endsWith("checkpoint-00000020.bin"), first.loaded.path], [true, path]);
  const resumed = await runCase(interpretCase({ ...source, stop: { steps: 30 } }, path), { ...writing, resume: true });
  const { steps, time, stopReason, backend, mass, meanVelocity }: Summary = resumed.summary;
  same(
    "a summary",
    [steps, time, stopReason, backend, notices.some((text) => /Resuming/.test(text))],
    [30, 30, "steps", "wasm", true],
  );
  near("its mass", mass.final, mass.initial + (mass.inflow ?? 0));
  near("its velocity", meanVelocity[0], resumed.fields.meanVelocity[0]);
  const { entries, frames, every } = resumed.history;
  same("its history", [entries.at(-1)?.step, frames.at(-1)?.slice.width, typeof every], [30, 2, "number"]);
  const refusal = await Promise.resolve()
    .then(() => validateCase({}))
    .catch((error: unknown) => error);
  same("errors", [refusal instanceof InputError, new RunError("full").name], [true, "RunError"]);
}

async function images(inputs: string): Promise<void> {
  const reading: ImageOptions = { shape: [6, 8, 7], crop: { min: [2, 0, 0], max: [6, 8, 4] }, bigEndian: false };
  const volume: Volume = openImage(`${inputs}/duct.raw`, reading);
  same("an image", [volume.shape, volume.plane(0)[0], volume.plane(0)[8]], [[4, 8, 4], 1, 0]);
  const own: Volume = { shape: volume.shape, plane: (z) => volume.plane(z) };
  const specimen: Specimen = { volume: own, isSolid: (voxel) => voxel === 1, media: new Map<number, Medium>() };
  const method: PermeabilityOptions = {
    ...options,
    axes: [0],
    periodic: true,
    tau: 0.9,
    tolerance: 1e-6,
    plain: false,
  };
  const { porosity, tau, axes }: Permeability = await measurePermeability(specimen, method);
  const [{ axis, connectedPorosity, column, error, trail }] = axes;
  same(
    "a permeability",
    [porosity, tau, axis, connectedPorosity, (error ?? 1) < 1e-5, (trail ?? []).length > 0],
    [0.75, 0.9, 0, 0.75, true, true],
  );
  near("a slit's K, εh²/12", column[0], (0.75 * 36) / 12, 0.02);
}

function numerics(): void {
  const grids: GridValue[] = [1, 2, 4].map((h) => ({ h, value: 10 + h * h }));
  const found: Convergence = gridConvergence(grids);
  same(
    "convergence",
    [found.status, found.reliable, found.grids.length, found.triplets.length],
    ["converging", true, 3, 1],
  );
  near("the order", found.order, 2);
  near("the limit", found.extrapolated, 10);
  near("the index", found.gciFine, 1.25 / 11);
  same("the error bar holds the limit", (found.errorBar ?? 0) >= 1, true);
  near(
    "a fitted order",
    fittedOrder([
      [10, 0.01],
      [20, 0.0025],
    ]),
    2,
  );
  const { l1, l2, max } = errorNorms([1.1, 2.2], [1, 2]);
  for (const norm of [l1, l2, max]) near("a norm", norm, 0.1);
}

export const study: Study = defineStudy({
  title: "Darcy's law",
  claim: "V = KG/ν.",
  oracle: "The closed form.",
  method: "A periodic medium.",
  equations: [1],
  inQuick: true,
  seconds: 1,
  alone: false,
  async run(lab: Lab) {
    const tolerance: Tolerance = { relative: 1e-6 };
    const fields = await lab.simulate(darcy, { steady: 1e-9, steps: 10_000 }, lab.solver);
    lab.within("velocity", fields.meanVelocity[0], 2e-5, tolerance);
    lab.within("steps", await lab.using(darcy, (simulation) => simulation.advance(3).step), 3, { absolute: 0 });
    lab.atLeast("a case's steps", (await lab.run(lab.example("channel", { stop: { steps: 2 } }))).summary.steps, 2);
    lab.atMost("threads", lab.settings.threads ?? 1, 1);
    lab.table(
      "Velocity",
      ["name", "value"],
      [
        ["V", fields.meanVelocity[0]],
        ["none", null],
      ],
    );
    const series: Series = {
      label: "V",
      points: [
        [1, 1],
        [2, 4],
      ],
      style: "joined",
      colour: 1,
    };
    const figure: Figure = {
      name: "v",
      caption: "V",
      x: { label: "x", log: true },
      y: { label: "y", range: [1, 4] },
      series: [series],
    };
    lab.figure(figure);
    await lab.from("full", () => lab.notRun(`it needs ${lab.dataFile("large.raw")}`));
  },
});

export default async function program(inputs: string, out: string): Promise<void> {
  await stepping();
  await everyKey();
  await cases(inputs, out);
  await images(inputs);
  numerics();
}
