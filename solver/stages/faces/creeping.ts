/**
 * Pressure faces on a saturated flow of open fluid with no convective term, as in `permeability`. Both rules of rules.ts
 * are then f*ₘ ← 2wρ_face − f*ₘ, which needs nothing of the cell, so the slots can be listed once.
 */
import { Q, WEIGHTS } from "../../lattice.js";
import { densityAt, pressureAt } from "../../problem.js";
import { view } from "../../state/arrays.js";
import { CORE, type Domain } from "../../state/domain.js";
import { Gearbox } from "../../state/gear.js";
import { Ledger } from "../../state/ledger.js";
import { pressureOf } from "../../state/openings.js";
import { cellOf, firstOpening, outgoingSlot, secondOpening } from "../stream/index.js";
import { FACES, type Faces } from "./rules.js";

function isCreeping({ physics, parameters, openings }: Domain): boolean {
  const isPlain =
    physics.model === "physical" && physics.medium === "absent" && !physics.freeSurface && !physics.solute;
  return (
    isPlain && !physics.inertial && parameters.convection === 0 && openings.every(({ kind }) => kind === "reservoir")
  );
}

/** Nothing where the flow is of another kind, or a cell lies on two openings. */
export function creepingFaces(domain: Domain): Faces | undefined {
  if (!isCreeping(domain)) return undefined;
  const { openings, stride } = domain;
  const [links, crossings, start] = [FACES.faceLinks, FACES.faceCrossings, FACES.faceStart].map((array) =>
    view(domain, array),
  );
  const count = start[start.length - 1];
  const [openingOf, firstLink] = [new Int32Array(count), new Int32Array(count + 1)];
  /** The links that cross, as places in the tables of faces. */
  const crossing: number[] = [];
  for (let k = 0; k < count; k++) {
    for (let place = k * Q + 1; place < (k + 1) * Q; place++) {
      if (crossings[place] === 0) continue;
      if (crossing.length === firstLink[k]) openingOf[k] = firstOpening(crossings[place]);
      if (firstOpening(crossings[place]) !== openingOf[k] || secondOpening(crossings[place]) !== openingOf[k])
        return undefined;
      crossing.push(place);
    }
    firstLink[k + 1] = crossing.length;
  }
  const places = Int32Array.from(crossing);
  const twiceWeights = Float64Array.from(places, (place) => 2 * WEIGHTS[place % Q]);
  const slotsAt = [0, 1].map((time) =>
    places.map((place) => outgoingSlot(links[place], place % Q, cellOf(links[place - (place % Q)]), time + 1, stride)),
  );
  const [f, gain] = [view(domain, CORE.f), view(domain, FACES.faceGain)];
  const [gearbox, ledger, densities] = [new Gearbox(domain), new Ledger(domain), new Float64Array(openings.length)];

  return {
    remember() {},
    apply(layer, time) {
      if (start[layer] === start[layer + 1]) return;
      for (let n = 0; n < openings.length; n++)
        densities[n] = densityAt(pressureOf(openings[n], gearbox.timeAt(time + 0.5)));
      const slots = slotsAt[time & 1];
      ledger.open(layer, time);
      for (let k = start[layer]; k < start[layer + 1]; k++) {
        const density = densities[openingOf[k]];
        let gained = 0;
        for (let n = firstLink[k]; n < firstLink[k + 1]; n++) {
          const sent = f[slots[n]];
          f[slots[n]] = twiceWeights[n] * density - sent;
          gain[places[n]] = f[slots[n]] - sent;
          gained += gain[places[n]];
        }
        ledger.enter(openingOf[k], gained, pressureAt(density), 0);
      }
      ledger.close(layer, time);
    },
  };
}
