/**
 * Surface tension in the physical model: the gas presses on the liquid with Laplace's pressure,
 *
 *     p = γκ      κ = −∇·n      n = ∇φ/|∇φ| at the cell's corners, from the smoothed colour φ
 *
 * κ is then averaged over the cell and its interface neighbours with the weight φ(1 − φ). The pressure is explicit,
 * which limits γ to 2ν and to 0.1. Within a medium the menisci are smaller than a cell, and κ is not used.
 */

import { all, any, type Expr, lift, overLinks, parameter, type Stage, stage, sum, Vector } from "../../kernel/index.js";
import { AXES, type Axis } from "../../lattice.js";
import { type Cell, cellsOf, declare, field, SURFACE, type Tracer } from "../../state/index.js";
import { anyCube, CUBE, clearCubes, IS_CORNER, ofCorner, type Spot } from "./block.js";
import { createSmoothing } from "./smooth.js";
import { turned } from "./wetting.js";

export const CURVATURE = declare({ curvature: field("f64") });

/** A gradient below this is round-off, and has no direction. */
const FLAT = 1e-24;

/** n·outward at a corner. Only edges that lie in the fluid count, and a wall then sets the angle. */
function outflow(cube: readonly Spot[], axes: readonly Axis[], upper: (axis: Axis) => Expr): Expr {
  const lowEnds = (axis: Axis): number[] => [...CUBE.keys()].filter((n) => axes.includes(axis) && !CUBE[n][axis]);
  const edges = AXES.map((axis) => lowEnds(axis).map((n) => [cube[n], cube[n + (1 << axis)]]));
  const slope = Vector.of((axis) => {
    const counts = edges[axis].map(([low, high]) => all(low.isCell, high.isCell));
    const rise = sum(edges[axis].map(([low, high], k) => counts[k].choose(high.value.minus(low.value))));
    return rise.over(any(...counts).choose(sum(counts), 1));
  });
  const wall = Vector.of((axis) => sum(edges[axis].map(([low, high]) => high.isWall.minus(low.isWall))));
  const [gradient, outward] = [turned(slope, wall), Vector.of((axis) => upper(axis).times(2).minus(1))];
  return gradient.squared.above(FLAT).choose(gradient.dot(outward).over(gradient.squared.sqrt()));
}

/** Away from walls most of that folds away. */
function curvatureOf(here: Cell): Expr {
  const { isClear, cubes } = clearCubes(here);
  const clear = sum(cubes.map((cube, n) => outflow(cube, here.domain.realAxes, (axis) => lift(CUBE[n][axis]))));
  const walled = outflow(anyCube(here), AXES, (axis) => ofCorner(here, (corner) => corner[axis]));
  return isClear.choose(clear, overLinks(IS_CORNER.choose(walled))).over(-4);
}

/** Laplace's pressure at an interface cell, once the stages have run. */
function laplacePressure(here: Cell): Expr {
  const { isLinked, to } = here.link();
  const shareOf = ({ colour }: Cell): Expr => colour.times(lift(1).minus(colour)).plus(1e-6);
  const around = (of: (cell: Cell) => Expr): Expr =>
    of(here).plus(overLinks(all(isLinked, to.isInterface).choose(of(to))));
  const mean = around((cell) => shareOf(cell).times(cell.get(CURVATURE.curvature))).over(around(shareOf));
  return here.porosity.below(1).choose(0, mean.times(parameter("surfaceTension")));
}

export function createCurvature(tracer: Tracer): { stages: Stage[]; pressure: Expr } {
  const [{ here }, { curvature }] = [tracer, CURVATURE];
  const measure = tracer.over(...cellsOf(SURFACE.boundary), [here.at(curvature).set(curvatureOf(here))]);
  const stages = [...createSmoothing(tracer), stage("tension", [curvature], measure)];
  return { stages, pressure: laplacePressure(here) };
}
