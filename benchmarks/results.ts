/** What `bench` writes: its own results, and the forms that two tracking services read. */
import { type Static, Type } from "@sinclair/typebox";
import { MachineSchema, RevisionSchema } from "../workbench/formats/provenance.js";
import { record } from "../workbench/formats/schema-parts.js";
import { TimingSchema } from "./jobs.js";
import { MeasurementSchema } from "./measure.js";
import type { Estimate } from "./statistics.js";

export const BenchSchema = record({
  version: Type.Literal(1),
  date: Type.String(),
  revision: RevisionSchema,
  machine: MachineSchema,
  measurements: Type.Array(MeasurementSchema),
  timings: Type.Optional(Type.Array(TimingSchema)),
});
export type BenchResults = Static<typeof BenchSchema>;

/** github-action-benchmark's customBiggerIsBetter. */
export const ActionSchema = Type.Array(
  record({ name: Type.String(), unit: Type.String(), value: Type.Number(), range: Type.String() }),
);

export function forAction({ measurements, timings = [] }: BenchResults): Static<typeof ActionSchema> {
  const entry = (name: string, unit: string, { value, low, high }: Estimate) => ({
    name,
    unit,
    value,
    range: `± ${((high - low) / 2).toPrecision(2)}`,
  });
  return [
    ...measurements.map(({ name, mlups }) => entry(name, "MLUPS", mlups)),
    ...timings.map(({ name, seconds: { value, low, high } }) =>
      entry(name, "runs/s", { value: 1 / value, low: 1 / high, high: 1 / low }),
    ),
  ];
}

const MetricSchema = record({ value: Type.Number(), lower_value: Type.Number(), upper_value: Type.Number() });

/** Bencher Metric Format. Its throughput is in operations a second, here cell updates, and its latency in nanoseconds. */
export const BencherSchema = Type.Record(
  Type.String(),
  record({ throughput: Type.Optional(MetricSchema), latency: Type.Optional(MetricSchema) }),
);

export function forBencher({ measurements, timings = [] }: BenchResults): Static<typeof BencherSchema> {
  const metric = (factor: number, { value, low, high }: Estimate): Static<typeof MetricSchema> => ({
    value: factor * value,
    lower_value: factor * low,
    upper_value: factor * high,
  });
  return Object.fromEntries([
    ...measurements.map(({ name, mlups }) => [name, { throughput: metric(1e6, mlups) }]),
    ...timings.map(({ name, seconds }) => [name, { latency: metric(1e9, seconds) }]),
  ]);
}
