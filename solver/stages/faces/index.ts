/** Pressure and velocity faces: the cells on them, and what is kept of each. rules.ts has the equations. */

import { all, any, EACH, type Expr, lift, not, overLinks, parameter, type Store, shifted } from "../../kernel/index.js";
import type { Work } from "../../kernel/slabs.js";
import { Q } from "../../lattice.js";
import { coefficients, quantity } from "../../model.js";
import { type Declared, declare, FLOW_WIDTH, flowIn, type Place, placeIn, table } from "../../state/arrays.js";
import { arrivals, CELL, cellAt, entered, FED, LAYER, PLACE, SURFACE, type Tracer } from "../../state/index.js";
import { crossed } from "../../state/openings.js";
import { moments } from "../collide/moments.js";
import { soluteAtFaces } from "../solute/faces.js";
import { concentrationOf, SOLUTE } from "../solute/index.js";
import { SOLUTE_SURFACE } from "../solute/surface.js";
import { type FaceCell, openLink, pressureOnSide, throughSide } from "./rules.js";

export const FACES = declare({
  /** Of the cells on an opening: their links, what those cross, and where each layer's cells start among them. */
  faceLinks: table("i32", ({ faceCells }) => Q * faceCells),
  faceCrossings: table("i32", ({ faceCells }) => Q * faceCells),
  faceStart: table("i32", ({ layers }) => layers + 1),
  /** Their state before the collision, and the mass that then came in along each link. */
  faceFlow: table("f64", ({ faceCells }) => FLOW_WIDTH * faceCells),
  faceConcentration: table("f64", ({ faceCells }) => faceCells),
  faceGain: table("f64", ({ faceCells }) => Q * faceCells),
});

const inRow = (table: Declared, i: Expr = EACH): Place => placeIn(table, PLACE.times(Q).plus(i));
const FACE_CELLS = [
  { name: "k", from: placeIn(FACES.faceStart, LAYER).value, to: placeIn(FACES.faceStart, LAYER.plus(1)).value },
  { name: "cell", from: shifted(inRow(FACES.faceLinks, lift(0)).value, 5) },
];
const [before, concentration] = [flowIn(FACES.faceFlow, PLACE), placeIn(FACES.faceConcentration, PLACE)];

/** A front has no flow of its own, and is taken at rest. */
function remembered({ cell }: FaceCell): Store[] {
  const [{ physics }, isBulk] = [cell, not(cell.isGas, cell.isFront)];
  const mixed = physics.solute ? concentrationOf(physics, arrivals(cell), arrivals(cell, SOLUTE.h)) : lift(0);
  const stores = before.set(moments(arrivals(cell), coefficients(physics, mixed)));
  const atSurface = cell.get(SOLUTE_SURFACE.surfaceConcentration);
  const kept = stores.map((store) => ({ ...store, value: isBulk.choose(store.value) }));
  return physics.solute ? [...kept, concentration.set(isBulk.choose(mixed, atSurface))] : kept;
}

function applied(face: FaceCell): Store[] {
  const [{ cell }, proposed] = [face, openLink(face)];
  const [{ freeSurface, solute }, net, mass] = [cell.physics, overLinks(proposed.mass), cell.at(SURFACE.mass)];
  // A dry cell that an inlet keeps alive has nothing to give back, as when capillarity resists: the face is then a wall.
  const isAjar = not(all(cell.isInterface, cell.has(FED), net.below(0), not(mass.value.above(0))));
  const link = { ...proposed, acts: all(proposed.acts, isAjar) };
  const side = { acts: all(link.acts, not(cell.link().isDiagonal)), mass: throughSide(face, proposed) };
  const carried = solute ? soluteAtFaces(face, concentration.value, link, side) : { passing: lift(0), stores: [] };
  return [
    cell.link().outgoing().set(link.replacement, link.acts),
    freeSurface ? mass.add(net, all(cell.isInterface, isAjar)) : inRow(FACES.faceGain).set(link.mass, link.acts),
    ...entered(face.first.number, side.mass, pressureOnSide(face, link), carried.passing, side.acts),
    ...carried.stores,
  ];
}

/** `remember` keeps each cell's state before the collision, for `apply` after it. */
export function createFaces(tracer: Tracer): Record<"remember" | "apply", Work> | undefined {
  const { openings, physics } = tracer.domain;
  if (openings.length === 0) return undefined;
  const cell = cellAt(tracer.domain, CELL, (i) => inRow(FACES.faceLinks, i).value);
  const hasDrag = quantity("rMax", physics.medium).above(0);
  const face = { cell, before, hasDrag, ...crossed(openings, inRow(FACES.faceCrossings).value) };
  // Without convection, a face in open fluid does not depend on the state of its cells.
  const isNeeded = any(
    physics.model === "paper",
    physics.solute,
    physics.freeSurface,
    parameter("convection"),
    hasDrag,
  );
  const apply = tracer.afterCollision(...FACE_CELLS, not(cell.isGas), applied(face));
  return { remember: tracer.over(...FACE_CELLS, isNeeded, remembered(face)), apply };
}
