/** The start: each cell's coefficients and kind, and populations in equilibrium with the initial pressure and velocity. */

import { Vector } from "../kernel/algebra.js";
import { load } from "../kernel/expression.js";
import { cosDegrees } from "../kernel/portable.js";
import { type Program, trace } from "../kernel/program.js";
import { AXES, type Axis, INWARD, Q, type Triple } from "../lattice.js";
import { easiest, frontPermeabilityAt } from "../medium.js";
import { COEFFICIENTS } from "../model.js";
import { densityAt, type Field, mediumAt, type Problem } from "../problem.js";
import { view } from "../state/arrays.js";
import { CORE, type Domain } from "../state/domain.js";
import type { Grid } from "../state/grid.js";
import { feeds } from "../state/openings.js";
import type { CellQuantities } from "../state/quantities.js";
import { DARCY, FED, GAS, INTERFACE, LIQUID, SURFACE, Surface, VENTED, WALLED } from "../state/surface.js";
import { expand } from "./collide/equilibrium.js";
import { populations } from "./collide/moments.js";
import { createFormulas } from "./formulas.js";
import { JUDGEMENT } from "./reclassify/judge.js";
import { SAMPLE, SAMPLED_VELOCITY } from "./sample.js";
import { SOLUTE } from "./solute/index.js";
import { SoluteSurface } from "./solute/surface.js";
import { cellOf, firstOpening, OPEN } from "./stream/index.js";

const AT_REST: Triple = [0, 0, 0];

/** Ghost layers too. */
function everyCell(grid: Grid, visit: (cell: number, centre: Triple) => void): void {
  grid.forEachCell(visit, 0, grid.layers);
}

function initialiseFlow(domain: Domain, grid: Grid, problem: Problem, perCell: CellQuantities): void {
  const {
    stride,
    parameters: { restPressure },
  } = domain;
  const arrays = perCell.names.map((name) => view(domain, COEFFICIENTS[name]));
  const f = view(domain, CORE.f);
  const { equilibrium } = createFormulas(domain);
  const surfaceFlow = problem.liquid && new Surface(domain).flow;
  if (arrays.length === 0 && !problem.initial) return;

  everyCell(grid, (cell, centre) => {
    const values = perCell.at(centre);
    for (let n = 0; n < arrays.length; n++) arrays[n][cell] = values[n];
    if (!problem.initial) return;
    const { pressure = restPressure, velocity = AT_REST } = problem.initial(centre);
    equilibrium.density[0] = densityAt(pressure - restPressure);
    equilibrium.velocity.set(velocity);
    equilibrium.at(cell);
    surfaceFlow?.set(cell, equilibrium.density[0], velocity);
    for (let i = 0; i < Q; i++) f[i * stride + cell] = equilibrium.f[i];
  });
}

function traitsOf(surface: Surface, problem: Problem, axes: readonly Axis[], cell: number, centre: Triple): number {
  const {
    domain: { openings, parameters, physics },
    links,
    suction,
  } = surface;
  const limit = problem.frontPermeability ?? frontPermeabilityAt(problem.viscosity);
  let traits = physics.fronts && easiest(mediumAt(problem, centre), axes) <= limit ? DARCY : 0;
  for (let i = 1; i < Q; i++) if (links[cell * Q + i] < 0) traits |= WALLED;
  for (const i of INWARD) {
    const link = links[cell * Q + i];
    if (link > OPEN) continue;
    const opening = openings[firstOpening(link)];
    // A wall that the liquid wets draws it in with less than this; the curvature then settles how far.
    const wetting =
      surface.porosity(cell) === 1 ? parameters.surfaceTension * Math.max(0, cosDegrees(parameters.contactAngle)) : 0;
    const gravity = AXES.map((axis) => parameters[`g${axis}`]);
    if (opening.kind === "vent") traits |= VENTED;
    if (feeds(opening, opening.pressure + (suction?.[cell] ?? 0) + wetting, gravity)) traits |= FED;
  }
  return traits;
}

function initialiseSurface(domain: Domain, grid: Grid, problem: Problem, liquid: Field<number>): void {
  const surface = new Surface(domain);
  const { links, kind, traits, colour, mass, boundary, wet } = surface;
  const [wetTime, ventLinks, { realAxes }] = [view(domain, JUDGEMENT.wetTime), view(domain, SURFACE.ventLinks), grid];
  everyCell(grid, (cell, centre) => {
    colour[cell] = Math.min(1, Math.max(0, liquid(centre)));
    traits[cell] = traitsOf(surface, problem, realAxes, cell, centre);
    for (let i = 1; traits[cell] & VENTED && i < Q; i++)
      if (surface.isVent(links[cell * Q + i])) ventLinks[cell] |= 1 << i;
    kind[cell] = colour[cell] > 0 || surface.isFed(cell) ? INTERFACE : GAS;
    wetTime[cell] = colour[cell] >= 0.5 ? 0 : -1;
  });
  const touches = (cell: number, test: (other: number) => boolean): boolean => {
    for (let i = 1; i < Q; i++) if (links[cell * Q + i] >= 0 && test(cellOf(links[cell * Q + i]))) return true;
    return false;
  };
  // A dry front cell starts out as one, so that the open liquid on it is not taken for a film that has lost its body.
  const isPool = (cell: number): boolean => colour[cell] === 1 && surface.isOpenFluid(cell);
  for (let cell = 0; cell < grid.cellCount; cell++)
    if (traits[cell] & DARCY && kind[cell] === GAS && touches(cell, isPool)) kind[cell] = INTERFACE;
  const isDry = (cell: number): boolean => colour[cell] === 0 && !surface.isFed(cell);
  const isGas = (cell: number): boolean => isDry(cell) && (traits[cell] & DARCY) === 0;
  for (let layer = 0; layer < grid.layers; layer++) {
    boundary.clear(layer);
    for (let cell = grid.layerStart[layer]; cell < grid.layerStart[layer + 1]; cell++) {
      if (kind[cell] !== GAS) wet.add(layer, 1);
      if (colour[cell] === 1 && (traits[cell] & VENTED) === 0 && !touches(cell, isPool(cell) ? isGas : isDry))
        kind[cell] = LIQUID;
      if (kind[cell] !== INTERFACE) continue;
      boundary.add(layer, cell);
      mass[cell] = colour[cell] * surface.capacity(cell);
    }
  }
}

export function initialiseSolute(domain: Domain, grid: Grid, initial: Field<number>): void {
  const { stride, physics } = domain;
  const [f, h] = [view(domain, CORE.f), view(domain, SOLUTE.h)];
  const equilibrium = createFormulas(domain).soluteEquilibrium;
  const surface = physics.freeSurface ? new Surface(domain) : undefined;
  const atSurface = surface && new SoluteSurface(surface);
  everyCell(grid, (cell, centre) => {
    const concentration = initial(centre);
    if (!equilibrium || concentration === 0) return;
    for (let i = 0; i < Q; i++) equilibrium.f[i] = f[i * stride + cell];
    equilibrium.concentration[0] = concentration;
    equilibrium.at(cell);
    for (let i = 0; i < Q; i++) h[i * stride + cell] = equilibrium.h[i];
    if (!atSurface || surface.kind[cell] !== INTERFACE) return;
    atSurface.concentration[cell] = atSurface.next[cell] = concentration;
    atSurface.held[cell] = surface.fill(cell) * atSurface.kept(cell);
  });
}

export function initialise(domain: Domain, grid: Grid, problem: Problem, perCell: CellQuantities): void {
  initialiseFlow(domain, grid, problem, perCell);
  if (problem.liquid) initialiseSurface(domain, grid, problem, problem.liquid);
  if (problem.solute?.initial) initialiseSolute(domain, grid, problem.solute.initial);
}

/** A fresh start from where the populations are: they gain the equilibrium of a small density and momentum. */
export function nudgeProgram(): Program {
  const none = Vector.of(() => 0);
  const flux = Vector.of((axis) => load(SAMPLED_VELOCITY[axis].name));
  const gain = expand({ mass: load(SAMPLE.excessDensity.name), flux, carried: none }, none);
  return trace(
    populations(CORE.f).map((population, direction) => ({
      array: CORE.f.name,
      direction,
      value: population.plus(gain[direction]),
    })),
  );
}
