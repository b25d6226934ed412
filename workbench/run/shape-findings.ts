/** Where the shape that a liquid ends in is not to be trusted. */

import type { Fields } from "../../solver/fields.js";
import { gather } from "../../solver/kernel/ranks.js";
import { AXES, type Axis, triple } from "../../solver/lattice.js";
import { principalAxes, tensor } from "../../solver/medium.js";
import { openingsOf } from "../../solver/state/openings.js";
import { directionOfPenetration } from "../case/direction.js";
import { gravityOf } from "../case/lattice-numbers.js";
import { percent, rounded, type Warnings } from "../case/subject.js";
import type { Terrain } from "../case/terrain.js";
import { feedersOf } from "../case/warnings.js";
import type { Ending } from "./ending.js";

/** The least semi-axis, in cells, of the ellipsoid that has the liquid's second moments. Along a side that it touches, it is mirrored. */
function leastSemiAxis(fields: Fields, { planes }: Terrain): number {
  const { cells, faces } = fields.grid;
  const sums = new Float64Array(13);
  const touches = new Set<number>();
  const ends = planes.flatMap((across) => [
    across.findIndex(({ pores }) => pores > 0),
    across.findLastIndex(({ pores }) => pores > 0) + 1,
  ]);
  fields.grid.forEachCell((cell, centre) => {
    const fill = fields.fill(cell);
    if (!(fill > 0)) return;
    sums[12] += fill;
    for (const a of AXES) {
      sums[9 + a] += fill * centre[a];
      for (const b of AXES) sums[3 * a + b] += fill * (centre[a] * centre[b] + Number(a === b) / 12);
      if (fill > 0.5 && centre[a] < ends[2 * a] + 1) touches.add(2 * a);
      if (fill > 0.5 && centre[a] > ends[2 * a + 1] - 1) touches.add(2 * a + 1);
    }
  });
  const parts = gather(fields.grid.ranks, { sums, touches: [...touches] });
  const mean = (k: number): number =>
    parts.reduce((all, part) => all + part.sums[k], 0) / parts.reduce((all, part) => all + part.sums[12], 0);
  const isAt = (side: number): boolean => parts.some((part) => part.touches.includes(side));
  const free = AXES.filter((a) => cells[a] > 1 && !(isAt(2 * a) && isAt(2 * a + 1)));
  if (free.length < 2) return Number.POSITIVE_INFINITY;
  const mirrors = (a: Axis): boolean => faces[2 * a] !== "periodic" && (isAt(2 * a) || isAt(2 * a + 1));
  const middle = triple((a) => (mirrors(a) ? ends[2 * a + Number(isAt(2 * a + 1))] : mean(9 + a)));
  const moment = (a: Axis, b: Axis): number =>
    mean(3 * a + b) - middle[a] * mean(9 + b) - middle[b] * mean(9 + a) + middle[a] * middle[b];
  const spread = tensor((i, j) => {
    const [a, b] = [AXES[i], AXES[j]];
    if (!free.includes(a) || !free.includes(b)) return i === j ? 1e9 : 0;
    return i !== j && (mirrors(a) || mirrors(b)) ? 0 : moment(a, b);
  });
  return Math.sqrt((free.length + 2) * Math.min(...principalAxes(spread).values));
}

/** The gas pressure acts at the far side of an interface cell, however full that is. */
function headWarning({ subject: { problem, terrain }, simulation, outcome: { fields } }: Ending): string | false {
  const down = AXES.find((axis) => gravityOf(problem)[axis] !== 0);
  if (!problem.liquid || !problem.medium || !terrain.hasOpenFluid || down === undefined) return false;
  const depth = terrain.planes[down].filter(({ pores, dryPores }) => dryPores < pores - 1e-9).length;
  const before = terrain.planes[down].reduce(
    (all, plane) => all + Math.min(plane.openCells, plane.pores - plane.dryPores),
    0,
  );
  return (
    depth > 0 &&
    depth < 16 &&
    simulation.survey().pooled < 0.9 * before &&
    fields.flowed.in === 0 &&
    `open liquid presses with about half a cell more than its height, which is only ${depth} cells here, so it soaks in some ${percent(0.5 / depth)} too fast. Refine the grid.`
  );
}

function bodyWarnings({ subject: { problem, terrain }, outcome: { fields }, drift }: Ending): Warnings {
  const { liquid, medium, surfaceTension = 0, solid } = problem;
  if (!liquid || problem.model === "paper" || !(medium || surfaceTension > 0)) return {};
  const isFromFace = feedersOf({ problem, terrain }).some(
    ({ name }) => !problem.patches?.some((patch) => patch.name === name),
  );
  const size = isFromFace ? Number.POSITIVE_INFINITY : leastSemiAxis(fields, terrain);
  const isFree =
    surfaceTension > 0 &&
    !medium &&
    !solid &&
    !gravityOf(problem).some(Boolean) &&
    fields.grid.faces.every((face) => face === "periodic");
  const velocity = isFree ? fields.meanVelocity : undefined;
  const share = fields.mass / (problem.cells[0] * problem.cells[1] * problem.cells[2]);
  const wander =
    velocity && drift ? (Math.hypot(...triple((a) => velocity[a] - drift[a])) * fields.step) / share / 2 : 0;
  const { permeability } = terrain;
  return {
    small:
      size < 4 &&
      `the liquid reaches only ${rounded(size)} cells from its middle where it is narrowest, and a body so small is off by 5 to 10 %. Refine the grid until that is 8, and check with darcylab converge.`,
    wander:
      wander > 1 &&
      `spurious currents have moved the free liquid by about ${rounded(wander)} cells. Its shape is not affected; for its path, refine the grid.`,
    bands:
      terrain.anisotropy > 10 &&
      terrain.roughness > 0.1 &&
      permeability[0] > 0 &&
      "bands of about 3 cells with an anisotropy above 10 fill 3 to 5 % too slowly. Refine the grid until they have 6.",
  };
}

/**
 * Liquid cannot slide along a wall, so it reaches the wall only by rolling onto it, and on the lattice it does so late.
 * The tongue ahead feels no wall. In slits of 4 to 16 cells the mean depth gained 0.3 to 1 times the tongue's length.
 */
function tongueWarning({ subject: { problem, terrain, numbers }, outcome: { fields } }: Ending): string | false {
  if (!problem.liquid || !terrain.hasOpenFluid || feedersOf({ problem, terrain }).length === 0) return false;
  const { axis } = directionOfPenetration(problem);
  const planes = terrain.planes[axis];
  const isAcross = gravityOf(problem).some((part, a) => a !== axis && part !== 0);
  if (isAcross || !planes.some(({ walls }) => walls.some(Boolean))) return false;
  const own = new Float64Array(planes.length);
  fields.grid.forEachCell((cell, centre) => {
    if (fields.porosity(cell) === 1) own[Math.floor(centre[axis])] += fields.fill(cell);
  });
  const parts = gather(fields.grid.ranks, own);
  const shares = planes.map(({ openCells }, k) => parts.reduce((all, part) => all + part[k], 0) / openCells || 0);
  const depth = shares.reduce((all, share) => all + share, 0);
  const tongue = shares.filter((share) => share > 0.05 && share < 0.95).length;
  const hasArrived = shares[0] > 0.05 && shares[shares.length - 1] > 0.05;
  const isUnbound = !problem.surfaceTension || problem.viscosity * numbers.speed > 0.1 * problem.surfaceTension;
  const isUnderWay = tongue > 0 && !gravityOf(problem).some(Boolean);
  const least = hasArrived ? numbers.channelWidth - 2 : isUnderWay ? numbers.channelWidth / 2 : 0;
  const gain = 0.6 * Math.max(tongue - 2, least);
  return (
    isUnbound &&
    gain > 0.03 * depth &&
    `the liquid runs ahead as a tongue and wets the walls late, so under a set pressure it gets some ${percent(gain / Math.max(gain, depth - gain))} too far (to a factor of 2), and the last cells along a wall fill late. For a narrow gap of width h, give a medium with K = h²/12.`
  );
}

/** A vent and a front are both at the gas's pressure, so in a loose medium next to nothing decides which of them gets the liquid. */
function spillWarning({ subject: { problem, terrain }, simulation, outcome: { fields } }: Ending): string | false {
  const [tightest, loosest] = terrain.permeability;
  if (!problem.liquid || !(loosest > 100 * tightest) || !openingsOf(problem).some(({ kind }) => kind === "vent"))
    return false;
  const { pooled, soaked } = simulation.survey();
  const dry = terrain.planes[0].reduce((all, { pores }) => all + pores, 0) - pooled - soaked;
  const doubt = Math.min(fields.flowed.out, dry) / (pooled + soaked);
  return (
    doubt > 0.03 &&
    `liquid has left through a vent while pores are still dry, in media whose K differ ${rounded(loosest / tightest)} times. How it divides between the two is not resolved, and the liquid held may be up to ${percent(doubt)} short. Move the vent to where the liquid arrives last.`
  );
}

export function shapeWarnings(ending: Ending): Warnings {
  return {
    ...bodyWarnings(ending),
    head: headWarning(ending),
    tongue: tongueWarning(ending),
    spill: spillWarning(ending),
  };
}
