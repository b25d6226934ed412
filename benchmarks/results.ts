/** What `bench` writes: its own results, and the forms that two tracking services read. */
import { type Static, Type } from "@sinclair/typebox";
import { MachineSchema, RevisionSchema } from "../workbench/formats/provenance.js";
import { record } from "../workbench/formats/schema-parts.js";
import { type Measurement, MeasurementSchema } from "./measure.js";

export const BenchSchema = record({
  version: Type.Literal(1),
  date: Type.String(),
  revision: RevisionSchema,
  machine: MachineSchema,
  measurements: Type.Array(MeasurementSchema),
});
export type BenchResults = Static<typeof BenchSchema>;

/** github-action-benchmark's customBiggerIsBetter. */
export const ActionSchema = Type.Array(
  record({ name: Type.String(), unit: Type.String(), value: Type.Number(), range: Type.String() }),
);

export function forAction(measurements: readonly Measurement[]): Static<typeof ActionSchema> {
  return measurements.map(({ name, mlups }) => ({
    name,
    unit: "MLUPS",
    value: mlups.value,
    range: `± ${((mlups.high - mlups.low) / 2).toPrecision(2)}`,
  }));
}

/** Bencher Metric Format. Its throughput is in operations a second: here, cell updates. */
export const BencherSchema = Type.Record(
  Type.String(),
  record({ throughput: record({ value: Type.Number(), lower_value: Type.Number(), upper_value: Type.Number() }) }),
);

export function forBencher(measurements: readonly Measurement[]): Static<typeof BencherSchema> {
  return Object.fromEntries(
    measurements.map(({ name, mlups }) => [
      name,
      { throughput: { value: 1e6 * mlups.value, lower_value: 1e6 * mlups.low, upper_value: 1e6 * mlups.high } },
    ]),
  );
}
