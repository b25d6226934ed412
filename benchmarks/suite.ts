/** The benchmarks: a workload at a size, on a back end, in a precision, on some threads. */
import { createHash } from "node:crypto";
import { InputError } from "../solver/errors.js";
import type { Precision } from "../solver/kernel/arena.js";
import type { BackendName } from "../solver/kernel/kernel.js";
import { AXES, triple } from "../solver/lattice.js";
import { suggestion } from "../workbench/formats/text.js";
import { WORKLOADS, type WorkloadName } from "./workloads.js";

export interface Benchmark {
  readonly workload: WorkloadName;
  readonly size: number;
  readonly backend: BackendName;
  readonly precision: Precision;
  readonly threads: number;
}

const of = (workload: WorkloadName, size: number, changes: Partial<Benchmark> = {}): Benchmark => ({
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

export const SUITES = {
  default: DEFAULT,
  /** What `--against` and `--range` time: small enough to be set up many times over. */
  gate: [
    of("uniform", 64),
    of("uniform", 32, { backend: "wasm" }),
    of("thin", 140),
    of("tensor", 48),
    of("rock", 64),
    of("dam", 48),
    of("wood", 90),
  ],
  scaling: [64, 96, 128, 192, 256].map((size) => of("uniform", size)),
};

export function nameOf({ workload, size, backend, precision, threads }: Benchmark): string {
  return `${workload}-${size}-${backend}-${precision}-t${threads}`;
}

/** A name is a workload and any of: a size, a back end, a precision, "t" and a thread count. */
function parseName(name: string, suite: readonly Benchmark[]): Benchmark[] {
  const [workload, ...parts] = name.split("-");
  const known = Object.keys(WORKLOADS) as WorkloadName[];
  const found = known.find((each) => each === workload);
  if (!found) throw new InputError(`There is no workload "${workload}". ${suggestion(workload, known)}`);
  const usual =
    [suite, DEFAULT].map((list) => list.filter((each) => each.workload === found)).find((list) => list.length > 0) ??
    [];
  if (parts.length === 0) return usual;
  return [
    Object.assign(
      of(found, usual[0].size),
      ...parts.map((part): Partial<Benchmark> => {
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
  suite: readonly Benchmark[],
  changes: (benchmark: Benchmark) => Benchmark,
): Benchmark[] {
  const chosen = (names.length > 0 ? names.flatMap((name) => parseName(name, suite)) : suite).map(changes);
  return [...new Map(chosen.map((benchmark) => [nameOf(benchmark), benchmark])).values()];
}

/** Changes when the problem does: it covers the problem's numbers, and its fields at 500 cells. */
export function workloadHash(benchmark: Benchmark): string {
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
