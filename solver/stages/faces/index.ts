/** Pressure and velocity faces: the cells on them, and what is kept of each. rules.ts has the equations. */

import { all, type Expr, lift, parameter, type Store } from "../../kernel/expression.js";
import type { Listing } from "../../kernel/lists.js";
import { I, IS_DIAGONAL, total } from "../../kernel/per-link.js";
import type { Work } from "../../kernel/slabs.js";
import { Q } from "../../lattice.js";
import { coefficients, quantity } from "../../model.js";
import { type Declared, declare, FLOW_WIDTH, table } from "../../state/arrays.js";
import { CELL, Cell, flowIn, LAYER, PLACE, type Place, placeIn } from "../../state/cell.js";
import { CORE, type Domain } from "../../state/domain.js";
import { entered } from "../../state/ledger.js";
import { FED, GAS, INTERFACE, SURFACE } from "../../state/surface.js";
import type { Tracer } from "../../state/tracer.js";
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

const inRow = (table: Declared, i: Expr = I): Place => placeIn(table, PLACE.times(Q).plus(i));
const FACE_CELLS: Listing = [
  { name: "k", from: placeIn(FACES.faceStart, LAYER).value, to: placeIn(FACES.faceStart, LAYER.plus(1)).value },
  { name: "cell", from: inRow(FACES.faceLinks, lift(0)).value.shifted(5) },
];
const [flow, concentration] = [flowIn(FACES.faceFlow, PLACE), placeIn(FACES.faceConcentration, PLACE)];

/** A front has no flow of its own, and is taken at rest. */
function remembered({ cell }: FaceCell): Store[] {
  const { physics } = cell.domain;
  const [f, isBulk] = [cell.populations(CORE.f), cell.is(GAS).or(cell.isFront).not()];
  const mixed = physics.solute ? concentrationOf(physics, f, cell.populations(SOLUTE.h)) : lift(0);
  const { excessDensity, velocity } = moments(f, coefficients(physics, mixed));
  const stores = flow.set({ excessDensity: isBulk.choose(excessDensity, 0), velocity: velocity.onlyIf(isBulk) });
  if (physics.solute)
    stores.push(concentration.set(isBulk.choose(mixed, cell.get(SOLUTE_SURFACE.surfaceConcentration))));
  return stores;
}

function applied(face: FaceCell): Store[] {
  const [{ cell }, proposed] = [face, openLink(face)];
  const [{ freeSurface, solute }, net, mass] = [cell.domain.physics, total(proposed.mass), cell.at(SURFACE.mass)];
  // A dry cell that an inlet keeps alive has nothing to give back, as when capillarity resists: the face is then a wall.
  const isAjar = all(cell.is(INTERFACE), cell.has(FED), net.below(0), mass.value.above(0).not()).not();
  const link = { ...proposed, acts: proposed.acts.and(isAjar) };
  const side = { acts: link.acts.and(IS_DIAGONAL.not()), mass: throughSide(proposed) };
  const carried = solute ? soluteAtFaces(face, concentration.value, link, side) : { passing: lift(0), stores: [] };
  return [
    cell.link().outgoing(CORE.f).set(link.replacement, link.acts),
    freeSurface ? mass.add(net, cell.is(INTERFACE).and(isAjar)) : inRow(FACES.faceGain).set(link.mass, link.acts),
    ...entered(link.first.number, side.mass, pressureOnSide(face, link), carried.passing, side.acts),
    ...carried.stores,
  ];
}

/** Without convection, a face in open fluid does not depend on the state of its cells. */
function needsState({ physics }: Domain, isOpen: Expr): Expr {
  const mayBeLinear = physics.model === "physical" && !physics.solute && !physics.freeSurface;
  return mayBeLinear ? parameter("convection").or(isOpen.not()) : lift(1);
}

/** `remember` keeps each cell's state before the collision, for `apply` after it. */
export function createFaces(tracer: Tracer): Record<"remember" | "apply", Work> | undefined {
  const { domain } = tracer;
  if (domain.openings.length === 0) return undefined;
  const face: FaceCell = {
    cell: new Cell(domain, CELL, (i) => inRow(FACES.faceLinks, i).value),
    before: flow,
    isOpen: quantity("rMax", domain.physics.medium).above(0).not(),
    crossing: inRow(FACES.faceCrossings).value,
  };
  return {
    remember: tracer.over([...FACE_CELLS, { only: needsState(domain, face.isOpen) }], remembered(face)),
    apply: tracer.over([...FACE_CELLS, { only: face.cell.is(GAS).not() }], applied(face), 1),
  };
}
