/** Which of a sweep's results are shown, and in what units. */
import { InputError } from "../solver/errors.js";
import { suggestion } from "../workbench/formats/text.js";
import type { Sweep } from "../workbench/run/sweep/record.js";
import { type Kind, type Shown, shownAs } from "./measures.js";

export interface Result extends Shown {
  /** Its path in summary.json. */
  readonly name: string;
  readonly label: string;
}

const KINDS: readonly (readonly [RegExp, Kind])[] = [
  [/^(time|fillTime|glueLine\.starvedAt)$/, "time"],
  [/^(glueLine|penetration)\./, "length"],
  [/^permeability\./, "permeability"],
  [/^meanVelocity\./, "velocity"],
  [/^mass\./, "mass"],
  [/^solute\./, "volume"],
  [/\.flowRate$/, "flowRate"],
  [/\.pressure$/, "pressure"],
];

const LABELS = new Map(
  Object.entries({
    "glueLine.remaining": "glue left in the joint",
    "glueLine.starvedAt": "starved after",
    "glueLine.low.meanDepth": "mean depth, low side",
    "glueLine.high.meanDepth": "mean depth, high side",
    "penetration.meanDepth": "mean depth",
    "penetration.greatestDepth": "greatest depth",
    "penetration.uptake": "uptake",
    fillTime: "fill time",
  }),
);

/** The first group that the runs have is what the case is about. */
const USUAL: readonly RegExp[] = [
  /^glueLine\.(remaining|starvedAt|\w+\.meanDepth)$/,
  /^fillTime$/,
  /^penetration\./,
  /^permeability\./,
  /^faces\./,
  /^meanVelocity\./,
];
const MOST_USUAL = 4;

export function shownResults({ runs, units }: Sweep, asked: readonly string[] = []): Result[] {
  const known = [...new Set(runs.flatMap(({ results }) => Object.keys(results)))];
  const valuesOf = (name: string): number[] => runs.flatMap(({ results }) => results[name] ?? []);
  const kindOf = (name: string): Kind | undefined => KINDS.find(([pattern]) => pattern.test(name))?.[1];
  const sizeOf = (name: string): number => Math.max(...valuesOf(name).map(Math.abs));
  const usual =
    USUAL.map((pattern) => known.filter((name) => pattern.test(name))).find((names) => names.length > 0) ?? [];
  // A component that is round-off beside the others says nothing.
  const telling = usual.filter(
    (name) =>
      name === "glueLine.remaining" ||
      usual.every((other) => kindOf(other) !== kindOf(name) || sizeOf(name) > 1e-9 * sizeOf(other)),
  );
  const rank = (name: string): number => (LABELS.has(name) ? [...LABELS.keys()].indexOf(name) : LABELS.size);
  const named = (name: string): string => {
    const matching = known.includes(name) ? [name] : known.filter((path) => path.endsWith(`.${name}`));
    if (matching.length === 1) return matching[0];
    throw new InputError(
      `--quantity ${name}: the runs have ${matching.length > 1 ? "several such results" : "no such result"}. ${matching.length > 1 ? `Choose one of: ${matching.join(", ")}.` : suggestion(name, known)} The runs are kept, so asking again is quick.`,
    );
  };
  const names =
    asked.length > 0 && known.length > 0
      ? asked.map(named)
      : telling.sort((a, b) => rank(a) - rank(b)).slice(0, MOST_USUAL);
  return names.map((name) => ({
    name,
    label: LABELS.get(name) ?? name,
    ...shownAs(kindOf(name), units, valuesOf(name)),
  }));
}
