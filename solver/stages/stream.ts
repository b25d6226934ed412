/**
 * Streaming, fᵢ(x, t + 1) = f*ᵢ(x − cᵢ, t), in place on one copy of the populations (the AA pattern).
 *
 * On even steps a cell finds its populations in its own slots; on odd steps in the slots of the cells upstream.
 * Either way it writes f*₋ᵢ where it read fᵢ, so no two cells share a slot and none is moved. Periodic faces, mirrors
 * and half-way bounce-back differ only in where a link points, and cost nothing in the kernel.
 *
 * A link is `cell·32 + direction`, the slot upstream, or one of the negative codes below, which point back at the cell.
 */

import { AXES, directionOf, OPPOSITE, Q, triple, VELOCITIES } from "../lattice.js";
import type { Grid } from "../state/grid.js";

export const WALL = -1;
/** A link through pressure or velocity faces is OPEN − mask, with a bit in the mask for each face. */
export const OPEN = -2;

export const cellOf = (link: number): number => link >> 5;

/** The slot of the cell upstream, which is also the direction in which that cell finds this one. */
export const directionAlong = (link: number): number => link & 31;

/** The like link of the cell that lies `cells` further in a row. */
export const movedOn = (link: number, cells: number): number => (link < 0 ? link : link + 32 * cells);

/** `stride` is the length of one direction's array. Integer arithmetic spares the engine its checks for overflow. */
export const slotOf = (i: number, cell: number, stride: number): number => (Math.imul(i, stride) + cell) | 0;

export const upstreamSlot = (link: number, stride: number): number =>
  slotOf(directionAlong(link), cellOf(link), stride);

/** On odd steps a link's two slots change roles. An exclusive or with this turns one into the other, with no branch. */
export const swapAt = (time: number, own: number, upstream: number): number => (own ^ upstream) & ((time << 31) >> 31);

/** Where `cell` reads direction i in step `time`. */
export function incomingSlot(link: number, i: number, cell: number, time: number, stride: number): number {
  const own = slotOf(i, cell, stride);
  return link < 0 ? own : own ^ swapAt(time, own, upstreamSlot(link, stride));
}

/** Where `cell` has left f*₋ᵢ, which travels back along link i, for step `time` to pick up. */
export function outgoingSlot(link: number, i: number, cell: number, time: number, stride: number): number {
  return incomingSlot(link, i, cell, time ^ 1, stride);
}

/** For each direction, and each set of axes as a bit mask, the direction mirrored in those axes. */
const MIRRORED = VELOCITIES.map((c) =>
  Array.from({ length: 8 }, (_, mask) => directionOf(triple((axis) => ((mask >> axis) & 1 ? -c[axis] : c[axis])))),
);

/** Where a link crosses two faces at an edge, velocity goes before wall, wall before pressure, and that before the rest. */
function linkAtFaces(grid: Grid, at: readonly number[], i: number): number {
  let [site, mirrors, walls, pressures, velocities] = [0, 0, 0, 0, 0];
  for (const axis of AXES) {
    let upstream = at[axis] - VELOCITIES[i][axis];
    if (upstream < 0 || upstream >= grid.cells[axis]) {
      const index = 2 * axis + (upstream < 0 ? 0 : 1);
      const face = grid.faces[index];
      if (face === "periodic") upstream = grid.wrap(axis, upstream);
      else upstream = at[axis];
      if (face === "symmetry") mirrors |= 1 << axis;
      else if (face === "wall") walls++;
      else if (face !== "periodic" && "pressure" in face) pressures |= 1 << index;
      else if (face !== "periodic") velocities |= 1 << index;
    }
    site += grid.offset(axis, upstream);
  }
  if (velocities) return OPEN - velocities;
  // Solid cells on a pressure face are taken to continue beyond it.
  const cell = grid.cellAtSite(site);
  if (walls || cell < 0) return WALL;
  return pressures ? OPEN - pressures : cell * 32 + OPPOSITE[MIRRORED[i][mirrors]];
}

/**
 * Visits the cells of a layer in order with their 19 links. `count` cells in a row are visited as one where each
 * has the links of the one before, moved on by a cell.
 */
export function forEachLinks(grid: Grid, layer: number, visit: (links: Int32Array, count: number) => void): void {
  const links = new Int32Array(Q);
  const [fast, middle] = grid.axes;
  const length = grid.cells[fast];
  const steps = VELOCITIES.map((c) =>
    AXES.reduce<number>((all, a) => all + (grid.isThin(a) ? 0 : c[a] * grid.strides[a]), 0),
  );
  const at = grid.layerOrigin(layer);
  for (at[middle] = 0; at[middle] < grid.cells[middle]; at[middle]++) {
    const rowIsInside = AXES.every((a) => a === fast || grid.isThin(a) || (at[a] > 0 && at[a] < grid.cells[a] - 1));
    for (let x = 0, count = 1; x < length; x += count) {
      at[fast] = x;
      const site = (layer * grid.cells[middle] + at[middle]) * length + x;
      const inside = x > 0 && x < length - 1;
      count = inside && !grid.hasSolids ? length - 2 : 1;
      if (grid.cellAtSite(site) < 0) continue;
      for (let i = 0; i < Q; i++) {
        if (inside && rowIsInside) links[i] = Math.max(WALL, grid.cellAtSite(site - steps[i]) * 32 + OPPOSITE[i]);
        else links[i] = linkAtFaces(grid, at, i);
      }
      visit(links, count);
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
  const slots = (links: typeof crossing, slot: typeof incomingSlot): number[][] =>
    [0, 1].map((time) => links.map(({ link, i, cell }) => slot(link, i, cell, time, stride)));
  const byReceiver = crossing.toSorted((a, b) => directionAlong(a.link) - directionAlong(b.link) || a.link - b.link);
  return {
    incoming: slots(
      crossing.toSorted((a, b) => a.i - b.i),
      incomingSlot,
    ),
    outgoing: slots(byReceiver, outgoingSlot),
  };
}
