/** The results of a case that can be given an error bar. Their names are paths in summary.json. */
import { InputError } from "../solver/errors.js";
import { AXIS_NAMES } from "../solver/lattice.js";
import type { LoadedCase } from "../workbench/case/case.js";
import { suggestion } from "../workbench/formats/text.js";
import { openNames } from "../workbench/run/series.js";
import type { Summary } from "../workbench/run/summary.js";

export interface Quantity {
  readonly name: string;
  /** In SI. */
  readonly unit: string;
  /** Whether it grows with the thickness of an axis of one cell. */
  readonly isAmount: boolean;
  /** What a run must do to have it. */
  readonly needs?: string;
  read(summary: Summary): unknown;
  /** What a run's own error is a share of, where that is not the value. */
  scale?(summary: Summary): number;
}

const DEPTHS = ["meanDepth", "greatestDepth", "uptake"];
const AMOUNTS = ["kg", "m³", "m³/s"];

function at(path: readonly string[], unit: string, needs?: string): Quantity {
  const read = (summary: Summary): unknown =>
    path.reduce<unknown>((part, key) => (part as Record<string, unknown> | undefined)?.[key], summary);
  return { name: path.join("."), unit, isAmount: AMOUNTS.includes(unit), needs, read };
}

function quantitiesIn({ problem, source, stop }: LoadedCase): Quantity[] {
  const { glueLine } = problem;
  const hasPermeability = (problem.solid || problem.medium) && !problem.liquid && !problem.hardening && stop.steady;
  const each = (keys: unknown, make: (key: string) => Quantity | Quantity[]): Quantity[] =>
    Array.isArray(keys) ? keys.flatMap(make) : [];
  return [
    { ...at(["meanVelocity"], "m/s"), read: ({ meanVelocity }) => Math.hypot(...meanVelocity.map(Number)) },
    ...AXIS_NAMES.map((name, axis) => ({ ...at(["meanVelocity", `${axis}`], "m/s"), name: `meanVelocity.${name}` })),
    ...each(hasPermeability && AXIS_NAMES, (axis) =>
      at(["permeability", axis], "m²", "a steady flow that is driven along that axis"),
    ),
    ...each(["final", "inflow"], (key) => at(["mass", key], "kg")),
    ...each(problem.solute && ["final", "inflow"], (key) => at(["solute", key], "m³")),
    ...each(problem.liquid && problem.medium && !glueLine && DEPTHS, (key) => at(["penetration", key], "m")),
    ...each(glueLine && ["low", "high"], (side) => DEPTHS.map((key) => at(["glueLine", side, key], "m"))),
    ...each(glueLine && ["glueLine"], (key) => [
      {
        ...at([key, "remaining"], "m", "a glueLine.spread"),
        scale: ({ glueLine }) => Number(glueLine?.low.uptake) + Number(glueLine?.high.uptake),
      },
      at([key, "starvedAt"], "s", "a glue line that is used up before the run ends"),
    ]),
    ...each(openNames(problem), (name) => {
      return [
        at(["faces", name, "flowRate"], "m³/s"),
        at(["faces", name, "pressure"], "Pa"),
        ...(problem.solute ? [at(["faces", name, "concentration"], "")] : []),
      ];
    }),
    ...each(source.stop?.filled && ["fillTime"], (key) => at([key], "s", "stop.filled to be reached")),
    at(["porosity"], ""),
    at(["time"], "s"),
  ];
}

/** Also takes meanVelocity[0], vx, and the end of a path where that is unambiguous. */
export function quantityNamed(name: string, loaded: LoadedCase): Quantity {
  const known = quantitiesIn(loaded);
  const path = name
    .replace(/[.[]([012])\]?$/, (_, axis) => `.${AXIS_NAMES[axis]}`)
    .replace(/^v([xyz])$/, "meanVelocity.$1");
  const matching = known.filter((quantity) => `.${quantity.name}`.endsWith(`.${path}`));
  if (matching.length === 1) return matching[0];
  const namesOf = (quantities: Quantity[]): string[] => quantities.map((quantity) => quantity.name);
  throw new InputError(
    matching.length > 1
      ? `--quantity ${name}: ${loaded.path} has several. Choose one of: ${namesOf(matching).join(", ")}.`
      : `--quantity ${name}: ${loaded.path} has no such result. ${suggestion(name, namesOf(known))}`,
  );
}
