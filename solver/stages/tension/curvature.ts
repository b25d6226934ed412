/**
 * Surface tension in the physical model: the gas presses on the liquid with Laplace's pressure,
 *
 *     p = γκ      κ = −∇·n      n = ∇φ/|∇φ| at the cell's corners, from the smoothed colour φ
 *
 * κ is then averaged over the cell and its interface neighbours with the weight φ(1 − φ). The pressure is explicit,
 * which limits γ to 2ν and to 0.1. Within a medium the menisci are smaller than a cell, and κ is not used.
 */

import { Vector } from "../../kernel/algebra.js";
import { all, any, type Expr, lift, parameter, sum } from "../../kernel/expression.js";
import { atLink, FLANK, I, ofDirection, pick, total } from "../../kernel/per-link.js";
import { type Stage, stage } from "../../kernel/slabs.js";
import { AXES, type Axis, directionOf, type Triple, triple } from "../../lattice.js";
import { declare, field } from "../../state/arrays.js";
import type { Cell, Link } from "../../state/cell.js";
import { INTERFACE, SURFACE, WALLED } from "../../state/surface.js";
import { cellsOf, type Tracer } from "../../state/tracer.js";
import { createSmoothing, SMOOTHING } from "./smooth.js";
import { isSource, isWall, turned } from "./wetting.js";

export const CURVATURE = declare({ curvature: field("f64") });

/** A gradient below this is round-off, and has no direction. */
const FLAT = 1e-24;
/** The eight cells round a corner, as steps from the lowest. The cell's own corners are numbered alike. */
const CUBE = Array.from({ length: 8 }, (_, n) => triple((axis) => (n >> axis) & 1));

type Spot = Record<"isCell" | "isWall" | "value", Expr>;

/** Only edges that lie in the fluid count, and a wall then sets the angle. */
function outflow(outward: Vector, cube: readonly Spot[], axes: readonly Axis[] = AXES): Expr {
  const edges = AXES.map((axis) =>
    CUBE.flatMap((at, n) => (at[axis] || !axes.includes(axis) ? [] : [[cube[n], cube[n + (1 << axis)]]])),
  );
  const slope = Vector.of((axis) => {
    const counts = edges[axis].map(([low, high]) => low.isCell.and(high.isCell));
    const rise = sum(edges[axis].map(([low, high], k) => counts[k].choose(high.value.minus(low.value), 0)));
    return rise.over(any(...counts).choose(sum(counts), 1));
  });
  const wall = Vector.of((axis) => sum(edges[axis].map(([low, high]) => high.isWall.minus(low.isWall))));
  const gradient = wall.dot(wall).is(0) ? slope : turned(slope, wall);
  return gradient
    .dot(gradient)
    .above(FLAT)
    .choose(gradient.dot(outward).over(gradient.dot(gradient).sqrt()), 0);
}

/** Where the block of 3 × 3 × 3 is all cells, most of that folds away. */
function inTheClear(here: Cell): { isClear: Expr; divergence: Expr } {
  const { realAxes } = here.domain;
  const wayTo = ([x, y, z]: Triple): Link =>
    x * y * z !== 0 && realAxes.length === 3 ? here.toward([x, y, 0]).to.side(2, z) : here.toward([x, y, z]);
  const outflows = CUBE.map((corner) => {
    const values = CUBE.map((step) => wayTo(triple((axis) => corner[axis] + step[axis] - 1)).to.get(SMOOTHING.smooth1));
    const cube = values.map((value) => ({ isCell: lift(1), isWall: lift(0), value }));
    return outflow(
      Vector.of((axis) => 2 * corner[axis] - 1),
      cube,
      realAxes,
    );
  });
  const corners = CUBE.map((corner) => wayTo(triple((axis) => 2 * corner[axis] - 1)).isLinked);
  return {
    isClear: here
      .has(WALLED)
      .not()
      .and(all(...corners)),
    divergence: sum(outflows),
  };
}

/** A place is a cell if any way leads to it, and else a wall if any way meets one. Beyond a side that feeds the cell lies liquid. */
function spotBy(here: Cell, ways: readonly (readonly Link[])[], sides: readonly Expr[]): Spot {
  const leads = ways.map((way) => all(...way.map(({ isLinked }) => isLinked)));
  const stopped = ways.map(([first, second]) =>
    isWall(here.domain, second ? first.isLinked.choose(second.code, first.code) : first.code),
  );
  const walled = any(...leads)
    .not()
    .and(any(...stopped));
  const isFlooded = any(...sides.map((i) => isSource(here, i))).and(walled.not());
  const value = ways.reduceRight(
    (rest, way, k) => leads[k].choose(way[way.length - 1].to.get(SMOOTHING.smooth1), rest),
    lift(0),
  );
  return { isCell: any(...leads, isFlooded), isWall: walled, value: isFlooded.choose(1, value) };
}

/** Links 1 to 8 stand in for the corners here, which no link reaches. */
function atWalls(here: Cell): Expr {
  const ofCorner = (item: (corner: Triple) => number): Expr => ofDirection(I, (i) => item(CUBE[(i + 7) % 8]));
  const toCorner = (isAlong: (axis: Axis) => boolean): Expr =>
    ofCorner((at) => directionOf(triple((a) => (isAlong(a) ? 1 - 2 * at[a] : 0))));
  const sides = AXES.map((axis) => toCorner((a) => a === axis));
  const firsts = AXES.map((axis) => here.link(toCorner((a) => a !== axis)));
  const corner = spotBy(
    here,
    firsts.map((first, axis) => [first, first.to.link(sides[axis])]),
    sides,
  );
  const linked = spotBy(here, [[here.link()]], FLANK);
  const own = { isCell: lift(1), isWall: lift(0), value: here.get(SMOOTHING.smooth1) };
  const block = (key: keyof Spot): Expr[] =>
    Array.from({ length: 27 }, (_, place) => {
      const at = triple((axis) => Math.floor(place / 3 ** axis) % 3);
      const i = directionOf(triple((axis) => 1 - at[axis]));
      return i === 0
        ? own[key]
        : i > 0
          ? atLink(linked[key], i)
          : atLink(corner[key], 1 + at[0] / 2 + at[1] + 2 * at[2]);
    });
  const [cells, walls, values] = [block("isCell"), block("isWall"), block("value")];
  const placeOf = ([x, y, z]: Triple): number => x + 3 * y + 9 * z;
  const cube = CUBE.map((step) => ofCorner(placeOf).plus(placeOf(step))).map((place) => ({
    isCell: pick(cells, place),
    isWall: pick(walls, place),
    value: pick(values, place),
  }));
  return total(
    I.below(9).choose(
      outflow(
        Vector.of((axis) => ofCorner((at) => 2 * at[axis] - 1)),
        cube,
      ),
      0,
    ),
  );
}

/** Laplace's pressure at an interface cell, once the stages have run. */
function laplacePressure(here: Cell): Expr {
  const { isLinked, to } = here.link();
  const shareOf = ({ colour }: Cell): Expr => colour.times(lift(1).minus(colour)).plus(1e-6);
  const around = (of: (cell: Cell) => Expr): Expr =>
    of(here).plus(total(isLinked.and(to.is(INTERFACE)).choose(of(to), 0)));
  const mean = around((cell) => shareOf(cell).times(cell.get(CURVATURE.curvature))).over(around(shareOf));
  return here.porosity.below(1).choose(0, mean.times(parameter("surfaceTension")));
}

export function createCurvature(tracer: Tracer): { stages: Stage[]; pressure: Expr } {
  const { here } = tracer;
  const { isClear, divergence } = inTheClear(here);
  const measure = tracer.over(cellsOf(SURFACE.boundary), [
    here.at(CURVATURE.curvature).set(isClear.choose(divergence, atWalls(here)).over(-4)),
  ]);
  return {
    stages: [...createSmoothing(tracer), stage("tension", [CURVATURE.curvature], measure)],
    pressure: laplacePressure(here),
  };
}
