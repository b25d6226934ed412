/** The order of slices, from their names: one series, with one number that rises in even steps. */
import { InputError } from "../../../solver/errors.js";
import { type ImageOptions, optionName } from "./volume.js";

const SLICE_FILE = /\.(png|tiff?|bmp)$/i;
const [WHOLE, DECIMAL] = [/[-+]?\d+/g, /[-+]?\d+(?:\.\d+)?/g];

const stem = (name: string): string => name.replace(SLICE_FILE, "");
const patternOf = (name: string): string => stem(name).replace(DECIMAL, "#") + name.slice(stem(name).length);

/** The slices among a folder's files. */
export function slicesAmong(names: readonly string[], { slices }: ImageOptions): string[] {
  const wanted = (slices ?? "*").replace(
    /[^\w\s]/g,
    (sign) => ({ "*": ".*", "?": ".", "#": DECIMAL.source })[sign] ?? `\\${sign}`,
  );
  const matcher = new RegExp(`(^|/)${wanted}$`, "i");
  return names.filter((name) => SLICE_FILE.test(name) && matcher.test(name));
}

/** The first number that differs between all names. A dash is a minus sign unless it joins a word to every number. */
function positions(names: readonly string[], number: RegExp): number[] | undefined {
  const found = names.map((name) => [...stem(name).matchAll(number)]);
  const columns = found[0].map((_, column) => {
    const matches = found.map((each) => each[column]);
    const isJoint = matches.every(
      (match) => match?.[0][0] === "-" && /[\p{L}\d]/u.test(match.input[match.index - 1] ?? ""),
    );
    return matches.map((match) => (isJoint ? -1 : 1) * Number(match?.[0]));
  });
  return columns.find((column) => new Set(column).size === names.length && column.every(Number.isFinite));
}

function sorted(names: readonly string[], at: readonly number[]): { names: string[]; step: number; gap: number } {
  const order = [...names.keys()].sort((a, b) => at[a] - at[b]);
  const steps = order.slice(1).map((k, n) => at[k] - at[order[n]]);
  const step = steps.reduce((least, each) => Math.min(least, each));
  // Positions that were rounded for the name still pass.
  return { names: order.map((k) => names[k]), step, gap: steps.findIndex((each) => each > 1.5 * step) };
}

function requireOneSeries(path: string, names: readonly string[], options: ImageOptions): void {
  const series = new Map<string, string[]>();
  for (const name of names) {
    const key = stem(patternOf(name)).toLowerCase();
    series
      .set(key, series.get(key) ?? [])
      .get(key)
      ?.push(name);
  }
  const [main, other] = [...series.values()].sort((a, b) => b.length - a.length);
  if (!other) return;
  const choice = `${optionName(options, "slices")} "${patternOf(main[0])}"`;
  throw new InputError(
    other.length === 1
      ? `${path}: ${other[0]} is not of the series ${patternOf(main[0])}. Move it out, or give ${choice}.`
      : `${path}: it holds more than one series: ${main.length} files ${patternOf(main[0])}, and ${other.length} files ${patternOf(other[0])}. Pick one, as with ${choice}.`,
  );
}

/** The names in order, and a notice if that order is in any doubt. */
export function inOrder(path: string, given: readonly string[], options: ImageOptions): [string[], string?] {
  const names = given.toSorted();
  if (names.length === 1) return [names];
  if (new Set(names.map((name) => name.length)).size === 1 && !names.some((name) => /\d[^/]*$/.test(name)))
    return [
      names,
      `The slices have no numbers, so they are stacked by the alphabet, from ${names[0]} to ${names.at(-1)}.`,
    ];
  requireOneSeries(path, names, options);
  const orders = [DECIMAL, WHOLE]
    .map((number) => positions(names, number))
    .flatMap((at) => (at ? [sorted(names, at)] : []));
  const order = orders.find(({ gap }) => gap < 0) ?? orders[0];
  if (!order) {
    throw new InputError(
      `${path}: it holds more than one series, for no number in the names tells all slices apart (${names.slice(0, 3).join(", ")}, …). Pick one with ${optionName(options, "slices")} and a pattern, in which # stands for the slice's number.`,
    );
  }
  const { names: stack, step, gap } = order;
  if (gap >= 0) {
    throw new InputError(
      `${path}: a slice is missing: there is a gap between ${stack[gap]} and ${stack[gap + 1]}. Put it back, or number the slices without a gap.`,
    );
  }
  const skips = Number.isInteger(step) && step > 1;
  return [
    stack,
    skips
      ? `The slices' numbers rise by ${step}. If only one in ${step} was kept, the voxels are not cubes: give their three sides.`
      : undefined,
  ];
}
