/** summary.json: what a run came to, in the case's units. */

import { type Static, Type } from "@sinclair/typebox";
import type { Fields } from "../../solver/fields.js";
import { AXES, AXIS_NAMES } from "../../solver/lattice.js";
import { facesOf, type Problem } from "../../solver/problem.js";
import type { Outcome } from "../../solver/running/run.js";
import type { Simulation } from "../../solver/simulation.js";
import type { LoadedCase } from "../case/case.js";
import { unitOf } from "../case/units.js";
import { Measured, oneOf, record } from "../formats/schema-parts.js";
import type { Entry } from "./history.js";
import { penetrationIn } from "./history.js";

export const SummarySchema = record({
  version: Type.Literal(1),
  title: Type.String(),
  units: oneOf(["lattice", "SI"]),
  model: Type.String(),
  cells: Type.Array(Type.Integer()),
  steps: Type.Integer(),
  time: Type.Number(),
  stopReason: oneOf(["steps", "time", "steady", "hardened", "used up", "round-off", "aborted", "diverged"]),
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
  /** Lengths; the uptake is a volume for each unit of area. */
  penetration: Type.Optional(record({ meanDepth: Measured, greatestDepth: Measured, uptake: Measured })),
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
    const [low, high] = [faces[2 * axis], faces[2 * axis + 1]].map((face) => {
      if (typeof face === "object" && "pressure" in face) return face.pressure;
      return face === "periodic" ? 0 : Number.NaN;
    });
    const driving = (low - high) / problem.cells[axis] + (Array.isArray(acceleration) ? acceleration[axis] : 0);
    return driving ? [[AXIS_NAMES[axis], (problem.viscosity * meanVelocity[axis]) / driving]] : [];
  });
  return Object.fromEntries(driven);
}

export function summarise(loaded: LoadedCase, simulation: Simulation, outcome: Outcome, initial: Entry): Summary {
  const { problem, scales } = loaded;
  const { fields, reason, seconds } = outcome;
  const { domain, layout } = simulation;
  const { flowed } = fields;
  const { length } = scales;
  const depths = penetrationIn(problem, fields);
  const mass = unitOf("mass", scales);
  const permeability = Object.entries(apparentPermeability(problem, fields));
  const hasPermeability =
    permeability.length > 0 &&
    (problem.solid || problem.medium) &&
    !problem.liquid &&
    !problem.hardening &&
    (reason === "steady" || reason === "round-off");
  return {
    version: 1,
    title: loaded.title,
    units: loaded.source.units,
    model: domain.physics.model,
    cells: [...problem.cells],
    steps: fields.step,
    time: fields.step * scales.time,
    stopReason: reason === "steps" ? loaded.ending : reason,
    backend: domain.backend,
    precision: domain.precision,
    threads: layout.threads,
    ranks: layout.grid.ranks.size,
    seconds,
    mlups: simulation.updates / (seconds || 1) / 1e6,
    porosity: fields.sum((cell) => fields.porosity(cell)) / problem.cells.reduce((all, n) => all * n),
    mass: {
      initial: initial.mass * mass,
      final: fields.mass * mass,
      inflow: (flowed.in - flowed.out) * mass,
      flowedIn: flowed.in * mass,
      flowedOut: flowed.out * mass,
    },
    solute: problem.solute && {
      initial: initial.soluteMass * length ** 3,
      final: fields.soluteMass * length ** 3,
      inflow: flowed.solute * length ** 3,
    },
    penetration: depths && {
      meanDepth: depths.meanDepth * length,
      greatestDepth: depths.greatestDepth * length,
      uptake: depths.uptake * length,
    },
    meanVelocity: fields.meanVelocity.map((u) => u * unitOf("velocity", scales)),
    permeability: hasPermeability
      ? Object.fromEntries(permeability.map(([axis, k]) => [axis, k * unitOf("permeability", scales)]))
      : undefined,
    error: outcome.divergence?.message,
  };
}
