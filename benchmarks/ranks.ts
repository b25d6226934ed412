/** Two MPI ranks against two threads, turn about, on the uniform medium at 128³. */
import { InputError } from "../solver/errors.js";
import { compiledModule, ROOT } from "../solver/root.js";
import { planOf } from "../workbench/case/plan.js";
import { hasMpi, runOnRanks } from "../workbench/run/local-ranks.js";
import { type Estimate, estimate, median } from "./statistics.js";
import { withTimer } from "./timer.js";
import { WORKLOADS } from "./workloads.js";

export const RANK_STEPS = 24;

export interface RankTiming {
  readonly mlups: number;
  /** The stepping memory of the larger rank. */
  readonly bytes: number;
  /** Of one step's exchange, both ends together. */
  readonly haloSeconds: number;
}

export interface RankComparison {
  readonly ranks: Estimate;
  readonly threads: Estimate;
  readonly ratio: Estimate;
  /** One rank's field memory over that of one process. */
  readonly memoryShare: number;
  readonly haloNanosecondsPerFaceCell: number;
}

export async function compareRanks(rounds = 5): Promise<RankComparison> {
  if (!hasMpi())
    throw new InputError("--mpi needs mpirun and mpicc. On Debian, install openmpi-bin and libopenmpi-dev.");
  const pairs: [RankTiming, number][] = [];
  while (pairs.length < rounds) {
    const threaded = await withTimer(async (timer) => {
      await timer.ask(
        "prepare",
        { workload: "uniform", size: 128, backend: "native", precision: "f64", threads: 2 },
        ROOT,
        0,
      );
      const rates: number[] = [];
      while (rates.length < 5) rates.push(await timer.ask("mlups", RANK_STEPS));
      return median(rates);
    });
    pairs.push([JSON.parse(runOnRanks(2, [compiledModule("benchmarks/rank.js")])), threaded]);
  }
  return {
    ranks: estimate(pairs.map(([{ mlups }]) => mlups)),
    threads: estimate(pairs.map(([, threaded]) => threaded)),
    ratio: estimate(pairs.map(([{ mlups }, threaded]) => mlups / threaded)),
    memoryShare: pairs[0][0].bytes / planOf(WORKLOADS.uniform.problem(128), { threads: 1 }).memory.stepping,
    haloNanosecondsPerFaceCell: (1e9 * median(pairs.map(([{ haloSeconds }]) => haloSeconds))) / (2 * 128 ** 2),
  };
}
