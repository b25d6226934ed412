/** Measures one benchmark, turn about with the bandwidth probe, in a process that does nothing else. */

import { type Static, Type } from "@sinclair/typebox";
import { Bench } from "tinybench";
import { bytesPer } from "../solver/kernel/arena.js";
import { programsFor } from "../solver/running/bulk.js";
import { record } from "../workbench/formats/schema-parts.js";
import { operationCount, trafficOf } from "./budget.js";
import { openProbe } from "./probe.js";
import { EstimateSchema, estimate } from "./statistics.js";
import { prepare } from "./subject.js";
import { nameOf, type Stepping, workloadHash } from "./suite.js";

export const MeasurementSchema = record({
  name: Type.String(),
  workloadHash: Type.String(),
  /** MLUPS, one for each round. */
  samples: Type.Array(Type.Number()),
  /** With 95 % intervals. The share is the traffic that plain stepping would need at this rate, over the probe's. */
  mlups: EstimateSchema,
  shareOfProbe: EstimateSchema,
  probeGBs: Type.Number(),
  /** Held for stepping, for each cell that is not solid; moved and computed by the kernel, for each update. */
  bytesPerCell: Type.Number(),
  trafficPerUpdate: Type.Number(),
  operationsPerUpdate: Type.Number(),
  /** Of the whole process, with the two samples of the fields that the check takes. */
  peakMiB: Type.Number(),
  /** The share of the time that each stage takes, on one thread. */
  stages: Type.Record(Type.String(), Type.Number()),
});
export type Measurement = Static<typeof MeasurementSchema>;

const [ROUNDS, MILLISECONDS] = [7, 180];

export async function measure(benchmark: Stepping, solver: string, rounds: number = ROUNDS): Promise<Measurement> {
  const { simulation, stepsFor } = await prepare(benchmark, solver);
  const peakMiB = process.resourceUsage().maxRSS / 1024;
  const probe = await openProbe(benchmark.precision, benchmark.threads);
  const { update } = programsFor(simulation.domain.physics);
  const traffic = bytesPer(benchmark.precision) * trafficOf(update);
  const steps = stepsFor(MILLISECONDS / 3);

  const timings = Array.from({ length: rounds }, () => {
    const [updates, time] = [simulation.updates, simulation.time];
    const bench = new Bench({ time: MILLISECONDS, iterations: 1, warmup: false, throws: true });
    bench.add("solver", () => simulation.step(steps), { async: false }).add("probe", probe.pass, { async: false });
    const [solving, probing] = bench
      .runSync()
      .map(({ result }) => (result.state === "completed" ? result.latency.mean : Number.NaN));
    const perStep = (simulation.updates - updates) / (simulation.time - time);
    return { mlups: (perStep * steps) / solving / 1000, gigabytes: probe.bytes / probing / 1e6 };
  });
  const stages = Object.entries(simulation.profile(steps));
  const profiled = stages.reduce((all, [, seconds]) => all + seconds, 0);
  await Promise.all([probe.close(), simulation.close()]);

  const samples = timings.map(({ mlups }) => Number(mlups.toPrecision(5)));
  return {
    name: nameOf(benchmark),
    workloadHash: workloadHash(benchmark),
    samples,
    mlups: estimate(samples),
    shareOfProbe: estimate(timings.map(({ mlups, gigabytes }) => (mlups * traffic) / 1000 / gigabytes)),
    probeGBs: estimate(timings.map(({ gigabytes }) => gigabytes)).value,
    bytesPerCell: simulation.layout.memory.stepping / simulation.layout.fluidCells,
    trafficPerUpdate: traffic,
    operationsPerUpdate: operationCount(update),
    peakMiB,
    stages: Object.fromEntries(stages.map(([name, seconds]) => [name, seconds / profiled])),
  };
}
