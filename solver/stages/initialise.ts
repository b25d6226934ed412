/** The start: each cell's coefficients and kind, and populations in equilibrium with the initial pressure and velocity. */

import { all, any, type Expr, lift, load, not, parameter, some, Vector, ZERO } from "../kernel/index.js";
import { type Program, trace } from "../kernel/program.js";
import { AXES, INWARD, Q, type Triple } from "../lattice.js";
import { easiest, frontPermeabilityAt } from "../medium.js";
import { COEFFICIENTS, coefficients } from "../model.js";
import { densityAt, type Field, mediumAt, type Problem } from "../problem.js";
import type { Grid, Visit } from "../state/grid.js";
import { CELL, type Cell, CORE, cellAt, type Domain, view, views } from "../state/index.js";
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
const everyCell = (grid: Grid, visit: Visit): void => grid.forEachCell(visit, 0, grid.layers);

/** At the first step every population lies in its own cell, so no table of links is needed. */
const unstreamed = (domain: Domain): Cell => cellAt(domain, CELL, () => lift(WALL));

/** What the problem gives for each cell waits among its populations, until a kernel has made them of it. */
function initialiseFlow(domain: Domain, grid: Grid, initial: NonNullable<Problem["initial"]>): void {
  const [{ stride, parameters, physics }, f, here] = [domain, view(domain, CORE.f), unstreamed(domain)];
  everyCell(grid, (cell, centre) => {
    const { pressure = parameters.restPressure, velocity } = initial(centre);
    f[cell] = densityAt(pressure - parameters.restPressure);
    for (let axis = 0; velocity && axis < 3; axis++) f[(1 + axis) * stride + cell] = velocity[axis];
  });
  const [excessDensity, ...velocity] = [0, 1, 2, 3].map((i) => here.link(i).incoming().value);
  const flow = { excessDensity, velocity: Vector.from(velocity) };
  const stores = equilibriumPopulations(flow, coefficients(physics)).map((value, i) =>
    here.link(i).incoming().set(value),
  );
  new Tracer(domain).over(EVERY_CELL, [...stores, ...(physics.freeSurface ? here.flow.set(flow) : [])])(
    0,
    grid.layers,
    0,
  );
}

function traitsOf(domain: Domain, problem: Problem, links: Int32Array, cell: number, centre: Triple): number {
  const [{ openings, parameters, physics, realAxes }, medium] = [domain, mediumAt(problem, centre)];
  const limit = problem.frontPermeability ?? frontPermeabilityAt(problem.viscosity);
  let traits = physics.fronts && easiest(medium, realAxes) <= limit ? DARCY : 0;
  for (let i = 1; i < Q; i++) if (links[cell * Q + i] < 0) traits |= WALLED;
  for (let side = 0; side < 6; side++) {
    const link = links[cell * Q + INWARD[side]];
    if (link > OPEN) continue;
    const [opening, gravity] = [openings[firstOpening(link)], AXES.map((axis) => parameters[`g${axis}`])];
    // A wall that the liquid wets draws it in with less than this; the curvature then settles how far.
    const wetting = (medium?.porosity ?? 1) < 1 ? 0 : parameters.surfaceTension * Math.max(0, parameters.contactCosine);
    if (opening.kind === "vent") traits |= VENTED;
    if (feeds(opening, opening.pressure + (medium?.suction ?? 0) + wetting, gravity)) traits |= FED;
  }
  return traits;
}

function initialiseSurface(domain: Domain, grid: Grid, problem: Problem, liquid: Field<number>): void {
  const [{ links, traits, colour, wetTime }, here] = [views(domain, { ...SURFACE, ...JUDGEMENT }), cellAt(domain)];
  everyCell(grid, (cell, centre) => {
    colour[cell] = Math.min(1, Math.max(0, liquid(centre)));
    traits[cell] = traitsOf(domain, problem, links, cell, centre);
    wetTime[cell] = colour[cell] >= 0.5 ? 0 : -1;
  });
  const { to: there } = here.link();
  const isPool = (cell: Cell): Expr => all(cell.colour.equals(1), cell.isOpenFluid);
  const isDry = (cell: Cell): Expr => not(cell.colour, cell.has(FED));
  // A dry front cell starts out as one, so that the open liquid on it is not taken for a film that has lost its body.
  const isWet = any(not(isDry(here)), all(here.isDarcy, some(isPool(there))));
  const touchesGas = some(all(isDry(there), not(all(there.isDarcy, isPool(here)))));
  const isLiquid = here.colour.equals(1).choose(not(here.has(VENTED), touchesGas));
  const isInterface = all(isWet, not(isLiquid));
  new Tracer(domain).over([emptied(SURFACE.boundary)], EVERY_CELL, [
    here.at(SURFACE.kind).set(isLiquid.choose(LIQUID, isWet.choose(INTERFACE, GAS))),
    tallied(SURFACE.wet).add(1, all(isWet, PLANE.above(-1), PLANE.below(parameter("allLayers")))),
    here.at(SURFACE.mass).set(here.colour.times(here.capacity), isInterface),
    ...appended(SURFACE.boundary, isInterface),
  ])(0, grid.layers, 0);
}

export function initialiseSolute(domain: Domain, grid: Grid, initial: Field<number>): void {
  const [here, h] = [unstreamed(domain), view(domain, SOLUTE.h)];
  everyCell(grid, (cell, centre) => {
    h[cell] = initial(centre);
  });
  const { solute, surfaceConcentration, nextConcentration } = SOLUTE_SURFACE;
  const concentration = here.link(0).incoming(SOLUTE.h).value;
  new Tracer(domain).over(EVERY_CELL, concentration, [
    ...equilibrated(here, concentration),
    ...[surfaceConcentration, nextConcentration].map((array) => here.at(array).set(concentration, here.isInterface)),
    here.at(solute).set(here.fill.times(concentration.times(solventOf(here))), here.isInterface),
  ])(0, grid.layers, 0);
}

export function initialise(domain: Domain, grid: Grid, problem: Problem, perCell: readonly CellQuantities[]): void {
  for (const { names, at } of perCell) {
    const arrays = names.map((name) => view(domain, COEFFICIENTS[name]));
    everyCell(grid, (cell, centre) => {
      const values = at(centre);
      for (let n = 0; n < arrays.length; n++) arrays[n][cell] = values[n];
    });
  }
  if (problem.initial) initialiseFlow(domain, grid, problem.initial);
  if (problem.liquid) initialiseSurface(domain, grid, problem, problem.liquid);
  if (problem.solute?.initial) initialiseSolute(domain, grid, problem.solute.initial);
}

/** A fresh start from where the populations are: they gain the equilibrium of a small density and momentum. */
export function nudgeProgram(): Program {
  const flux = Vector.of((axis) => load(SAMPLED_VELOCITY[axis].name));
  const [gain, array] = [expand({ mass: load(SAMPLE.excessDensity.name), flux, carried: ZERO }, ZERO), CORE.f.name];
  return trace(populations(CORE.f).map((f, direction) => ({ array, direction, value: f.plus(gain[direction]) })));
}
