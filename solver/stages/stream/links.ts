/** Finds where each link of a cell points. Periodic faces, mirrors, walls and openings differ in nothing else. */

import { AXES, type Axis, FLANKS, OPPOSITE, Q, VELOCITIES } from "../../lattice.js";
import { easiest, THINNEST_LAYER, TIGHT } from "../../medium.js";
import { FACE_NAMES, type Face, mediumAt } from "../../problem.js";
import type { Grid } from "../../state/grid.js";
import { setsPressure } from "../../state/openings.js";
import { cellOf, crossingOf, linkTo, MIRRORED, WALL } from "./index.js";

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

/**
 * No liquid passes between two solid cells that share an edge. Past an exact cube's edge none passes either.
 * WALL has every bit set. In rock no branch could be foreseen, so there are none.
 */
function closeDiagonals(links: Int32Array, crossings: Int32Array, isCubes?: boolean): void {
  for (let i = 7; i < Q; i++) {
    const blocked = +(links[FIRST_FLANK[i]] === WALL) + +(links[SECOND_FLANK[i]] === WALL);
    const closed = -(+(links[i] >= 0) & +(blocked >= (isCubes ? 1 : 2)));
    links[i] |= closed;
    crossings[i] &= ~closed;
  }
}

type LinkVisit = (links: Int32Array, count: number, crossings?: Int32Array) => void;

/**
 * Visits the cells of a layer in order with their 19 links, and their crossings if any passes an opening. `count`
 * cells in a row are visited as one where each has the links of the one before, moved on by a cell.
 */
export function forEachLinks(grid: Grid, layer: number, visit: LinkVisit): void {
  const [links, crossings, at] = [new Int32Array(Q), new Int32Array(Q), grid.layerOrigin(layer)];
  const [{ cells, realAxes, faces, numbers, shape }, [fast, middle]] = [grid, grid.axes];
  const [{ glueLine, cubes, medium, patches = [] }, length] = [shape, cells[fast]];
  const steps = Int32Array.from(VELOCITIES, (c) =>
    realAxes.reduce<number>((all, a) => all + c[a] * grid.strides[a], 0),
  );
  const sidesWhere = (test: (face: Face, side: number) => boolean): number =>
    faces.reduce<number>((all, face, side) => all | (Number(test(face, side)) << side), 0);
  // A bit for each side at which all cells have the same links; and for each at which they all meet only a wall.
  const isPlain = (side: number): boolean =>
    glueLine?.axis !== side >> 1 && !patches.some(({ face }) => face === FACE_NAMES[side]);
  const even = sidesWhere(
    (face, side) => isPlain(side) && (typeof medium !== "function" || face === "periodic" || face === "symmetry"),
  );
  const closed = sidesWhere((face, side) => isPlain(side) && face === "wall" && !medium);
  const moving = sidesWhere((face, side) => !isPlain(side) || (typeof face === "object" && "velocity" in face));
  function bordersAt(a: Axis): number {
    const isAtLine = glueLine?.axis === a && (at[a] === glueLine.at || at[a] + 1 === glueLine.at);
    return (isAtLine ? 3 : Number(at[a] === 0) + 2 * Number(at[a] === cells[a] - 1)) << (2 * a);
  }
  for (at[middle] = 0; at[middle] < cells[middle]; at[middle]++) {
    const rowBorders = realAxes.reduce<number>((all, a) => (a === fast ? all : all | bordersAt(a)), 0);
    const [isEven, row] = [
      !numbers && glueLine?.axis !== fast && !(rowBorders & ~even),
      (layer * cells[middle] + at[middle]) * length,
    ];
    for (let x = 0, count = 1; x < length; x += count) {
      if (numbers && numbers[row + x] < 0) continue;
      at[fast] = x;
      const borders = rowBorders | bordersAt(fast);
      count = isEven && borders === rowBorders ? length - 2 : 1;
      if (borders) crossings.fill(0);
      for (let i = 0; i < Q; i++) {
        const crossed = borders & SIDES_CROSSED[i];
        if (crossed === 0) links[i] = linkTo(grid.cellAtSite(row + x - steps[i]), OPPOSITE[i]);
        else links[i] = crossed & closed && !(crossed & moving) ? WALL : linkAtBorders(grid, at, i, crossings);
      }
      if (numbers) closeDiagonals(links, crossings, cubes);
      if (numbers && medium) slideAlongSolids(grid, at, links);
      visit(links, count, borders && crossings.some(Boolean) ? crossings : undefined);
    }
  }
}
