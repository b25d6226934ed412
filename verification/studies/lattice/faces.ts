import { AXES, AXIS_NAMES, type Axis, triple } from "../../../solver/lattice.js";
import type { Face, Problem } from "../../../solver/problem.js";
import type { Lab } from "../../lab.js";
import { errorNorms, inTurn, largest } from "../../numerics.js";
import { cellsOf, lineOf } from "../../probes.js";
import { defineStudy } from "../../study.js";

const [WIDTH, VISCOSITY, SPEED] = [9, 0.15, 1e-3];
const STOP = { steady: 1e-12, steps: 1e5 };

const along = (axis: Axis, size: number): [number, number, number] => [...triple((a) => (a === axis ? size : 0))];

function between(axis: Axis, low: Face, high: Face): Problem {
  const name = AXIS_NAMES[axis];
  return {
    cells: triple((a) => (a === axis ? WIDTH : 2)),
    viscosity: VISCOSITY,
    boundaries: { [`${name}Min`]: low, [`${name}Max`]: high },
  };
}

async function profileError(lab: Lab, problem: Problem, across: Axis, exact: (y: number) => number): Promise<number> {
  const profile = lineOf(await lab.simulate(problem, STOP), across).map(({ velocity }) => velocity[(across + 1) % 3]);
  return errorNorms(
    profile,
    profile.map((_, y) => exact(y + 0.5)),
  ).max;
}

async function inflowErrors(lab: Lab, axis: Axis): Promise<number[]> {
  const [permeability, inflow, outlet] = [20, 1e-8, 2e-3];
  const problem = {
    ...between(axis, { velocity: along(axis, inflow) }, { pressure: outlet }),
    medium: { porosity: 0.5, permeability },
  };
  const fields = await lab.simulate(problem, STOP);
  const errors = cellsOf(fields).map(({ pressure, velocity, centre }) => [
    (velocity[axis] * (1 + 3 * pressure)) / inflow - 1,
    ((pressure - outlet) * permeability) / (VISCOSITY * inflow * (WIDTH - centre[axis])) - 1,
  ]);
  const gained = fields.mass - 0.5 * 4 * WIDTH;
  return [largest(errors.flat()), Math.abs(fields.flowed.in - fields.flowed.out - gained) / fields.mass];
}

export default defineStudy({
  title: "Walls, mirrors, inflows and pressure faces",
  claim: "Each kind of face lies exactly on the domain's boundary, along every axis, and the mass ledger closes.",
  oracle: "Poiseuille's parabola and its half; Couette's line; the linear pressure of a set flux through a medium.",
  method: "Channels 9 cells wide in the physical model, whose two relaxation times make these flows exact on any grid.",
  evidence: "oracle",
  equations: [1, 6],
  seconds: 2,
  async run(lab) {
    const force = 1e-6;
    const flows: Record<string, (axis: Axis, flow: Axis) => Promise<number>> = {
      "Poiseuille flow between walls": (axis, flow) =>
        profileError(
          lab,
          { ...between(axis, "wall", "wall"), acceleration: along(flow, force) },
          axis,
          (y) => (force * y * (WIDTH - y)) / (2 * VISCOSITY),
        ),
      "half of it, between a wall and a mirror": (axis, flow) =>
        profileError(
          lab,
          { ...between(axis, "wall", "symmetry"), acceleration: along(flow, force) },
          axis,
          (y) => (force * y * (2 * WIDTH - y)) / (2 * VISCOSITY),
        ),
      "Couette flow under a moving wall": (axis, flow) =>
        profileError(lab, between(axis, "wall", { velocity: along(flow, SPEED) }), axis, (y) => (SPEED * y) / WIDTH),
    };
    for (const [name, error] of Object.entries(flows)) {
      lab.atMost(
        `${name}: worst error`,
        largest(await inTurn(AXES, (axis) => error(axis, AXES[(axis + 1) % 3]))),
        1e-9,
      );
    }
    const inflows = await inTurn(AXES, (axis) => inflowErrors(lab, axis));
    lab.atMost(
      "set inflow to a pressure face: worst error of flux and pressure",
      largest(inflows.map(([error]) => error)),
      1e-5,
    );
    lab.invariant.atMost(
      "set inflow to a pressure face: mass not in the ledger",
      largest(inflows.map(([, error]) => error)),
      1e-12,
    );
  },
});
