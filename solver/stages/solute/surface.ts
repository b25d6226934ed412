/**
 * The solute at a free surface. An interface cell keeps the amount that it holds, and exchanges it by finite volumes:
 * upwind on the link fluxes of the mass, and by diffusion through the wet part of each link. A liquid neighbour's
 * incoming population is set so that it sees the same exchange. Nothing crosses into the gas.
 */

import type { Reals } from "../../kernel/arena.js";
import type { Stage } from "../../kernel/slabs.js";
import { Q, VELOCITIES, WEIGHTS } from "../../lattice.js";
import { coefficients } from "../../model.js";
import { declare, field, saved, tally, view } from "../../state/arrays.js";
import { CORE, type Domain } from "../../state/domain.js";
import { Gearbox } from "../../state/gear.js";
import { Tally } from "../../state/layers.js";
import { GAS, INTERFACE, LIQUID, SURFACE, type Surface, WAKES } from "../../state/surface.js";
import { Slip } from "../front/slip.js";
import type { Stock } from "../reclassify/redistribute.js";
import { fieldAt, incoming, overList } from "../stream/gather.js";
import { cellOf, incomingSlot, outgoingSlot } from "../stream/index.js";
import { carriers, SOLUTE } from "./index.js";

export const SOLUTE_SURFACE = declare({
  /** The amount that an interface cell holds. */
  solute: saved(field("f64")),
  /** What neighbours read during an exchange, and what the exchange arrives at. */
  surfaceConcentration: saved(field("f64")),
  nextConcentration: saved(field("f64")),
  soluteShare: field("f64"),
  straySolute: tally,
});

/** Before the collision, which needs C for the viscosity, an interface cell's populations are set to equilibrium. */
export function createSolutePreparation(domain: Domain): Stage["run"] {
  const concentration = fieldAt(SOLUTE_SURFACE.nextConcentration).value;
  const f = VELOCITIES.map((_, i) => incoming(CORE.f, i).value);
  const h = carriers(domain.physics, f, coefficients(domain.physics, concentration));
  const stores = h.map((carrier, i) => incoming(SOLUTE.h, i).store(carrier.times(concentration)));
  return overList(domain, SURFACE.boundary, [
    fieldAt(SOLUTE_SURFACE.surfaceConcentration).store(concentration),
    ...stores,
  ]);
}

export class SoluteSurface implements Stock {
  readonly populations: Reals;
  readonly held: Float64Array;
  readonly share: Float64Array;
  readonly stray: Tally;
  readonly concentration: Float64Array;
  readonly next: Float64Array;
  private readonly isPaper: boolean;
  private readonly slip: Slip;
  private readonly gearbox: Gearbox;
  private readonly f: Reals;
  private readonly h: Reals;

  constructor(private readonly surface: Surface) {
    const { domain } = surface;
    const { solute, surfaceConcentration, nextConcentration, soluteShare, straySolute } = SOLUTE_SURFACE;
    [this.held, this.concentration, this.next, this.share] = [
      solute,
      surfaceConcentration,
      nextConcentration,
      soluteShare,
    ].map((array) => view(domain, array));
    this.stray = new Tally(domain, straySolute);
    [this.slip, this.gearbox] = [new Slip(surface), new Gearbox(domain)];
    this.isPaper = domain.physics.model === "paper";
    this.f = view(domain, CORE.f);
    this.h = this.populations = view(domain, SOLUTE.h);
  }

  /** The solute in a full cell at unit concentration. */
  solvent(cell: number): number {
    return this.isPaper ? this.surface.porosity(cell) : this.surface.capacity(cell);
  }

  kept = (cell: number): number => this.concentration[cell] * this.solvent(cell);

  /** Gives a layer's new interface cells their solute: none from gas, all that it was about to send out from liquid. */
  recruit(layer: number, time: number): void {
    const { links, kind, fate, recruits, domain } = this.surface;
    for (let k = recruits.start[layer]; k < recruits.end[layer]; k++) {
      const cell = recruits.cells[k];
      let [amount, neighbours] = [0, 0];
      for (let i = 0; i < Q; i++) {
        const link = links[cell * Q + i];
        if (fate[cell] !== WAKES) amount += this.h[outgoingSlot(link, i, cell, time, domain.stride)];
        else if (link >= 0 && kind[cellOf(link)] === INTERFACE) {
          amount += this.concentration[cellOf(link)];
          neighbours++;
        }
      }
      this.held[cell] = fate[cell] === WAKES ? 0 : amount;
      this.concentration[cell] = this.next[cell] = amount / (fate[cell] === WAKES ? neighbours : this.solvent(cell));
    }
  }

  exchange = (layer: number, time: number): void => {
    const { boundary } = this.surface;
    for (let k = boundary.start[layer]; k < boundary.end[layer]; k++) this.exchangeAt(boundary.cells[k], time);
  };

  private exchangeAt(cell: number, time: number): void {
    const { surface, f, h, isPaper } = this;
    const { links, kind, colour, domain } = surface;
    const { leastPorosity } = domain.parameters;
    const diffusivity = domain.parameters.diffusivity * this.gearbox.gear.length;
    const isFront = surface.isFront(cell);
    const own = this.concentration[cell];
    const porosity = surface.porosity(cell);
    let lowest = Math.min(own, this.next[cell]);
    let highest = Math.max(own, this.next[cell]);
    let gained = 0;
    for (let i = 1; i < Q; i++) {
      const link = links[cell * Q + i];
      const other = cellOf(link);
      if (link < 0 || other === cell || kind[other] === GAS) continue;
      const split = isFront && kind[other] === LIQUID && this.slip.splitOf(cell, i);
      const into = split ? this.slip.swappedSlot(cell, split, time) : incomingSlot(link, i, cell, time, domain.stride);
      const outOf = outgoingSlot(link, i, cell, time, domain.stride);
      const weight = WEIGHTS[i];
      const carrier = isPaper ? surface.porosity(other) * (weight + f[into]) : weight * leastPorosity + f[into];
      const theirs = kind[other] === LIQUID ? h[into] / carrier : this.concentration[other];
      // What a front cell gets from other interface cells is seen to by the front.
      const flow =
        kind[other] !== LIQUID && (isFront || surface.isFront(other))
          ? 0
          : (kind[other] === LIQUID ? 1 : 0.5 * (colour[cell] + colour[other])) *
            (f[into] - f[outOf]) *
            (isPaper ? 0.5 * (porosity + surface.porosity(other)) : 1);
      // The bound on the conductance keeps the explicit update stable in a cell that is nearly empty.
      const conductance =
        weight *
        Math.min(6 * diffusivity, 1) *
        Math.min(porosity, surface.porosity(other)) *
        Math.min(colour[cell], colour[other]);
      const flux = flow * (flow > 0 ? theirs : own) + conductance * (theirs - own);
      if (kind[other] === LIQUID) h[outOf] = h[into] - flux;
      gained += flux;
      lowest = Math.min(lowest, theirs);
      highest = Math.max(highest, theirs);
    }
    this.held[cell] += gained;
    // In a cell with next to no liquid the quotient is noise. It is bounded, and the amount that is held stays exact.
    const liquid = surface.fill(cell) * this.solvent(cell);
    this.next[cell] = liquid > 0 ? Math.max(lowest, Math.min(highest, this.held[cell] / liquid)) : own;
  }
}
