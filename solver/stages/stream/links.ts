/** Finds where each link of a cell points. Periodic faces, mirrors, walls and openings differ in nothing else. */

import { AXES, type Axis, FLANKS, OPPOSITE, Q, VELOCITIES } from "../../lattice.js";
import { easiest, THINNEST_LAYER, TIGHT } from "../../medium.js";
import { mediumAt } from "../../problem.js";
import type { Grid } from "../../state/grid.js";
import { setsPressure } from "../../state/openings.js";
import { cellOf, crossingOf, directionAlong, incomingSlot, linkTo, MIRRORED, movedOn, WALL } from "./index.js";

/** The flanks of each diagonal; and a bit for each side of a cell that a link comes through. */
const [FIRST_FLANK, SECOND_FLANK] = [0, 1].map((k) => Uint8Array.from(FLANKS, (flanks) => flanks[k] ?? 0));
const SIDES_CROSSED = Uint8Array.from(VELOCITIES, (c) =>
  AXES.reduce<number>((all, a) => all | (Math.abs(c[a]) << (2 * a + Number(c[a] < 0))), 0),
);

/** Whether a pressure face must pass on this cell's shear. A tight medium has none. */
function hasShear(grid: Grid, at: readonly number[]): boolean {
  return grid.shape.model !== "paper" && easiest(mediumAt(grid.shape, grid.centreOf(at)), grid.realAxes) > TIGHT;
}

/**
 * Whether a wall is a mirror to this cell. A wall hardly slows a tight medium, but bounce-back would block its diagonal
 * links, and so up to a third of its flow, for the 1/ν_L steps that the populations need to make up for that.
 */
function slides(grid: Grid, at: readonly number[]): boolean {
  const medium = grid.shape.model === "paper" ? undefined : mediumAt(grid.shape, grid.centreOf(at));
  const ratio = grid.shape.effectiveViscosityRatio ?? 1;
  return (
    medium !== undefined &&
    (ratio * easiest(medium, grid.realAxes)) / medium.porosity <= THINNEST_LAYER * THINNEST_LAYER
  );
}

/**
 * Where a link crosses two faces at an edge, velocity goes before wall, wall before pressure, and that before the rest.
 * A reservoir streams as a mirror between two cells that both lie on it and have shear. Sets `crossings[i]` to the
 * openings that the link passes, whether or not it points back at the cell.
 */
function linkAtBorders(grid: Grid, at: readonly number[], i: number, crossings: Int32Array): number {
  const from = [...at];
  const met: { side: number; border: ReturnType<Grid["borderAt"]> }[] = [];
  for (const axis of AXES) {
    const side = 2 * axis + Number(VELOCITIES[i][axis] < 0);
    const border = VELOCITIES[i][axis] === 0 ? undefined : grid.borderAt(side, at);
    if (border === undefined) from[axis] -= VELOCITIES[i][axis];
    else if (border === "periodic") from[axis] = grid.wrap(axis, at[axis] - VELOCITIES[i][axis]);
    else met.push({ side, border });
  }
  const open = met.map(({ border }) => border).filter((border) => typeof border === "number");
  const moving = open.filter((opening) => !setsPressure(grid.openings[opening]));
  if (moving.length > 0) {
    crossings[i] = crossingOf(moving);
    return crossings[i];
  }
  // Solid cells on a pressure face are taken to continue beyond it.
  const cell = grid.cellAt(from[0], from[1], from[2]);
  const isWalled = met.some(({ border }) => border === "wall");
  const isSliding = FLANKS[i].length > 1 && (isWalled || (cell < 0 && open.length > 0)) && slides(grid, at);
  if ((cell < 0 || isWalled) && !(isSliding && (open.length > 0 || (cell >= 0 && slides(grid, from))))) return WALL;
  if (open.length > 0) {
    const isReservoir = open.length === 1 && grid.openings[open[0]].kind === "reservoir" && FLANKS[i].length > 1;
    const shearing = isReservoir && cell >= 0 ? Number(hasShear(grid, at)) + Number(hasShear(grid, from)) : 0;
    // To open fluid a tight medium is as a solid.
    if (shearing === 1 && hasShear(grid, at)) return WALL;
    crossings[i] = crossingOf(open);
    if (shearing < 2) return crossings[i];
  }
  if (met.some(({ side, border }) => grid.borderAt(side, from) !== border)) return crossings[i] || WALL;
  return linkTo(cell, OPPOSITE[MIRRORED[i][met.reduce((axes, { side }) => axes | (1 << (side >> 1)), 0)]]);
}

/** Mirrors the diagonals of a sliding cell that meet the flat side of a solid. */
function slideAlongSolids(grid: Grid, at: readonly number[], links: Int32Array): void {
  if (!links.includes(WALL) || !slides(grid, at)) return;
  const isSolid = (i: number): boolean =>
    links[i] === WALL && AXES.every((a) => VELOCITIES[i][a] === 0 || !isClosed(2 * a + Number(VELOCITIES[i][a] < 0)));
  const isClosed = (side: number): boolean => (grid.borderAt(side, at) ?? "periodic") !== "periodic";
  for (let i = 7; i < Q; i++) {
    const [normal, tangent] = links[FLANKS[i][0]] === WALL ? FLANKS[i] : FLANKS[i].toReversed();
    const beside = at.map((x, a) => x - VELOCITIES[tangent][a]);
    if (isSolid(i) && links[normal] === WALL && links[tangent] >= 0 && slides(grid, beside))
      links[i] = linkTo(cellOf(links[tangent]), OPPOSITE[MIRRORED[i][1 << ((normal - 1) >> 1)]]);
  }
}

/** No liquid passes between two solid cells that share an edge. Past an exact cube's edge none passes either. */
function closeDiagonals(links: Int32Array, crossings: Int32Array, isCubes?: boolean): void {
  for (let i = 7; i < Q; i++) {
    if (links[i] < 0) continue;
    const blocked = (links[FIRST_FLANK[i]] === WALL ? 1 : 0) + (links[SECOND_FLANK[i]] === WALL ? 1 : 0);
    if (blocked < (isCubes ? 1 : 2)) continue;
    links[i] = WALL;
    crossings[i] = 0;
  }
}

/**
 * Visits the cells of a layer in order with their 19 links, and the crossings of those that pass an opening. `count`
 * cells in a row are visited as one where each has the links of the one before, moved on by a cell.
 */
export function forEachLinks(
  grid: Grid,
  layer: number,
  visit: (links: Int32Array, count: number, crossings: Int32Array) => void,
): void {
  const [links, crossings] = [new Int32Array(Q), new Int32Array(Q)];
  const {
    axes: [fast, middle],
    cells,
    realAxes,
    hasSolids,
    shape: { glueLine, cubes, medium },
  } = grid;
  const length = cells[fast];
  const steps = Int32Array.from(VELOCITIES, (c) =>
    realAxes.reduce<number>((all, a) => all + c[a] * grid.strides[a], 0),
  );
  const at = grid.layerOrigin(layer);
  const isWalled = (a: Axis): boolean => grid.faces[2 * a] === "wall" || grid.faces[2 * a + 1] === "wall";
  const isInside = (a: Axis): boolean =>
    at[a] > 0 &&
    at[a] < cells[a] - 1 &&
    !(glueLine?.axis === a && (at[a] === glueLine.at || at[a] + 1 === glueLine.at));
  const bordersAt = (a: Axis): number =>
    (glueLine?.axis === a ? 3 : Number(at[a] === 0) + 2 * Number(at[a] === cells[a] - 1)) << (2 * a);
  for (at[middle] = 0; at[middle] < cells[middle]; at[middle]++) {
    const bordering = realAxes.filter((a) => a !== fast && !isInside(a));
    const rowBorders = AXES.reduce<number>((all, a) => all | (bordering.includes(a) ? bordersAt(a) : 0), 0);
    const isEven =
      !hasSolids &&
      glueLine?.axis !== fast &&
      !(typeof medium === "function" && bordering.some(isWalled)) &&
      !grid.openings.some(({ side }) => bordering.includes(AXES[side >> 1]));
    for (let x = 0, count = 1; x < length; x += count) {
      at[fast] = x;
      const site = (layer * cells[middle] + at[middle]) * length + x;
      count = isEven && isInside(fast) ? length - 2 : 1;
      if (grid.cellAtSite(site) < 0) continue;
      for (let i = 0; i < Q; i++) crossings[i] = 0;
      const borders = rowBorders | (isInside(fast) ? 0 : bordersAt(fast));
      for (let i = 0; i < Q; i++)
        links[i] =
          (borders & SIDES_CROSSED[i]) === 0
            ? Math.max(WALL, linkTo(grid.cellAtSite(site - steps[i]), OPPOSITE[i]))
            : linkAtBorders(grid, at, i, crossings);
      if (hasSolids) closeDiagonals(links, crossings, cubes);
      if (hasSolids && medium) slideAlongSolids(grid, at, links);
      visit(links, count, crossings);
    }
  }
}

/** The slots of the links between a layer and the one beside it, for even and odd steps, in an order that both sides agree on. */
export function slotsBetween(
  grid: Grid,
  stride: number,
  layer: number,
  beside: number,
): Record<"incoming" | "outgoing", number[][]> {
  const crossing: { link: number; i: number; cell: number }[] = [];
  const isBeside = (cell: number): boolean => cell >= grid.layerStart[beside] && cell < grid.layerStart[beside + 1];
  forEachLinks(grid, layer, (links, count) => {
    for (let k = 0; k < count; k++) {
      for (let i = 1; i < Q; i++)
        if (isBeside(cellOf(links[i]))) crossing.push({ link: movedOn(links[i], k), i, cell: cellOf(links[0]) + k });
    }
  });
  const slots = (links: typeof crossing, ahead: number): number[][] =>
    [0, 1].map((time) => links.map(({ link, i, cell }) => incomingSlot(link, i, cell, time + ahead, stride)));
  const byReceiver = crossing.toSorted((a, b) => directionAlong(a.link) - directionAlong(b.link) || a.link - b.link);
  return {
    incoming: slots(
      crossing.toSorted((a, b) => a.i - b.i),
      0,
    ),
    outgoing: slots(byReceiver, 1),
  };
}
