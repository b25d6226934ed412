/**
 * Surface tension in the paper's model: a stress, built from the colour gradient F = Σ cᵢ φ(x + cᵢ), that is added to
 * the equilibrium of liquid and interface cells,
 *
 *     Δfeqᵢ = A ε τ wᵢ ((cᵢ·F)²/|F| − |F|)        Δfeq₀ = A ε τ w₀ |F|
 *
 * It carries no mass and no momentum. Theory gives γ = (20/9) A τ.
 */

import { Vector } from "../../kernel/algebra.js";
import { type Expr, parameter } from "../../kernel/expression.js";
import { formula } from "../../kernel/reference.js";
import { dot, OPPOSITE, Q, VELOCITIES } from "../../lattice.js";
import { type Coefficients, coefficients } from "../../model.js";
import { declare, field, view } from "../../state/arrays.js";
import { CORE } from "../../state/domain.js";
import { GAS, type Surface } from "../../state/surface.js";
import { weight } from "../collide/equilibrium.js";
import { cellOf, outgoingSlot } from "../stream/index.js";
import { Wetting } from "./wetting.js";

/** The step at which a cell last had its stress, plus one. */
export const STRESS = declare({ stressed: field("i32") });

export function tensionTerm(gradient: Vector, { porosity, evenRate }: Coefficients): Expr[] {
  const size = gradient.dot(gradient).sqrt();
  const strength = parameter("tensionParameter").times(porosity).over(evenRate);
  return VELOCITIES.map((c, i) => {
    const along = gradient.dot(Vector.from(c));
    return strength.times(weight(i)).times(i === 0 ? size : along.times(along).over(size).minus(size));
  });
}

/** The result adds what the term contributes to the collision of step `time`, to the cells of a layer that have a gradient. */
export function createTensionStress(surface: Surface): (layer: number, time: number) => void {
  const { links, kind, colour, boundary, around, domain } = surface;
  const { arena, stride } = domain;
  const f = view(domain, CORE.f);
  const done = view(domain, STRESS.stressed);
  const wetting = new Wetting(domain);
  const wall = new Float64Array(3);
  // The term is multiplied by τ and relaxed with 1/τ, so hardening drops out.
  const local = coefficients({ ...domain.physics, hardening: false });
  const gain = formula(arena, { gradient: 3 }, ({ gradient }) => ({
    f: tensionTerm(
      Vector.of((axis) => gradient[axis]),
      local,
    ).map((value) => value.times(local.evenRate)),
  }));
  gain.setParameters(domain.parameters);

  /** Beside a flat wall the stencil has five links into it, and sums to 8∇φ along it. */
  function addWall(gradient: Float64Array, own: number): void {
    const size = Math.sqrt(dot(wall, wall));
    if (size === 0) return;
    const normal = dot(gradient, wall) / size;
    const behind = wetting.colourBehind(own, Math.sqrt(Math.max(0, dot(gradient, gradient) - normal * normal)) / 8);
    for (let axis = 0; axis < 3; axis++) gradient[axis] += wall[axis] * (behind - own);
  }

  function stress(cell: number, time: number): void {
    const { gradient } = gain;
    for (let axis = 0; axis < 3; axis++) gradient[axis] = wall[axis] = 0;
    for (let i = 1; i < Q; i++) {
      const link = links[cell * Q + i];
      const towards = VELOCITIES[OPPOSITE[i]];
      if (link >= 0)
        for (let axis = 0; axis < 3; axis++) gradient[axis] += towards[axis] * (colour[cellOf(link)] - colour[cell]);
      else if (wetting.isWall(link)) for (let axis = 0; axis < 3; axis++) wall[axis] += towards[axis];
    }
    addWall(gradient, colour[cell]);
    if (dot(gradient, gradient) < 1e-24) return;
    gain.at(cell);
    for (let i = 0; i < Q; i++) f[outgoingSlot(links[cell * Q + i], i, cell, time + 1, stride)] += gain.f[OPPOSITE[i]];
  }

  return (layer, time) => {
    for (const near of around[layer]) {
      for (let k = boundary.start[near]; k < boundary.end[near]; k++) {
        for (let i = 0; i < Q; i++) {
          const cell = cellOf(links[boundary.cells[k] * Q + i]);
          if (!boundary.holds(layer, cell) || kind[cell] === GAS || done[cell] === time + 1) continue;
          done[cell] = time + 1;
          stress(cell, time);
        }
      }
    }
  };
}
