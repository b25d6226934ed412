/** Finds the few of many regions that matter at a cell. The grid is halved again and again, wherever it is asked about. */
import { AXES, type Axis, type Triple, triple } from "../../solver/lattice.js";
import type { Field } from "../../solver/problem.js";
import { boundsOf, flattened, inside, placeIn, type Region } from "./regions.js";

/** A part of the grid is not halved once it has so few regions, or is so short. */
const [FEW, SHORT] = [4, 4];
/** Just over half of a cell's diagonal. */
const CELL_REACH = 0.87;

interface Part {
  readonly min: Triple;
  readonly max: Triple;
  readonly members: readonly number[];
  halves?: { readonly axis: Axis; readonly at: number; readonly low: Part; readonly high: Part };
}

type Relation = (min: Triple, max: Triple) => "holds" | "may touch" | "misses";

/** The least that a point can be from a region. */
type Clearance = (x: number, y: number, z: number) => number;

/** The bounds of a slanting fibre are mostly empty, so it is judged by the distance from its line. */
function clearanceOf(given: Region | undefined, cells: Triple): Clearance {
  const region = given && flattened(given, cells);
  if (!region || !("cylinder" in region)) return () => 0;
  const { from, radius } = region.cylinder;
  const [[ax, ay, az], [kx, ky, kz]] = [
    placeIn(region.cylinder, from, cells).axis,
    cells.map((count) => Number(count > 1)),
  ];
  return (x, y, z) => {
    const u = kx * (x - from[0]);
    const v = ky * (y - from[1]);
    const w = kz * (z - from[2]);
    const along = u * ax + v * ay + w * az;
    return Math.sqrt(Math.max(0, u * u + v * v + w * w - along * along)) - radius;
  };
}

function relationOf(given: Region | undefined, clearance: Clearance, cells: Triple): Relation {
  if (!given) return () => "may touch";
  const [region, bounds, contains] = [flattened(given, cells), boundsOf(given, cells), inside(given, cells)];
  return (min, max) => {
    for (const axis of AXES) if (bounds.max[axis] < min[axis] || bounds.min[axis] > max[axis]) return "misses";
    const [x, y, z] = [(max[0] - min[0]) / 2, (max[1] - min[1]) / 2, (max[2] - min[2]) / 2];
    if (clearance(min[0] + x, min[1] + y, min[2] + z) > Math.sqrt(x * x + y * y + z * z)) return "misses";
    for (const axis of AXES) if (bounds.min[axis] > min[axis] || bounds.max[axis] < max[axis]) return "may touch";
    // Every region is convex, and a box is its bounds.
    for (let corner = 0; corner < 8 && !("box" in region); corner++)
      if (!contains(triple((axis) => ((corner >> axis) & 1 ? max : min)[axis]))) return "may touch";
    return "holds";
  };
}

export function isCellCentre(point: Triple, cells: Triple): boolean {
  for (let axis = 0; axis < 3; axis++)
    if (!(point[axis] > 0 && point[axis] < cells[axis] && point[axis] % 1 === 0.5)) return false;
  return true;
}

/**
 * For a cell's centre, the places in the list of the regions that may touch that cell, in order. Any that lie under a later
 * one which holds the whole cell may be left out. An entry without a region may be anywhere, and hides nothing.
 */
export function regionIndex(regions: readonly (Region | undefined)[], cells: Triple): Field<readonly number[]> {
  const whole: Part = { min: [0, 0, 0], max: cells, members: [...regions.keys()] };
  if (regions.length <= FEW) return () => whole.members;
  const clearances = regions.map((region) => clearanceOf(region, cells));
  const relations = regions.map((region, k) => relationOf(region, clearances[k], cells));
  const hasFibres = regions.some((region) => region && "cylinder" in region);

  function partOf(parent: Part, min: Triple, max: Triple): Part {
    const members: number[] = [];
    for (const k of parent.members) {
      const relation = relations[k](min, max);
      if (relation === "holds") members.length = 0;
      if (relation !== "misses") members.push(k);
    }
    return { min, max, members: members.length === parent.members.length ? parent.members : members };
  }

  function halve(part: Part): Part["halves"] {
    const { min, max } = part;
    const axis = AXES.reduce((best, a) => (max[a] - min[a] > max[best] - min[best] ? a : best));
    const at = Math.floor((min[axis] + max[axis]) / 2);
    const cut = (corner: Triple): Triple => triple((a) => (a === axis ? at : corner[a]));
    return { axis, at, low: partOf(part, min, cut(max)), high: partOf(part, cut(min), max) };
  }

  const isLong = ({ min, max }: Part): boolean => Math.max(max[0] - min[0], max[1] - min[1], max[2] - min[2]) > SHORT;
  return (centre) => {
    if (!isCellCentre(centre, cells)) return whole.members;
    for (let part = whole; ; ) {
      if (!part.halves && part.members.length > FEW && isLong(part)) part.halves = halve(part);
      if (!part.halves)
        return hasFibres
          ? part.members.filter((k) => clearances[k](centre[0], centre[1], centre[2]) < CELL_REACH)
          : part.members;
      part = centre[part.halves.axis] < part.halves.at ? part.halves.low : part.halves.high;
    }
  };
}
