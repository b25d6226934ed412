/**
 * The colour, smoothed four times within two links of the interface. A pass gives ¼ to the cell and 1/16 to each of its
 * twelve diagonal neighbours, which is (¼, ½, ¼) along both axes of any plane, and prefers no order of the axes.
 *
 * Behind a wall the colour is continued so that its contours meet the wall at the contact angle.
 */

import { any, atLink, type Expr, overLinks, type Stage, type Store, stage, sum } from "../../kernel/index.js";
import { AXES, axesOf, INWARD, VELOCITIES } from "../../lattice.js";
import { type Declared, declare, field } from "../../state/arrays.js";
import { type Cell, cellsOf, FLANK, SURFACE, type Tracer, toward, WALLED } from "../../state/index.js";
import { BAND, createBand } from "./band.js";
import { colourBehind, isSource } from "./wetting.js";

const PASSES = 4;

/** The passes write to these by turns, the last to `smooth1`. Outside the band both hold the plain colour. */
export const SMOOTHING = declare({ smooth0: field("f64"), smooth1: field("f64") });

/** For each link along an axis, that of the colour along the wall that it meets; 0 without one, or where the grid is one cell thick. */
function slopeAtWall(here: Cell, source: Declared): Expr {
  const squares = AXES.map((axis) => {
    const [down, up] = [0, 1].map((side) => here.link(INWARD[2 * axis + side]));
    const difference = up.to.get(source).minus(down.to.get(source));
    return difference.times(difference).times(up.isLinked.choose(down.isLinked.choose(0.25, 1), 1));
  });
  const along = (normal: number): Expr => sum(squares.filter((_, axis) => axis !== normal)).sqrt();
  const slopes = AXES.map((normal) => (here.domain.resolvedAxes.includes(normal) ? along(normal) : 0));
  return here.link().isWall.choose(here.link().of((i) => slopes[axesOf(i)[0] ?? 0]));
}

/** What each diagonal sees. One that meets a flat side sees the cell beside this one, as in a mirror. */
function beyond(here: Cell, source: Declared): Expr {
  const [{ isLinked, to }, [one, other]] = [here.link(), FLANK.map((flank) => here.link(flank))];
  const beside = one.isLinked.choose(other.isLinked.choose(here.get(source), one.to.get(source)), other.to.get(source));
  const behind = colourBehind(beside, sum(FLANK.map((flank) => atLink(slopeAtWall(here, source), flank))));
  return any(...FLANK.map((flank) => isSource(here, flank))).choose(1, isLinked.choose(to.get(source), behind));
}

function pass(here: Cell, source: Declared, target: Declared): Store {
  const plain = sum(VELOCITIES.slice(7).map((c) => toward(here, c).to.get(source)));
  const around = here.has(WALLED).choose(overLinks(here.link().isDiagonal.choose(beyond(here, source))), plain);
  return here.at(target).set(here.get(source).over(4).plus(around.over(16)));
}

export function createSmoothing(tracer: Tracer): Stage[] {
  const [{ here }, arrays] = [tracer, Object.values(SMOOTHING)];
  const plain = arrays.map((array) => here.at(array).set(here.colour));
  const band = createBand(tracer, plain);
  const passes = Array.from({ length: PASSES }, (_, n) => {
    const [before, target] = (PASSES - n) % 2 ? arrays : arrays.toReversed();
    const smoothed = pass(here, n === 0 ? SURFACE.colour : before, target);
    return stage("tension", [target], tracer.over(...cellsOf(BAND.band), [smoothed]));
  });
  return [stage("tension", [BAND.inner], band.inner), stage("tension", [], band.outer), ...passes];
}
