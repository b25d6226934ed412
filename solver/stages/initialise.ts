/** The start: each cell's coefficients, and populations in equilibrium with the initial pressure and velocity. */
import type { Domain } from "../domain.js";
import type { Grid } from "../grid.js";
import { reals } from "../kernel/arena.js";
import { Q, type Triple } from "../lattice.js";
import { densityAt, type Problem } from "../problem.js";
import type { CellQuantities } from "../quantities.js";
import { createFormulas } from "./formulas.js";

const AT_REST: Triple = [0, 0, 0];

export function initialise(domain: Domain, grid: Grid, problem: Problem, perCell: CellQuantities): void {
  const { arena, stride } = domain;
  const arrays = perCell.names.map((name) => reals(arena, name));
  const f = reals(arena, "f");
  const { equilibrium } = createFormulas(domain);
  if (arrays.length === 0 && !problem.initial) return;

  grid.forEachCell((cell, centre) => {
    const values = perCell.at(centre);
    for (let n = 0; n < arrays.length; n++) arrays[n][cell] = values[n];
    if (!problem.initial) return;
    const { pressure = 0, velocity = AT_REST } = problem.initial(centre);
    equilibrium.input[0] = densityAt(pressure);
    equilibrium.input.set(velocity, 1);
    equilibrium.at(cell);
    for (let i = 0; i < Q; i++) f[i * stride + cell] = equilibrium.output[i];
  });
}
