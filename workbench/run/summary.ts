/** summary.json: what a run came to, in the case's units. */

import type { Static } from "@sinclair/typebox";
import type { Fields } from "../../solver/fields.js";
import { power } from "../../solver/kernel/portable.js";
import { AXES, AXIS_NAMES } from "../../solver/lattice.js";
import { facesOf, type Problem } from "../../solver/problem.js";
import type { Outcome } from "../../solver/running/run.js";
import { type StopReason, supplied } from "../../solver/running/watch.js";
import { GLUE_LINE_SIDES } from "../../solver/state/openings.js";
import type { LoadedCase } from "../case/case.js";
import { endingInTime } from "../case/stopping.js";
import { Converter, unitOf } from "../case/units.js";
import { Type } from "../formats/schema-builder.js";
import { Measured, oneOf, record } from "../formats/schema-parts.js";
import { type Entry, penetrationIn } from "./history.js";
import { type Penetration, penetrationOnSides } from "./penetration.js";
import { openNames } from "./series.js";
import type { Simulation } from "./simulation.js";

/** Lengths; the uptake is a volume for each unit of area. */
const Depths = record({ meanDepth: Measured, greatestDepth: Measured, uptake: Measured });

export const SummarySchema = record({
  version: Type.Literal(1),
  title: Type.String(),
  units: oneOf(["lattice", "SI"]),
  model: Type.String(),
  cells: Type.Array(Type.Integer()),
  steps: Type.Integer(),
  time: Type.Number(),
  stopReason: oneOf([
    "steps",
    "time",
    "steady",
    "hardened",
    "used up",
    "filled",
    "round-off",
    "unsettled",
    "aborted",
    "diverged",
  ]),
  backend: Type.String(),
  precision: Type.String(),
  threads: Type.Integer(),
  ranks: Type.Integer(),
  seconds: Measured,
  mlups: Measured,
  porosity: Type.Number(),
  mass: record({ initial: Type.Number(), final: Measured, inflow: Measured, flowedIn: Measured, flowedOut: Measured }),
  /** The volume of liquid times its concentration. */
  solute: Type.Optional(record({ initial: Type.Number(), final: Measured, inflow: Measured })),
  penetration: Type.Optional(Depths),
  /** `remaining` is a thickness, and null where the supply has no end. */
  glueLine: Type.Optional(record({ low: Depths, high: Depths, remaining: Measured, starvedAt: Measured })),
  fillTime: Type.Optional(Type.Number()),
  /** At the end, by the name of each open face and patch. The flow rate is inwards. */
  faces: Type.Optional(
    Type.Record(Type.String(), record({ flowRate: Measured, pressure: Measured, concentration: Measured })),
  ),
  /** The summaries of darcylab 0.1.0 lack these two. On the "steady" clock, times have no meaning. */
  clock: Type.Optional(oneOf(["true", "long", "adaptive", "steady"])),
  warnings: Type.Optional(Type.Array(Type.String())),
  meanVelocity: Type.Array(Measured),
  /** Darcy's K along each axis that is driven by pressure faces or, being periodic, by the acceleration. */
  permeability: Type.Optional(Type.Record(Type.String(), Measured)),
  error: Type.Optional(Type.String()),
});
export type Summary = Static<typeof SummarySchema>;

/** K = ν⟨V⟩/(G − ∇p) in cells², by axis name. */
export function apparentPermeability(problem: Problem, fields: Fields): Record<string, number> {
  const faces = facesOf(problem);
  const { acceleration } = problem;
  const { meanVelocity } = fields;
  const driven = AXES.flatMap((axis) => {
    const [low, high] = [2 * axis, 2 * axis + 1].map((side) => {
      const face = faces[side];
      if (typeof face === "object" && "pressure" in face) return face.ramp?.at(-1)?.[1] ?? face.pressure;
      return face === "periodic" ? 0 : Number.NaN;
    });
    const driving = (low - high) / problem.cells[axis] + (Array.isArray(acceleration) ? acceleration[axis] : 0);
    return driving ? [[AXIS_NAMES[axis], (problem.viscosity * meanVelocity[axis]) / driving]] : [];
  });
  return Object.fromEntries(driven);
}

const inLengths = ({ meanDepth, greatestDepth, uptake }: Penetration, length: number): Static<typeof Depths> => ({
  meanDepth: meanDepth * length,
  greatestDepth: greatestDepth * length,
  uptake: uptake * length,
});

function glueLineOf(
  { problem: { glueLine }, supply, stop, scales }: LoadedCase,
  { fields, reason }: Outcome,
): Summary["glueLine"] {
  if (!glueLine) return undefined;
  const { low, high } = penetrationOnSides(glueLine, fields);
  const left = supply?.from.includes(GLUE_LINE_SIDES[0])
    ? Math.max(0, supply.thickness - supplied(fields, stop) / supply.area)
    : undefined;
  return {
    low: inLengths(low, scales.length),
    high: inLengths(high, scales.length),
    remaining: left === undefined ? null : left * scales.length,
    starvedAt: reason === "used up" && left !== undefined ? fields.time * scales.time : null,
  };
}

function facesAtEnd({ problem, scales }: LoadedCase, { passages }: Fields): Summary["faces"] {
  const names = openNames(problem);
  const entries = passages
    .filter(({ name }) => names.includes(name))
    .map(({ name, flowRate, pressure, concentration }) => [
      name,
      {
        flowRate: flowRate * unitOf("flowRate", scales),
        pressure: pressure * unitOf("pressure", scales),
        concentration,
      },
    ]);
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

function stopReasonOf(
  { source, problem, scales, stop, ending }: LoadedCase,
  reason: StopReason,
): Summary["stopReason"] {
  if (reason === "time") return endingInTime(source, problem, new Converter(source.units, scales));
  return reason === "steps" && stop.time === undefined ? ending : reason;
}

function poreVolume(fields: Fields): number {
  const { porosity } = fields.setting;
  return typeof porosity === "number"
    ? fields.sumOfLayers((from, to) => (to - from) * porosity)
    : fields.sum((cell) => porosity[cell]);
}

/** `entries` are the history's, from the start to the outcome. */
export function summarise(
  loaded: LoadedCase,
  simulation: Simulation,
  outcome: Outcome,
  entries: readonly Entry[],
  warnings: string[],
): Summary {
  const { problem, scales } = loaded;
  const { fields, reason, seconds } = outcome;
  const { domain, layout } = simulation;
  const { flowed } = fields;
  const [initial, final] = [entries[0], entries[entries.length - 1]];
  const { length } = scales;
  const depths = penetrationIn(problem, fields);
  const mass = unitOf("mass", scales);
  const hasPermeability =
    (problem.solid || problem.medium) &&
    !problem.liquid &&
    !problem.patches?.length &&
    !problem.hardening &&
    ["steady", "round-off", "unsettled"].includes(reason);
  const permeability = hasPermeability ? Object.entries(apparentPermeability(problem, fields)) : [];
  return {
    version: 1,
    title: loaded.title,
    units: loaded.source.units,
    model: domain.physics.model,
    cells: [...problem.cells],
    steps: fields.step,
    time: fields.time * scales.time,
    clock: loaded.timing?.name ?? "true",
    warnings,
    stopReason: stopReasonOf(loaded, reason),
    backend: domain.backend,
    precision: domain.precision,
    threads: layout.threads,
    ranks: layout.grid.ranks.size,
    seconds,
    mlups: simulation.updates / (seconds || 1) / 1e6,
    porosity: poreVolume(fields) / problem.cells.reduce((all, n) => all * n),
    mass: {
      initial: initial.mass * mass,
      final: final.mass * mass,
      inflow: (flowed.in - flowed.out) * mass,
      flowedIn: flowed.in * mass,
      flowedOut: flowed.out * mass,
    },
    solute: problem.solute && {
      initial: initial.soluteMass * power(length, 3),
      final: final.soluteMass * power(length, 3),
      inflow: flowed.solute * power(length, 3),
    },
    penetration: depths && !problem.glueLine ? inLengths(depths, length) : undefined,
    glueLine: glueLineOf(loaded, outcome),
    fillTime: reason === "filled" ? fields.time * scales.time : undefined,
    faces: facesAtEnd(loaded, fields),
    meanVelocity: fields.meanVelocity.map((u) => u * unitOf("velocity", scales)),
    permeability:
      permeability.length > 0
        ? Object.fromEntries(permeability.map(([axis, k]) => [axis, k * unitOf("permeability", scales)]))
        : undefined,
    error: outcome.divergence?.message,
  };
}
