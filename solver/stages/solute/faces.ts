/**
 * The solute at pressure and velocity faces. What flows out takes the cell's concentration with it, and what flows in
 * brings the face's, 0 by default. A wall that is given a concentration holds it, by anti-bounce-back.
 */

import type { Reals } from "../../kernel/arena.js";
import { WEIGHTS_IN_36THS } from "../../lattice.js";
import { COEFFICIENTS } from "../../model.js";
import { view, viewIfAny } from "../../state/arrays.js";
import type { Domain } from "../../state/domain.js";
import { CORE } from "../../state/domain.js";
import { Tally } from "../../state/layers.js";
import { LEDGER } from "../../state/ledger.js";
import { SOLUTE } from "./index.js";
import type { SoluteSurface } from "./surface.js";

export interface Crossing {
  /** What enters with the liquid. */
  readonly concentration: number;
  /** Whether the face is a wall that holds its concentration. */
  readonly holds: boolean;
}

/** Follows the flow's faces link by link: `link` for each of a cell's open links, then `finish`. */
export class SoluteFaces {
  private readonly h: Reals;
  private readonly f: Reals;
  private readonly porosities?: Reals;
  private readonly inflow: Tally;
  /** The density of the cell at hand. */
  density = 1;
  private gained = 0;
  private supply = 0;

  constructor(
    private readonly domain: Domain,
    private readonly surface?: SoluteSurface,
  ) {
    this.h = view(domain, SOLUTE.h);
    this.f = view(domain, CORE.f);
    this.porosities = viewIfAny(domain, COEFFICIENTS.porosity);
    this.inflow = new Tally(domain, LEDGER.soluteInflow);
  }

  /** `flow` is the mass that came in along link i, and `own` the cell's concentration at its last step. */
  link(cell: number, i: number, flow: number, own: number, face: Crossing, isInterface: boolean): void {
    const { h, domain } = this;
    const slot = i * domain.stride + cell;
    const bounced = h[slot];
    const weight = WEIGHTS_IN_36THS[i] / 36;
    this.supply = face.concentration;
    if (face.holds && !isInterface) {
      const carrier =
        domain.physics.model === "paper"
          ? weight * this.porosity(cell)
          : weight * domain.parameters.leastPorosity + this.f[slot] - flow / 2;
      h[slot] = 2 * face.concentration * carrier - bounced;
    } else h[slot] = bounced + own * flow * this.perMass(cell);
    this.gained += isInterface ? own * flow * this.perMass(cell) : h[slot] - bounced;
  }

  finish(layer: number, cell: number, netFlow: number, own: number, isInterface: boolean): void {
    const brought = netFlow > 0 ? netFlow * this.perMass(cell) * (this.supply - own) : 0;
    if (isInterface && this.surface) {
      this.surface.held[cell] += this.gained + brought;
      if (netFlow > 0) this.surface.next[cell] = this.supply;
    } else this.h[cell] += brought;
    this.inflow.add(layer, this.gained + brought);
    this.gained = this.supply = 0;
  }

  private porosity(cell: number): number {
    return this.porosities ? this.porosities[cell] : this.domain.parameters.porosity;
  }

  /** The paper's solute moves with εV, where the mass moves with ρV. */
  private perMass(cell: number): number {
    return this.domain.physics.model === "paper" ? this.porosity(cell) / this.density : 1;
  }
}
