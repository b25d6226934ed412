/** The numbers that say how a problem sits on the lattice. */

import { evaluateUniforms } from "../../solver/kernel/evaluate.js";
import { AXES, type Axis, dot, type Triple } from "../../solver/lattice.js";
import { asTensor } from "../../solver/medium.js";
import { coefficients } from "../../solver/model.js";
import { densityAt, facesOf, mediumAt, type Problem } from "../../solver/problem.js";
import { inwardSign, type Opening, openingsOf, setsPressure } from "../../solver/state/openings.js";
import { quantitiesOf } from "../../solver/state/quantities.js";
import { cellsOn } from "./openings.js";
import { type Passability, passability, type Span, type Terrain, terrainOf } from "./terrain.js";

export interface LatticeNumbers {
  readonly viscosity: number;
  /** The relaxation time of the even part, before any hardening. */
  readonly tau: Span;
  readonly porosity: Span;
  /** The principal values of σ in the media, over the directions that the grid resolves; 0 without a medium. */
  readonly drag: Span;
  readonly densityDifference: number;
  /** A rough estimate. */
  readonly speed: number;
  /** The distance between walls, or the width of a typical pore. */
  readonly channelWidth: number;
  /** Whether all flow that is driven must pass through a medium. */
  readonly isMediumInControl: boolean;
}

/** The flow along one axis, with its planes taken as resistances in series. */
export interface Route {
  readonly axis: Axis;
  readonly planes: readonly Passability[];
  /** The pressure that a unit of flow needs at unit viscosity, and the K of a uniform medium that needs as much. */
  readonly resistance: number;
  readonly permeability: number;
  /** A set volume per time, if there is one; the pressure that drives the flow, or that this volume needs; and that flow. */
  readonly setFlow: number;
  readonly pressure: number;
  readonly flow: number;
}

export const gravityOf = ({ acceleration }: Problem): Triple =>
  typeof acceleration === "object" ? acceleration : [0, 0, 0];
const sum = (values: readonly number[]): number => values.reduce((all, value) => all + value, 0);
const greatest = (values: readonly number[]): number => values.reduce((a, b) => Math.max(a, b), 0);

/** The lowest and the highest pressure that reservoirs, the gas and suction set, above the rest pressure. */
export function pressureSpan(problem: Problem, { suction }: Terrain): Span {
  const set = openingsOf(problem)
    .filter(setsPressure)
    .flatMap(({ pressure, ramp }) => ramp?.map(([, p]) => p) ?? [pressure]);
  const all = problem.liquid ? [...set, 0, -suction[0], -suction[1]] : set;
  return all.length > 0 ? [all.reduce((a, b) => Math.min(a, b)), all.reduce((a, b) => Math.max(a, b))] : [0, 0];
}

/** How many cells of its face an opening has; solids are counted with them in a patch. */
function areaOf({ name, side }: Opening, { cells, patches = [] }: Problem, { planes }: Terrain): number {
  const { mediumCells, openCells } = planes[side >> 1].at(-(side & 1)) ?? planes[0][0];
  const patch = patches.find((each) => each.name === name);
  return patch ? [...cellsOn(side, cells)].filter(patch.covers).length : mediumCells + openCells;
}

/** What a flow loses in spreading out from a patch, as a line or a point, beyond the planes' resistance. */
function spreading(
  opening: Opening,
  area: number,
  { cells }: Problem,
  { planes, permeability, hasOpenFluid }: Terrain,
): number {
  const whole = (cells[0] * cells[1] * cells[2]) / cells[opening.side >> 1];
  const { mediumCells } = planes[opening.side >> 1].at(-(opening.side & 1)) ?? planes[0][0];
  if (area >= whole / 2) return 0;
  const k =
    mediumCells > 0 || !hasOpenFluid
      ? Math.sqrt(permeability[0] * permeability[1])
      : Math.min(...cells.filter((n) => n > 1), area) ** 2 / 12;
  return Math.max(Math.log(whole / area) / (Math.PI * Math.min(...cells)), 0.44 / Math.sqrt(area)) / k;
}

/** A set inflow is forced into the tightest cell of its opening too, until it can turn aside: the pressure that this takes. */
function forcingAt({ name, side, velocity }: Opening, problem: Problem): number {
  const [axis, patch] = [side >> 1, problem.patches?.find((each) => each.name === name)];
  if (typeof problem.medium !== "function" || velocity[axis] === 0) return 0;
  const resistances = [...cellsOn(side, problem.cells)]
    .filter((centre) => (patch?.covers(centre) ?? true) && !problem.solid?.(centre))
    .map((centre) => mediumAt(problem, centre))
    .map((medium) => (medium ? 1 / asTensor(medium.permeability)[axis][axis] : 0));
  return problem.viscosity * Math.abs(velocity[axis]) * Math.min(4, problem.cells[axis]) * greatest(resistances);
}

/** The axes along which something drives a flow. */
export function routesOf(problem: Problem, terrain: Terrain): Route[] {
  const { cells, viscosity, liquid } = problem;
  const [faces, gravity, [lowest, highest]] = [facesOf(problem), gravityOf(problem), pressureSpan(problem, terrain)];
  return AXES.flatMap((axis) => {
    const openings = openingsOf(problem).filter(({ side, kind }) => side >> 1 === axis && kind !== "sliding");
    const falls =
      faces[2 * axis] === "periodic" || openings.length > 0 || liquid ? Math.abs(gravity[axis]) * cells[axis] : 0;
    if (openings.length === 0 && falls === 0) return [];
    const planes = terrain.planes[axis]
      .map((plane) => passability(plane, Math.max(...cells)))
      .filter(({ conductance }) => conductance > 0);
    const areas = openings.map((opening) => areaOf(opening, problem, terrain));
    const resistance =
      sum(planes.map(({ conductance }) => 1 / conductance)) +
      sum(openings.map((opening, k) => spreading(opening, areas[k], problem, terrain)));
    const setFlow = greatest(
      [1, -1].map((way) =>
        sum(openings.map(({ velocity, side }, k) => Math.max(0, way * inwardSign(side) * velocity[axis]) * areas[k])),
      ),
    );
    const pressure =
      falls + (setFlow > 0 ? viscosity * setFlow * resistance : openings.length > 0 ? highest - lowest : 0);
    const permeability =
      cells[axis] ** 2 / (resistance * sum(terrain.planes[axis].map((plane) => plane.mediumCells + plane.openCells)));
    return planes.length > 0
      ? [
          {
            axis,
            planes,
            resistance,
            permeability,
            setFlow,
            pressure,
            flow: setFlow || pressure / (viscosity * resistance),
          },
        ]
      : [];
  });
}

/** The speeds that faces and the start are given. */
export function givenSpeed(problem: Problem): number {
  const given = [
    problem.initial?.([0.5, 0.5, 0.5]).velocity ?? [0, 0, 0],
    ...openingsOf(problem).map(({ velocity }) => velocity),
  ];
  return greatest(given.map((velocity) => Math.sqrt(dot(velocity, velocity))));
}

export function latticeNumbers(problem: Problem, terrain: Terrain = terrainOf(problem)): LatticeNumbers {
  const { cells, viscosity, liquid, model } = problem;
  const { porosity, permeability, planes, hasOpenFluid } = terrain;
  const [faces, gravity, routes] = [facesOf(problem), gravityOf(problem), routesOf(problem, terrain)];
  const { physics, parameters } = quantitiesOf(problem);
  const local = coefficients({
    ...physics,
    medium: "uniform",
    viscosityRatio: "uniform",
    hardening: false,
    heavy: false,
  });
  const taus = porosity.map((share, k) => {
    const viscosityRatio = k === 1 && hasOpenFluid ? 1 : parameters.viscosityRatio;
    return 1 / evaluateUniforms([local.evenRate], { ...parameters, porosity: share, viscosityRatio })[0];
  });
  const dragAt = (k: number, share: number): number => (k > 0 ? ((model === "paper" ? share : 1) * viscosity) / k : 0);

  const isBlocked = (axis: Axis): boolean =>
    planes[axis].some(({ openCells, mediumCells }) => openCells === 0 && mediumCells > 0);
  const isDragged =
    hasOpenFluid && openingsOf(problem).some(({ kind, velocity }) => kind === "sliding" && velocity.some(Boolean));
  const isHeld = (axis: Axis): boolean =>
    faces[2 * axis] !== "periodic" || (isBlocked(axis) && typeof problem.medium === "function");
  const head = sum(AXES.map((axis) => (isHeld(axis) ? Math.abs(gravity[axis]) * cells[axis] : 0)));
  const [lowest, highest] = pressureSpan(problem, terrain);
  const pushed = greatest([
    ...routes.map(({ setFlow, resistance }) => viscosity * setFlow * resistance),
    ...openingsOf(problem).map((opening) => forcingAt(opening, problem)),
  ]);
  const gaps = AXES.map((axis) => {
    const open = planes[axis].filter(({ openCells }) => openCells > 0);
    return (
      sum(open.map((plane) => plane.openCells * passability(plane, Math.max(...cells)).gap)) /
      sum(open.map(({ openCells }) => openCells))
    );
  });
  const walled = AXES.filter((axis) => faces.slice(2 * axis, 2 * axis + 2).includes("wall") && cells[axis] > 1).map(
    (axis) => cells[axis],
  );
  // With a free surface the liquid is at most as fast as it would fall, whatever a full channel would do.
  const fastest = liquid ? Math.sqrt(2 * (highest - lowest + head)) : Number.POSITIVE_INFINITY;
  const speeds = routes.map(({ flow, setFlow, planes }) =>
    Math.min(setFlow > 0 ? Number.POSITIVE_INFINITY : fastest, flow * greatest(planes.map(({ peak }) => peak))),
  );
  return {
    viscosity,
    tau: [Math.min(...taus), Math.max(...taus)],
    porosity,
    drag: [dragAt(permeability[1], porosity[1]), dragAt(permeability[0], porosity[0])],
    densityDifference: densityAt(highest - lowest + head + pushed),
    speed: Math.max(...speeds, givenSpeed(problem)),
    channelWidth: Math.min(...(hasOpenFluid ? gaps : walled), Math.max(...cells)),
    isMediumInControl: permeability[1] > 0 && !isDragged && routes.every(({ axis }) => isBlocked(axis)),
  };
}
