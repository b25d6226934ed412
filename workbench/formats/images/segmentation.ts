/** Which voxels are solid. It is never guessed: without a rule, the error suggests one from the image's values. */
import { InputError } from "../../../solver/errors.js";
import type { Volume } from "./volume.js";

/** One value that is solid, or a threshold from which on, or below which, everything is. */
export interface SolidRule {
  readonly value?: number;
  readonly threshold?: number;
  readonly below?: number;
}

/** What the three are called where the user gives them. */
export type RuleNames = Record<keyof SolidRule, string>;

const PLANES_EXAMINED = 16;
const MOST_LABELS = 8;

function histogram(volume: Volume, planes: number): [number, number][] {
  const counts = new Map<number, number>();
  const step = Math.ceil(volume.shape[2] / planes);
  for (let z = step >> 1; z < volume.shape[2]; z += step) {
    const values = volume.plane(z);
    for (let k = 0; k < values.length && counts.size < 100_000; k++)
      counts.set(values[k], (counts.get(values[k]) ?? 0) + 1);
  }
  return [...counts].sort((a, b) => a[0] - b[0]);
}

/** Otsu's threshold: the split that leaves the two classes' means furthest apart, weighted by their sizes. */
function bestThreshold(counts: readonly [number, number][]): number {
  const [size, sum] = counts.reduce(([n, s], [value, count]) => [n + count, s + value * count], [0, 0]);
  let [below, sumBelow, best] = [0, 0, { value: counts[0][0], spread: 0 }];
  for (const [value, count] of counts) {
    const spread = below * (size - below) * (sumBelow / below - (sum - sumBelow) / (size - below)) ** 2;
    if (spread > best.spread) best = { value, spread };
    below += count;
    sumBelow += value * count;
  }
  return best.value;
}

function contents(counts: readonly [number, number][]): string {
  if (counts.length > MOST_LABELS) return `It is greyscale, from ${counts[0][0]} to ${counts.at(-1)?.[0]}.`;
  const size = counts.reduce((all, [, count]) => all + count, 0);
  return `It holds ${counts.map(([value, count]) => `${value} (${((100 * count) / size).toFixed(1)} %)`).join(", ")}.`;
}

function ruleFor(counts: readonly [number, number][], names: RuleNames): string {
  if (counts.length > MOST_LABELS) {
    return `${contents(counts)} Otsu's method suggests ${names.threshold} ${bestThreshold(counts)} if solid is bright, or else ${names.below}.`;
  }
  const [[commonest]] = counts.toSorted((a, b) => b[1] - a[1]);
  return `${contents(counts)} If solid is the commonest, as in rock, give ${names.value} ${commonest}.`;
}

/** A doubt of the reader's may be why the values are not the expected ones. */
function advice(volume: Volume, names: RuleNames): string {
  return [ruleFor(histogram(volume, PLANES_EXAMINED), names), ...(volume.notices ?? [])].join(" ");
}

function missing(volume: Volume, values: readonly number[]): readonly number[] {
  let unseen = values;
  for (let z = 0; z < volume.shape[2] && unseen.length > 0; z++) {
    const plane = volume.plane(z);
    unseen = unseen.filter((value) => !Array.prototype.includes.call(plane, value));
  }
  return unseen;
}

/** `name` is where the user gave the values. */
export function requireValues(volume: Volume, values: readonly number[], path: string, name: string): void {
  const [value] = missing(volume, values);
  if (value === undefined) return;
  throw new InputError(
    `${path}: no voxel has the value ${value} that ${name} gives. ${contents(histogram(volume, PLANES_EXAMINED))}`,
  );
}

/** The first few values that are none of the known ones. */
export function otherValues(volume: Volume, known: readonly number[], most: number): number[] {
  const seen = new Set(known);
  for (let z = 0; z < volume.shape[2] && seen.size < known.length + most; z++) {
    const values = volume.plane(z);
    for (let k = 0; k < values.length && seen.size < known.length + most; k++) seen.add(values[k]);
  }
  return [...seen].slice(known.length);
}

export function describeRule({ value, threshold, below }: SolidRule): string {
  if (value !== undefined) return `voxels equal to ${value}`;
  return threshold !== undefined ? `voxels of ${threshold} or more` : `voxels below ${below}`;
}

export function solidTest(rule: SolidRule, volume: Volume, path: string, names: RuleNames): (voxel: number) => boolean {
  const { value, threshold, below } = rule;
  const given = [value, threshold, below].filter((part) => part !== undefined).length;
  if (given > 1) throw new InputError(`${path}: give only one of ${Object.values(names).join(", ")}.`);
  if (given === 0) throw new InputError(`${path}: which voxels are solid is not given. ${advice(volume, names)}`);
  if (threshold !== undefined) return (voxel) => voxel >= threshold;
  if (below !== undefined) return (voxel) => voxel < below;
  if (missing(volume, [value ?? 0]).length === 0) return (voxel) => voxel === value;
  throw new InputError(`${path}: no voxel has the value ${value} that ${names.value} gives. ${advice(volume, names)}`);
}
