/** What is kept of a study to show later that nothing changed: its gates' values, and samples of its figures and pictures. */
import { type Static, Type } from "@sinclair/typebox";
import { oneOf, record } from "../../workbench/formats/schema-parts.js";
import type { Figure, Picture } from "../figures.js";
import type { Gate } from "../gates.js";
import { LEVELS } from "../levels.js";
import { largest, range } from "../numerics.js";

const GoldenRecordSchema = record({
  name: Type.String(),
  /** The lowest level of verify at which it is computed. */
  level: oneOf(LEVELS),
  /** Where each value lies: a figure's x, or a picture's pixel. A metric has one value and no places. */
  at: Type.Optional(Type.Array(Type.Number())),
  values: Type.Array(Type.Number(), { minItems: 1 }),
  /** Absolute. */
  tolerance: Type.Number({ minimum: 0 }),
  reason: Type.String({ minLength: 1 }),
});
export type GoldenRecord = Static<typeof GoldenRecordSchema>;
export type Observation = Omit<GoldenRecord, "level">;

export const GoldenSchema = record({
  version: Type.Literal(1),
  study: Type.String(),
  /** Why it was last rewritten. */
  reason: Type.String({ minLength: 1 }),
  records: Type.Array(GoldenRecordSchema, { minItems: 1 }),
});

const [SHARE, ROUND_OFF, SAMPLES] = [1e-6, 1e-12, 12];
const rounded = (value: number, digits: number): number => Number(value.toPrecision(digits));

/** The kernels repeat to the bit. The allowance is for the set-up's sines and powers, which may differ in their last place. */
export function observation(
  name: string,
  values: readonly number[],
  at?: readonly number[],
  floor: number = ROUND_OFF,
): Observation {
  const share = SHARE * largest(values);
  return {
    name,
    ...(at && { at: at.map((place) => rounded(place, 6)) }),
    values: values.map((value) => rounded(value, 9)),
    tolerance: rounded(Math.max(share, floor), 2),
    reason: share > floor ? "1e-6 of its size, for maths libraries" : "round-off",
  };
}

function evenly<T>(items: readonly T[], count: number): T[] {
  return items.length <= count
    ? [...items]
    : range(count).map((k) => items[Math.round((k * (items.length - 1)) / (count - 1))]);
}

export function ofGate({ name, computed, kind, expected }: Gate): Observation {
  // A gate on round-off holds noise, and any value that passes it is as good as another.
  const isNoise = kind === "at most" && expected !== null && expected <= 1e-9;
  return observation(name, [computed ?? Number.NaN], undefined, isNoise ? expected : ROUND_OFF);
}

export function ofFigure({ name, series }: Figure): Observation[] {
  return series.flatMap(({ label, points }, k) => {
    const kept = evenly(
      points.filter(([x, y]) => Number.isFinite(x + y)),
      SAMPLES,
    );
    return label && kept.length > 0
      ? [
          observation(
            `figure ${name}, series ${k + 1}: ${label}`,
            kept.map(([, y]) => y),
            kept.map(([x]) => x),
          ),
        ]
      : [];
  });
}

/** Cells that are partly full show best where a surface lies. */
export function ofPicture({ caption, quantity, frames }: Picture): Observation[] {
  return frames.flatMap(({ label, slice }) => {
    const field = quantity ? slice.values : slice.fill;
    const sampled = evenly(
      range(field.length).filter((pixel) => slice.fill[pixel] > 0 && (quantity || slice.fill[pixel] < 1)),
      SAMPLES,
    );
    return sampled.length > 0
      ? [
          observation(
            `picture ${caption}${label && `, ${label}`}`,
            sampled.map((pixel) => field[pixel]),
            sampled,
          ),
        ]
      : [];
  });
}
