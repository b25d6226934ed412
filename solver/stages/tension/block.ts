/** The smoothed colour in the 3 × 3 × 3 cells round a cell, as the cube of eight round each of its corners. */

import { all, any, atLink, EACH, type Expr, lift, not, pick } from "../../kernel/index.js";
import { AXES, type Axis, directionOf, type Triple, triple } from "../../lattice.js";
import { type Cell, FLANK, type Link, toward, WALLED } from "../../state/index.js";
import { SMOOTHING } from "./smooth.js";
import { isSource } from "./wetting.js";

/** The cells of a cube, as steps from the lowest. A cell's own corners are numbered alike. */
export const CUBE: readonly Triple[] = Array.from({ length: 8 }, (_, n) => triple((axis) => (n >> axis) & 1));
export type Spot = Record<"isCell" | "isWall" | "value", Expr>;

const spotOf = (cell: Cell): Spot => ({ isCell: lift(1), isWall: lift(0), value: cell.get(SMOOTHING.smooth1) });

/** The cubes of a block that is all cells, and whether it is. */
export function clearCubes(here: Cell): { isClear: Expr; cubes: Spot[][] } {
  const isThick = here.domain.realAxes.length === 3;
  const wayTo = ([x, y, z]: Triple): Link =>
    x * y * z && isThick ? toward(toward(here, [x, y, 0]).to, [0, 0, z]) : toward(here, [x, y, z]);
  const ways = CUBE.map((corner) => CUBE.map((step) => wayTo(triple((axis) => corner[axis] + step[axis] - 1))));
  const isClear = all(not(here.has(WALLED)), ...ways.map((cube, n) => cube[n].isLinked));
  return { isClear, cubes: ways.map((cube) => cube.map(({ to }) => spotOf(to))) };
}

/** A place is a cell if any way leads to it, and else a wall if any way meets one. Beyond a side that feeds the cell lies liquid. */
function spotBy(here: Cell, ways: readonly (readonly Link[])[], sides: readonly Expr[]): Spot {
  const leads = ways.map((way) => all(...way.map(({ isLinked }) => isLinked)));
  const stopped = ways.map(([first, last = first]) => first.isLinked.choose(last.isWall, first.isWall));
  const isWall = all(not(...leads), any(...stopped));
  const isFlooded = all(any(...sides.map((i) => isSource(here, i))), not(isWall));
  const value = ways.reduceRight(
    (rest, [first, last = first], k) => leads[k].choose(spotOf(last.to).value, rest),
    lift(0),
  );
  return { isCell: any(...leads, isFlooded), isWall, value: isFlooded.choose(1, value) };
}

/** Links 1 to 8 stand in for the corners, so that one loop goes round them. */
export const ofCorner = (here: Cell, item: (corner: Triple) => number): Expr =>
  here.link().of((i) => item(CUBE[(i + 7) % 8]));
export const IS_CORNER: Expr = EACH.below(9);

/** The cube of each corner, whatever lies there. */
export function anyCube(here: Cell): Spot[] {
  const toCorner = (isAlong: (axis: Axis) => boolean): Expr =>
    ofCorner(here, (at) => directionOf(triple((a) => (isAlong(a) ? 1 - 2 * at[a] : 0))));
  const sides = AXES.map((axis) => toCorner((a) => a === axis));
  const firsts = AXES.map((axis) => here.link(toCorner((a) => a !== axis)));
  const ways = firsts.map((first, axis) => [first, first.to.link(sides[axis])]);
  const [corner, linked] = [spotBy(here, ways, sides), spotBy(here, [[here.link()]], FLANK)];
  const [cells, walls, values] = (["isCell", "isWall", "value"] as const).map((key) =>
    Array.from({ length: 27 }, (_, place) => {
      const [x, y, z] = triple((axis) => Math.floor(place / 3 ** axis) % 3);
      const i = directionOf([1 - x, 1 - y, 1 - z]);
      if (i === 0) return spotOf(here)[key];
      return i > 0 ? atLink(linked[key], i) : atLink(corner[key], 1 + x / 2 + y + 2 * z);
    }),
  );
  const placeOf = ([x, y, z]: Triple): number => x + 3 * y + 9 * z;
  const places = CUBE.map((step) => ofCorner(here, placeOf).plus(placeOf(step)));
  return places.map((at) => ({ isCell: pick(cells, at), isWall: pick(walls, at), value: pick(values, at) }));
}
