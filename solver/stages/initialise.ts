/** The start: each cell's coefficients and kind, and populations in equilibrium with the initial pressure and velocity. */

import { Vector, ZERO } from "../kernel/algebra.js";
import { lift, load, parameter } from "../kernel/expression.js";
import { type Program, trace } from "../kernel/program.js";
import { AXES, INWARD, Q, type Triple } from "../lattice.js";
import { easiest, frontPermeabilityAt } from "../medium.js";
import { COEFFICIENTS, coefficients } from "../model.js";
import { densityAt, type Field, mediumAt, type Problem } from "../problem.js";
import { view, views } from "../state/arrays.js";
import { CELL, Cell } from "../state/cell.js";
import { CORE, type Domain } from "../state/domain.js";
import type { Grid } from "../state/grid.js";
import { feeds } from "../state/openings.js";
import type { CellQuantities } from "../state/quantities.js";
import { DARCY, FED, GAS, INTERFACE, LIQUID, SURFACE, VENTED, WALLED } from "../state/surface.js";
import { appended, EVERY_CELL, emptied, PLANE, Tracer, tallied } from "../state/tracer.js";
import { equilibriumPopulations, expand } from "./collide/equilibrium.js";
import { populations } from "./collide/moments.js";
import { JUDGEMENT } from "./reclassify/judge.js";
import { SAMPLE, SAMPLED_VELOCITY } from "./sample.js";
import { SOLUTE } from "./solute/index.js";
import { equilibrated, SOLUTE_SURFACE, solventOf } from "./solute/surface.js";
import { firstOpening, OPEN, WALL } from "./stream/index.js";

/** Ghost layers too. */
const everyCell = (grid: Grid, visit: (cell: number, centre: Triple) => void): void =>
  grid.forEachCell(visit, 0, grid.layers);

/** At the first step every population lies in its own cell, so no table of links is needed. */
const unstreamed = (domain: Domain): Cell => new Cell(domain, CELL, () => lift(WALL));

/** What the problem gives for each cell waits among its populations, until a kernel has made them of it. */
function initialiseFlow(tracer: Tracer, grid: Grid, initial: NonNullable<Problem["initial"]>): void {
  const [{ domain }, here] = [tracer, unstreamed(tracer.domain)];
  const [{ stride, parameters, physics }, f] = [domain, view(domain, CORE.f)];
  everyCell(grid, (cell, centre) => {
    const { pressure = parameters.restPressure, velocity } = initial(centre);
    f[cell] = densityAt(pressure - parameters.restPressure);
    for (let axis = 0; velocity && axis < 3; axis++) f[(1 + axis) * stride + cell] = velocity[axis];
  });
  const own = (i: number) => here.link(i).incoming(CORE.f);
  const flow = { excessDensity: own(0).value, velocity: Vector.of((axis) => own(1 + axis).value) };
  const stores = equilibriumPopulations(flow, coefficients(physics)).map((value, i) => own(i).set(value));
  tracer.over(EVERY_CELL, [...stores, ...(physics.freeSurface ? here.flow.set(flow) : [])])(0, grid.layers, 0);
}

function traitsOf(
  { openings, parameters, physics, realAxes }: Domain,
  problem: Problem,
  links: Int32Array,
  cell: number,
  centre: Triple,
): number {
  const medium = mediumAt(problem, centre);
  const limit = problem.frontPermeability ?? frontPermeabilityAt(problem.viscosity);
  let traits = physics.fronts && easiest(medium, realAxes) <= limit ? DARCY : 0;
  for (let i = 1; i < Q; i++) if (links[cell * Q + i] < 0) traits |= WALLED;
  for (const i of traits & WALLED ? INWARD : []) {
    if (links[cell * Q + i] > OPEN) continue;
    const opening = openings[firstOpening(links[cell * Q + i])];
    // A wall that the liquid wets draws it in with less than this; the curvature then settles how far.
    const wetting =
      (medium?.porosity ?? 1) === 1 ? parameters.surfaceTension * Math.max(0, parameters.contactCosine) : 0;
    if (opening.kind === "vent") traits |= VENTED;
    if (
      feeds(
        opening,
        opening.pressure + (medium?.suction ?? 0) + wetting,
        AXES.map((axis) => parameters[`g${axis}`]),
      )
    )
      traits |= FED;
  }
  return traits;
}

function initialiseSurface(tracer: Tracer, grid: Grid, problem: Problem, liquid: Field<number>): void {
  const { here, domain } = tracer;
  const [{ links, traits, colour }, wetTime] = [views(domain, SURFACE), view(domain, JUDGEMENT.wetTime)];
  everyCell(grid, (cell, centre) => {
    colour[cell] = Math.min(1, Math.max(0, liquid(centre)));
    traits[cell] = traitsOf(domain, problem, links, cell, centre);
    wetTime[cell] = colour[cell] >= 0.5 ? 0 : -1;
  });
  const isPool = (cell: Cell) => cell.colour.equals(1).and(cell.isOpenFluid);
  const isDry = (cell: Cell) => cell.colour.or(cell.has(FED)).not();
  // A dry front cell starts out as one, so that the open liquid on it is not taken for a film that has lost its body.
  const isWet = isDry(here).choose(here.isDarcy.choose(here.touches(isPool), 0), 1);
  const touchesGas = here.touches((other) => isDry(other).and(other.isDarcy.and(isPool(here)).not()));
  const isLiquid = here.colour.equals(1).choose(here.has(VENTED).or(touchesGas).not(), 0);
  const [isInterface, isOwn] = [isWet.and(isLiquid.not()), PLANE.above(-1).and(PLANE.below(parameter("allLayers")))];
  tracer.over(
    [{ stores: [emptied(SURFACE.boundary)] }, ...EVERY_CELL],
    [
      here.at(SURFACE.kind).set(isLiquid.choose(LIQUID, isWet.choose(INTERFACE, GAS))),
      tallied(SURFACE.wet).add(1, isWet.and(isOwn)),
      here.at(SURFACE.mass).set(here.colour.times(here.capacity()), isInterface),
      ...appended(SURFACE.boundary, isInterface),
    ],
  )(0, grid.layers, 0);
}

export function initialiseSolute(domain: Domain, grid: Grid, initial: Field<number>): void {
  const [tracer, h] = [new Tracer(domain), view(domain, SOLUTE.h)];
  everyCell(grid, (cell, centre) => {
    h[cell] = initial(centre);
  });
  const here = unstreamed(domain);
  const [concentration, isInterface] = [here.link(0).incoming(SOLUTE.h).value, here.is(INTERFACE)];
  const { solute, surfaceConcentration, nextConcentration } = SOLUTE_SURFACE;
  tracer.over(
    [...EVERY_CELL, { only: concentration }],
    [
      ...equilibrated(here, concentration),
      ...[surfaceConcentration, nextConcentration].map((array) => here.at(array).set(concentration, isInterface)),
      here.at(solute).set(here.fill().times(concentration.times(solventOf(here))), isInterface),
    ],
  )(0, grid.layers, 0);
}

export function initialise(domain: Domain, grid: Grid, problem: Problem, perCell: CellQuantities): void {
  const [tracer, arrays] = [new Tracer(domain), perCell.names.map((name) => view(domain, COEFFICIENTS[name]))];
  if (arrays.length > 0)
    everyCell(grid, (cell, centre) => {
      const values = perCell.at(centre);
      for (let n = 0; n < arrays.length; n++) arrays[n][cell] = values[n];
    });
  if (problem.initial) initialiseFlow(tracer, grid, problem.initial);
  if (problem.liquid) initialiseSurface(tracer, grid, problem, problem.liquid);
  if (problem.solute?.initial) initialiseSolute(domain, grid, problem.solute.initial);
}

/** A fresh start from where the populations are: they gain the equilibrium of a small density and momentum. */
export function nudgeProgram(): Program {
  const flux = Vector.of((axis) => load(SAMPLED_VELOCITY[axis].name));
  const gain = expand({ mass: load(SAMPLE.excessDensity.name), flux, carried: ZERO }, ZERO);
  return trace(
    populations(CORE.f).map((f, direction) => ({ array: CORE.f.name, direction, value: f.plus(gain[direction]) })),
  );
}
