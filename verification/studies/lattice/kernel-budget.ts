import { GCProfiler, getHeapStatistics } from "node:v8";
import { operationCount, trafficOf } from "../../../benchmarks/budget.js";
import { bytesPer } from "../../../solver/kernel/arena.js";
import type { Problem } from "../../../solver/problem.js";
import { programsFor } from "../../../solver/running/bulk.js";
import { quantitiesOf } from "../../../solver/state/quantities.js";
import { planOf } from "../../../workbench/case/plan.js";
import type { Simulation } from "../../../workbench/run/simulation.js";
import { inTurn, largest, total } from "../../numerics.js";
import { compiledBackends } from "../../sameness.js";
import { defineStudy } from "../../study.js";

const UNIFORM: Problem = { cells: [128, 128, 128], viscosity: 0.1, medium: { porosity: 0.3, permeability: 10 } };
const TENSOR: Problem = { ...UNIFORM, medium: () => undefined };

/** [problem, operations, numbers moved]: 19 read and written for each set of populations, and 8 read for a medium. */
const BUDGETS: Record<string, [Problem, number, number]> = {
  "uniform medium": [UNIFORM, 185, 38],
  "tensor in each cell": [TENSOR, 260, 46],
  "with solute and hardening": [
    { ...TENSOR, solute: { diffusivity: 0.01 }, hardening: { a: 1, alpha: 1, beta: 1 } },
    480,
    84,
  ],
};

const STEPS = 200_000;

/** Whole bytes that the JavaScript heap takes for each step, counting what collections have freed meanwhile. */
function allocatedPerStep(simulation: Simulation): number {
  simulation.step(STEPS);
  const profiler = new GCProfiler();
  profiler.start();
  const before = getHeapStatistics().used_heap_size;
  simulation.step(STEPS);
  const grown = getHeapStatistics().used_heap_size - before;
  const freed = profiler
    .stop()
    .statistics.map(
      ({ beforeGC, afterGC }) => beforeGC.heapStatistics.usedHeapSize - afterGC.heapStatistics.usedHeapSize,
    );
  return Math.max(0, Math.trunc((grown + total(freed)) / STEPS));
}

export default defineStudy({
  title: "The kernel's budget, with no clock",
  claim:
    "A cell update needs no more operations, traffic or memory than its budget, and the bulk step allocates nothing.",
  oracle:
    "Traffic and memory are the least that one copy of the populations allows. The operation budgets are the project's own.",
  method:
    "Operations and streams are counted in the traced kernel, memory in the layout of 128³, and allocation from the heap over 200,000 steps.",
  evidence: "regression",
  seconds: 2,
  async run(lab) {
    const counted: number[][] = [];
    for (const [name, [problem, operations, numbers]] of Object.entries(BUDGETS)) {
      const { update } = programsFor(quantitiesOf(problem).physics);
      lab.atMost(`${name}: operations`, operationCount(update), operations);
      counted.push([trafficOf(update) * bytesPer("f64"), operationCount(update)]);
      lab.atMost(`${name}: bytes moved`, trafficOf(update) * bytesPer("f64"), 8 * numbers);
    }
    lab.atMost(
      "uniform medium: bytes held for each cell",
      planOf(UNIFORM, { threads: 1 }).memory.stepping / 128 ** 3,
      170,
    );
    const allocated = await inTurn(compiledBackends(), (backend) =>
      lab.using({ ...UNIFORM, cells: [20, 2, 1] }, allocatedPerStep, { backend, threads: 1 }),
    );
    lab.atMost("bytes allocated in a bulk step", largest(allocated), 0);
    lab.figure({
      name: "budget",
      caption:
        "Operations against traffic, with their budgets dashed. From the left: a uniform medium, a tensor in each cell, and with solute and hardening.",
      x: { label: "bytes moved for each cell" },
      y: { label: "operations for each cell" },
      series: [
        { label: "", points: counted },
        {
          label: "",
          style: "dashed",
          points: Object.values(BUDGETS).map(([, operations, numbers]) => [8 * numbers, operations]),
        },
      ],
    });
  },
});
