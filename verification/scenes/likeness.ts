/** What the outputs of a scene must become when it is moved and rescaled, and how far they are from that. */
import { AXIS_NAMES } from "../../solver/lattice.js";
import type { Case } from "../../workbench/case/schema.js";
import { largest } from "../numerics.js";
import { type Dimension, factorOf, type Scaling } from "./dimensions.js";
import { type Move, movedFace, movedVoxels } from "./moves.js";
import { kindOf, type Outputs } from "./outputs.js";
import { placesIn, spacingOf, three } from "./scene.js";

export interface Difference {
  /** Over the greatest value of the same dimension. A word that differs, or an output that is missing, counts 1. */
  readonly size: number;
  readonly where: string;
}

const isOverCells = (name: string): boolean => /^(fields|wetting)[^:]*\.(csv|vti):(?!cells|Spacing|Origin)/.test(name);

export function movedOutputs(outputs: Outputs, source: Case, move: Move): Outputs {
  const { cells } = source.grid;
  const places = placesIn(three((a) => cells[move.from[a]]));
  const isGlueMirrored = move.signs[move.from.indexOf("xyz".indexOf(String(source.glueLine?.axis)))] < 0;
  const entries = [...outputs].map(([given, values]): [string, (number | string)[]] => {
    const named = given
      .replace(/\b[xyz]M(in|ax)\b/, (face) => movedFace(face, move))
      .replace(/\b(low|high)\b/, (side) => (isGlueMirrored === (side === "low") ? "high" : "low"));
    const [, stem, letter] = /^(.*[:.]v?)([xyz])$/.exec(named) ?? [];
    const axis = move.from.indexOf("xyz".indexOf(letter));
    const name = stem ? stem + AXIS_NAMES[axis] : named;
    if (stem?.endsWith(":")) return [name, places.map((place) => (place[axis] + 0.5) * spacingOf(source))];
    const signed = kindOf(name) === "velocity" ? values.map((value) => Number(value) * move.signs[axis]) : values;
    return [
      name,
      isOverCells(name) ? [...movedVoxels({ shape: cells, values: signed as number[] }, move).values] : signed,
    ];
  });
  return new Map(entries);
}

export function rescaledOutputs(outputs: Outputs, scaling: Scaling): Outputs {
  const entries = [...outputs].map(([name, values]): [string, (number | string)[]] => {
    const kind = kindOf(name);
    const factor = kind === "word" || kind === "unrelated" ? 1 : factorOf(kind, scaling);
    const isMark = (value: number | string): boolean => name.endsWith("wetTime") && value === -1;
    return [name, values.map((value) => (typeof value === "number" && !isMark(value) ? value * factor : value))];
  });
  return new Map(entries);
}

/** What is this share of a lattice unit is round-off, however small all else of its dimension is. */
const NOTHING = 1e-8;

export function differenceOf(computed: Outputs, expected: Outputs, counts: (name: string) => boolean): Difference {
  const [length, time, inertia] = ["length", "time", "inertia"].map((key) =>
    Number(expected.get(`check:scales.${key}`)),
  );
  const sizes = new Map<string, number>();
  const groupOf = (name: string): string => (kindOf(name) === "one" || name.startsWith("check:") ? name : kindOf(name));
  const names = [...new Set([...expected.keys(), ...computed.keys()])].filter(
    (name) => counts(name) && kindOf(name) !== "unrelated",
  );
  for (const name of names.filter((each) => kindOf(each) !== "word")) {
    const kind = kindOf(name) as Dimension;
    const unit = factorOf(kind, [length, time, kind === "pressure" ? inertia * length ** 3 : 0]);
    const least = kind === "one" && !name.startsWith("check:") ? 1 : NOTHING * unit;
    const numbers = (expected.get(name) ?? []).filter(
      (value): value is number => typeof value === "number" && value !== -1,
    );
    sizes.set(groupOf(name), largest([sizes.get(groupOf(name)) ?? least, ...numbers]));
  }
  let worst: Difference = { size: 0, where: "nothing differs" };
  for (const name of names) {
    const [got, wanted] = [computed.get(name) ?? [], expected.get(name) ?? []];
    if (got.length !== wanted.length)
      return { size: 1, where: `${name} has ${got.length} values in place of ${wanted.length}` };
    for (const [k, value] of got.entries()) {
      const gap = Math.abs(Number(value) - Number(wanted[k])) / (sizes.get(groupOf(name)) ?? Number.NaN);
      const size = value === wanted[k] ? 0 : Number.isFinite(gap) ? gap : 1;
      if (size > worst.size)
        worst = { size, where: `${name}${got.length > 1 ? `[${k}]` : ""} is ${value} in place of ${wanted[k]}` };
    }
  }
  return worst;
}
