/** The start: each cell's coefficients and kind, and populations in equilibrium with the initial pressure and velocity. */

import { Vector } from "../kernel/algebra.js";
import { load } from "../kernel/expression.js";
import type { Program } from "../kernel/program.js";
import { trace } from "../kernel/program.js";
import { Q, type Triple } from "../lattice.js";
import { COEFFICIENTS } from "../model.js";
import type { Field } from "../problem.js";
import { densityAt, type Problem } from "../problem.js";
import { view, viewIfAny } from "../state/arrays.js";
import type { Domain } from "../state/domain.js";
import { CORE } from "../state/domain.js";
import type { Grid } from "../state/grid.js";
import type { CellQuantities } from "../state/quantities.js";
import { GAS, INTERFACE, LIQUID, Surface } from "../state/surface.js";
import { expand } from "./collide/equilibrium.js";
import { populations } from "./collide/moments.js";
import { createFormulas } from "./formulas.js";
import { SAMPLE, SAMPLED_VELOCITY } from "./sample.js";
import { SOLUTE } from "./solute/index.js";
import { SoluteSurface } from "./solute/surface.js";
import { cellOf, OPEN } from "./stream.js";

const AT_REST: Triple = [0, 0, 0];

/** Ghost layers too. */
function everyCell(grid: Grid, visit: (cell: number, centre: Triple) => void): void {
  grid.forEachCell(visit, 0, grid.layers);
}

function initialiseFlow(domain: Domain, grid: Grid, problem: Problem, perCell: CellQuantities): void {
  const { stride } = domain;
  const arrays = perCell.names.map((name) => view(domain, COEFFICIENTS[name]));
  const f = view(domain, CORE.f);
  const { equilibrium } = createFormulas(domain);
  const surfaceFlow = problem.liquid && new Surface(domain).flow;
  if (arrays.length === 0 && !problem.initial) return;

  everyCell(grid, (cell, centre) => {
    const values = perCell.at(centre);
    for (let n = 0; n < arrays.length; n++) arrays[n][cell] = values[n];
    if (!problem.initial) return;
    const { pressure = 0, velocity = AT_REST } = problem.initial(centre);
    equilibrium.density[0] = densityAt(pressure);
    equilibrium.velocity.set(velocity);
    equilibrium.at(cell);
    surfaceFlow?.set(cell, densityAt(pressure), velocity);
    for (let i = 0; i < Q; i++) f[i * stride + cell] = equilibrium.f[i];
  });
}

/** Whether a link's faces push liquid into a dry cell: by their velocity, by their pressure or its suction, or by letting it fall in. */
function feeds({ faces, parameters }: Domain, link: number, suction: number): boolean {
  return faces.some((face, index) => {
    if (link > OPEN || !(((OPEN - link) >> index) & 1) || typeof face !== "object") return false;
    const inward = index & 1 ? -1 : 1;
    if ("velocity" in face) return inward * face.velocity[index >> 1] > 0;
    return face.pressure + suction > 0 || (face.pressure === 0 && inward * parameters[`g${index >> 1}`] > 0);
  });
}

function initialiseSurface(domain: Domain, grid: Grid, liquid: Field<number>): void {
  const surface = new Surface(domain);
  const suction = viewIfAny(domain, COEFFICIENTS.suction);
  const { links, kind, fed, colour, mass, boundary, wet } = surface;
  everyCell(grid, (cell, centre) => {
    colour[cell] = Math.min(1, Math.max(0, liquid(centre)));
    for (let i = 1; i < Q; i++)
      if (links[cell * Q + i] <= OPEN && feeds(domain, links[cell * Q + i], suction?.[cell] ?? 0)) fed[cell] = 1;
    kind[cell] = colour[cell] > 0 || fed[cell] ? INTERFACE : GAS;
  });
  const touchesGas = (cell: number): boolean =>
    links.subarray(cell * Q, (cell + 1) * Q).some((link) => link >= 0 && kind[cellOf(link)] === GAS);
  for (let layer = 0; layer < grid.layers; layer++) {
    boundary.clear(layer);
    for (let cell = grid.layerStart[layer]; cell < grid.layerStart[layer + 1]; cell++) {
      if (kind[cell] !== GAS) wet.add(layer, 1);
      if (colour[cell] === 1 && !touchesGas(cell)) kind[cell] = LIQUID;
      if (kind[cell] !== INTERFACE) continue;
      boundary.add(layer, cell);
      mass[cell] = colour[cell] * surface.capacity(cell);
    }
  }
}

function initialiseSolute(domain: Domain, grid: Grid, initial: Field<number>): void {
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
  if (problem.liquid) initialiseSurface(domain, grid, problem.liquid);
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
