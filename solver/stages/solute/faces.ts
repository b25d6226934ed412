/**
 * The solute at pressure and velocity faces. What flows out takes the cell's concentration with it, and what flows in
 * brings the face's, 0 by default. A wall that is given a concentration holds it, by anti-bounce-back.
 */

import type { Reals } from "../../kernel/arena.js";
import { WEIGHTS } from "../../lattice.js";
import { COEFFICIENTS } from "../../model.js";
import { view, viewIfAny } from "../../state/arrays.js";
import { CORE, type Domain } from "../../state/domain.js";
import type { Opening } from "../../state/openings.js";
import { firstOpening, secondOpening } from "../stream/index.js";
import { SOLUTE } from "./index.js";
import type { SoluteSurface } from "./surface.js";

/** Follows the flow's faces cell by cell: `begin`, `link` for each open link, `passing` for each opening, `finish`. */
export class SoluteFaces {
  private readonly h: Reals;
  private readonly f: Reals;
  private readonly porosities?: Reals;
  /** Of the cell at hand. */
  private density = 1;
  private own = 0;
  private isInterface = false;
  private gained = 0;

  constructor(
    private readonly domain: Domain,
    private readonly surface?: SoluteSurface,
  ) {
    this.h = view(domain, SOLUTE.h);
    this.f = view(domain, CORE.f);
    this.porosities = viewIfAny(domain, COEFFICIENTS.porosity);
  }

  atSurface(cell: number): number {
    return this.surface?.concentration[cell] ?? 0;
  }

  begin(density: number, concentration: number, isInterface: boolean): void {
    this.density = density;
    this.own = concentration;
    this.isInterface = isInterface;
    this.gained = 0;
  }

  /** `mass` came in along link i, whose populations lie in `slot`. */
  link(cell: number, i: number, slot: number, mass: number, crossing: number): void {
    const { h, domain } = this;
    const [a, b] = [domain.openings[firstOpening(crossing)], domain.openings[secondOpening(crossing)]];
    const sent = h[slot];
    const carried = this.own * mass * this.perMass(cell);
    if (holds(a) && holds(b) && !this.isInterface) {
      const carrier =
        domain.physics.model === "paper"
          ? WEIGHTS[i] * this.porosity(cell)
          : WEIGHTS[i] * domain.parameters.leastPorosity + this.f[slot] - mass / 2;
      h[slot] = ((a.concentration ?? 0) + (b.concentration ?? 0)) * carrier - sent;
    } else h[slot] = sent + carried;
    this.gained += this.isInterface ? carried : h[slot] - sent;
  }

  /** Returns the concentration of the net `mass` that came in through an opening. */
  passing(cell: number, opening: number, mass: number): number {
    const { kind, concentration: supply = 0 } = this.domain.openings[opening];
    if (!(mass > 0) || kind === "sliding") return this.own;
    const brought = mass * this.perMass(cell) * (supply - this.own);
    this.gained += brought;
    if (this.isInterface && this.surface) this.surface.next[cell] = supply;
    else this.h[cell] += brought;
    return supply;
  }

  /** Returns the solute that the cell has gained. */
  finish(cell: number): number {
    if (this.isInterface && this.surface) this.surface.held[cell] += this.gained;
    return this.gained;
  }

  private porosity(cell: number): number {
    return this.porosities ? this.porosities[cell] : this.domain.parameters.porosity;
  }

  /** The paper's solute moves with εV, where the mass moves with ρV. */
  private perMass(cell: number): number {
    return this.domain.physics.model === "paper" ? this.porosity(cell) / this.density : 1;
  }
}

const holds = ({ kind, concentration }: Opening): boolean => kind === "sliding" && concentration !== undefined;
