/** One rank of the MPI benchmark. The first prints the result. */

import { gather } from "../solver/kernel/ranks.js";
import { joinWorld, launchOf } from "../workbench/run/mpi.js";
import { Simulation } from "../workbench/run/simulation.js";
import { RANK_STEPS, type RankTiming } from "./ranks.js";
import { median } from "./statistics.js";
import { WORKLOADS } from "./workloads.js";

const launch = launchOf();
if (!launch) throw new Error("this runs under mpirun, on two ranks or more");
const world = joinWorld(launch);
const { problem, checkAfter, tolerance } = WORKLOADS.tensor;
const checked = await Simulation.create(problem(32), { ranks: world, threads: 1 });
if (!(WORKLOADS.tensor.error(checked.sampled(), checked.advance(checkAfter)) <= tolerance))
  throw new Error("the ranks give a wrong result");

const simulation = await Simulation.create(WORKLOADS.uniform.problem(128), { ranks: world, threads: 1 });
const rates = Array.from({ length: 6 }, () => {
  const began = performance.now();
  simulation.step(RANK_STEPS);
  return (RANK_STEPS * simulation.layout.fluidCells) / (performance.now() - began) / 1000;
});
// A rank that is ahead waits in its exchange, so the least time is the exchange's own.
const haloSeconds = Math.min(...gather(world, simulation.profile(RANK_STEPS).halo / RANK_STEPS));
const bytes = Math.max(...gather(world, simulation.layout.memory.stepping));
if (world.rank === 0)
  console.log(JSON.stringify({ mlups: median(rates.slice(1)), bytes, haloSeconds } satisfies RankTiming));
world.finish();
