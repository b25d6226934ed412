/** The share of each cell that a union of regions covers: exact for boxes, and to about 1e-4 of a cell for round ones. */

import { AXES, type Axis, dot, type Triple, triple } from "../../solver/lattice.js";
import type { Field } from "../../solver/problem.js";
import { isCellCentre, regionIndex } from "./region-index.js";
import { boundsOf, type Cylinder, flattened, placeIn, type Region } from "./regions.js";

type Interval = [number, number];
const FAR = 1e9;
const MOST_REMEMBERED = 2 ** 20;

/** Whether the region covers the whole of the cell whose centre is given, a part of it, or none. */
function overlap(region: Region, centre: Triple, round: readonly Axis[], cells: Triple): "whole" | "part" | "none" {
  if ("cylinder" in region) {
    const { along, length, off } = placeIn(region.cylinder, centre, cells);
    const beyond = Math.max(Math.sqrt(dot(off, off)) - region.cylinder.radius, -along, along - length);
    return Math.abs(beyond) < Math.sqrt(round.length) / 2 ? "part" : beyond < 0 ? "whole" : "none";
  }
  if ("box" in region) {
    const { min, max } = region.box;
    if (AXES.some((a) => max[a] <= centre[a] - 0.5 || min[a] >= centre[a] + 0.5)) return "none";
    return AXES.every((a) => min[a] <= centre[a] - 0.5 && max[a] >= centre[a] + 0.5) ? "whole" : "part";
  }
  const { center, radius } = region.sphere;
  const reach = (side: number): number =>
    round.reduce<number>((all, a) => all + Math.max(0, Math.abs(centre[a] - center[a]) + side) ** 2, 0);
  if (reach(-0.5) >= radius * radius) return "none";
  return reach(0.5) <= radius * radius ? "whole" : "part";
}

function chordOfCylinder(cylinder: Cylinder, point: readonly number[], axis: Axis, cells: Triple): Interval {
  const { along, length, off, axis: direction } = placeIn(cylinder, point, cells);
  const slope = direction[axis];
  // The line is at off + t·(its direction less the part along the cylinder) from the middle: a t² + 2b t + c < 0.
  const [a, b, c] = [1 - slope * slope, off[axis], dot(off, off) - cylinder.radius ** 2];
  const root = Math.sqrt(Math.max(0, b * b - a * c));
  const round = a > 1e-12 ? [(-b - root) / a, (-b + root) / a] : c < 0 ? [-FAR, FAR] : [0, 0];
  const ends =
    slope !== 0 ? [-along / slope, (length - along) / slope] : along >= 0 && along <= length ? [-FAR, FAR] : [0, 0];
  return [point[axis] + Math.max(round[0], Math.min(...ends)), point[axis] + Math.min(round[1], Math.max(...ends))];
}

/** How steeply a round region's surface stands to each axis near a point. */
function steepness(region: Region | undefined, point: Triple, cells: Triple): Triple | undefined {
  if (!region || "box" in region) return undefined;
  if ("sphere" in region) return triple((a) => Math.abs(point[a] - region.sphere.center[a]));
  const { along, length, off, axis } = placeIn(region.cylinder, point, cells);
  const isAtEnd = Math.min(along, length - along) < region.cylinder.radius - Math.sqrt(dot(off, off));
  return triple((a) => Math.abs((isAtEnd ? axis : off)[a]));
}

/** Where the line through `point` along `axis` lies in the region. */
function chord(region: Region, point: readonly number[], axis: Axis, round: readonly Axis[], cells: Triple): Interval {
  if ("cylinder" in region) return chordOfCylinder(region.cylinder, point, axis, cells);
  if ("box" in region) {
    const { min, max } = region.box;
    return AXES.every((a) => a === axis || (point[a] >= min[a] && point[a] < max[a])) ? [min[axis], max[axis]] : [0, 0];
  }
  const { center, radius } = region.sphere;
  const half = Math.sqrt(
    Math.max(
      0,
      round.reduce<number>((all, a) => all - (a === axis ? 0 : (point[a] - center[a]) ** 2), radius * radius),
    ),
  );
  return [center[axis] - half, center[axis] + half];
}

function coveredLength(chords: Interval[], from: number, to: number): number {
  let [reached, length] = [from, 0];
  for (const [low, high] of chords.sort((a, b) => a[0] - b[0])) {
    const end = Math.min(high, to);
    length += Math.max(0, end - Math.max(low, reached));
    if (high > low) reached = Math.max(reached, end);
  }
  return length;
}

/** [position, width] of midpoint strips across a cell. They break at the faces of boxes. */
function strips(regions: readonly Region[], centre: Triple, axis: Axis, count: number): Interval[] {
  const low = centre[axis] - 0.5;
  const faces = regions.flatMap((region) => ("box" in region ? [region.box.min[axis], region.box.max[axis]] : []));
  const even = Array.from({ length: count + 1 }, (_, k) => low + k / count);
  const cuts = [...even, ...faces.filter((at) => at > low && at < low + 1)].sort((a, b) => a - b);
  return cuts.slice(1).map((cut, k) => [(cut + cuts[k]) / 2, cut - cuts[k]]);
}

/** Most cells are far from every region, and this tells so without taking memory. */
function mayTouch(
  bounds: readonly Record<"min" | "max", ArrayLike<number>>[],
  among: readonly number[],
  at: Triple,
): boolean {
  for (let k = 0; k < among.length; k++) {
    const { min, max } = bounds[among[k]];
    let axis = 0;
    while (axis < 3 && max[axis] >= at[axis] - 0.5 && min[axis] <= at[axis] + 0.5) axis++;
    if (axis === 3) return true;
  }
  return false;
}

export function coverage(given: readonly Region[], cells: Triple): Field<number> {
  const all = given.map((region) => flattened(region, cells));
  const round = AXES.filter((axis) => cells[axis] > 1);
  const near = regionIndex(given, cells);
  const bounds = given.map((region) => boundsOf(region, cells));
  /** By site. A cell that is cut takes hundreds of chords, and each cell is asked about several times. */
  const known = new Map<number, number>();
  return (centre) => {
    const candidates = near(centre);
    if (!mayTouch(bounds, candidates, centre)) return 0;
    const regions = candidates.map((k) => all[k]);
    const overlaps = regions.map((region) => overlap(region, centre, round, cells));
    if (overlaps.includes("whole")) return 1;
    const cutting = regions.filter((_, k) => overlaps[k] === "part");
    if (cutting.length === 0) return 0;
    if (!isCellCentre(centre, cells)) return shareOfCut(cutting, centre);
    const site = centre[0] + cells[0] * (centre[1] + cells[1] * centre[2]);
    const share = known.get(site) ?? shareOfCut(cutting, centre);
    if (known.size < MOST_REMEMBERED) known.set(site, share);
    return share;
  };

  function shareOfCut(cutting: readonly Region[], centre: Triple): number {
    // Chords are exact, so they are laid along the axis that a round surface is steepest to.
    const steep = steepness(
      cutting.find((region) => !("box" in region)),
      centre,
      cells,
    );
    const apart = (a: Axis): number => (steep && round.includes(a) ? steep[a] : -1);
    const [axis, u, v] = AXES.toSorted((a, b) => apart(b) - apart(a));
    const [us, vs] = [u, v].map((a) => strips(cutting, centre, a, apart(a) < 0 ? 1 : round.length === 3 ? 16 : 64));
    const point = [...centre];
    let covered = 0;
    for (const [atU, widthU] of us) {
      for (const [atV, widthV] of vs) {
        [point[u], point[v]] = [atU, atV];
        const chords = cutting.map((region) => chord(region, point, axis, round, cells));
        covered += widthU * widthV * coveredLength(chords, centre[axis] - 0.5, centre[axis] + 0.5);
      }
    }
    return covered > 1 - 1e-12 ? 1 : covered;
  }
}
