/** The benchmarks, and their names. One is either the stepping of a workload, or a job that is timed as a whole. */
import { createHash } from "node:crypto";
import { InputError } from "../solver/errors.js";
import type { Precision } from "../solver/kernel/arena.js";
import type { BackendName } from "../solver/kernel/kernel.js";
import { AXES, triple } from "../solver/lattice.js";
import { suggestion } from "../workbench/formats/text.js";
import { ANSWERS } from "./answers.js";
import { COMMANDS } from "./commands.js";
import { type Job, TASKS } from "./jobs.js";
import { WORKLOADS, type WorkloadName } from "./workloads.js";

/** A workload at a size, on a back end, in a precision, on some threads. */
export interface Stepping {
  readonly workload: WorkloadName;
  readonly size: number;
  readonly backend: BackendName;
  readonly precision: Precision;
  readonly threads: number;
}

export type Benchmark = Stepping | Job;

export const isJob = (benchmark: Benchmark): benchmark is Job => "task" in benchmark;

const of = (workload: WorkloadName, size: number, changes: Partial<Stepping> = {}): Stepping => ({
  workload,
  size,
  backend: "native",
  precision: "f64",
  threads: 1,
  ...changes,
});

const DEFAULT = [
  of("uniform", 128),
  of("uniform", 128, { threads: 2 }),
  of("uniform", 128, { precision: "f32" }),
  of("uniform", 128, { precision: "f32", threads: 2 }),
  of("uniform", 128, { backend: "wasm" }),
  of("uniform", 96),
  of("uniform", 32),
  of("uniform", 32, { backend: "reference" }),
  of("thin", 140),
  of("thin", 140, { threads: 2 }),
  of("tensor", 128),
  of("coupled", 128),
  of("rock", 128),
  of("dam", 96),
  of("wood", 90),
];

/** A task stands here by its name. */
export type Suite = readonly (Stepping | string)[];

const GROUPS: Record<string, string[]> = { answers: Object.keys(ANSWERS), commands: Object.keys(COMMANDS) };

export const SUITES = {
  default: [...DEFAULT, ...GROUPS.answers],
  /** What `--against` and `--range` time: small enough to be set up many times over. */
  gate: [
    of("uniform", 64),
    of("uniform", 32, { backend: "wasm" }),
    of("thin", 140),
    of("tensor", 48),
    of("rock", 64),
    of("dam", 48),
    of("wood", 90),
    ...GROUPS.answers,
  ],
  scaling: [64, 96, 128, 192, 256].map((size) => of("uniform", size)),
};

export function nameOf(benchmark: Benchmark): string {
  if (isJob(benchmark)) return benchmark.name;
  const { workload, size, backend, precision, threads } = benchmark;
  return `${workload}-${size}-${backend}-${precision}-t${threads}`;
}

/** A name is a task, a group of tasks, or a workload and any of: a size, a back end, a precision, "t" and a thread count. */
function parseName(name: string, suite: Suite): Suite {
  if (Object.hasOwn(TASKS, name)) return [name];
  if (Object.hasOwn(GROUPS, name)) return GROUPS[name];
  const [workload, ...parts] = name.split("-");
  const known = Object.keys(WORKLOADS) as WorkloadName[];
  const found = known.find((each) => each === workload);
  if (!found)
    throw new InputError(
      `There is no workload "${name}". ${suggestion(parts.some((part) => /\d/.test(part)) ? workload : name, [...known, ...Object.keys({ ...TASKS, ...GROUPS })])}`,
    );
  const usual =
    [suite.filter((each) => typeof each !== "string"), DEFAULT]
      .map((list) => list.filter((each) => each.workload === found))
      .find((list) => list.length > 0) ?? [];
  if (parts.length === 0) return usual;
  return [
    Object.assign(
      of(found, usual[0].size),
      ...parts.map((part): Partial<Stepping> => {
        if (/^\d{1,4}$/.test(part) && Number(part) >= 32) return { size: Number(part) };
        if (/^t[1-9]\d{0,2}$/.test(part)) return { threads: Number(part.slice(1)) };
        if (part === "f64" || part === "f32") return { precision: part };
        if (part === "native" || part === "wasm" || part === "reference") return { backend: part };
        throw new InputError(
          `"${name}": "${part}" is not understood. A name is like uniform-128-native-f64-t1, with a size of 32 or more.`,
        );
      }),
    ),
  ];
}

/** With no names, the whole suite. `changes` applies to all, and what then stands twice is kept once. */
export function chooseBenchmarks(
  names: readonly string[],
  suite: Suite,
  changes: (entry: Suite[number]) => Benchmark,
): Benchmark[] {
  const chosen = (names.length > 0 ? names.flatMap((name) => parseName(name, suite)) : suite).map(changes);
  return [...new Map(chosen.map((benchmark) => [nameOf(benchmark), benchmark])).values()];
}

/** Changes when the problem does: it covers the problem's numbers, and its fields at 500 cells. */
export function workloadHash(benchmark: Benchmark): string {
  if (isJob(benchmark)) return benchmark.hash;
  const problem = WORKLOADS[benchmark.workload].problem(benchmark.size);
  const centres = Array.from({ length: 500 }, (_, k) =>
    triple((axis) => ((k * [7, 31, 101][AXES[axis]]) % problem.cells[axis]) + 0.5),
  );
  const sampled = JSON.stringify(problem, (_, value) => {
    if (typeof value === "function") return centres.map((centre) => value(centre));
    return typeof value === "number" ? value.toPrecision(9) : value;
  });
  return createHash("sha256").update(nameOf(benchmark)).update(sampled).digest("hex").slice(0, 16);
}
