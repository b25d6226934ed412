/** The contact angle θ: at a wall, the colour's gradient makes the angle θ with the direction into the wall. */

import { cosDegrees, sinDegrees } from "../../kernel/portable.js";
import { dot } from "../../lattice.js";
import type { Domain } from "../../state/domain.js";
import type { Opening } from "../../state/openings.js";
import { firstOpening, OPEN, secondOpening, WALL } from "../stream/index.js";

export class Wetting {
  private readonly cosine: number;
  private readonly sine: number;
  private readonly openings: readonly Opening[];

  constructor({ parameters, openings }: Domain) {
    this.cosine = cosDegrees(parameters.contactAngle);
    this.sine = sinDegrees(parameters.contactAngle);
    this.openings = openings;
  }

  /** The colour behind a wall, from that before it and its slope along the wall (Ding & Spelt, Phys. Rev. E 75, 046708). */
  colourBehind(colour: number, slope: number): number {
    return Math.max(0, Math.min(1, colour + (this.cosine / this.sine) * slope));
  }

  /** Inlets and outlets have no contact angle. */
  isWall(link: number): boolean {
    return link === WALL || (this.is(link, firstOpening, "sliding") && this.is(link, secondOpening, "sliding"));
  }

  /** Whether the link of a cell that is fed leads into the liquid that feeds it, where the colour is 1. */
  isSource(link: number): boolean {
    return link <= OPEN && !this.isWall(link) && !this.is(link, firstOpening, "vent");
  }

  private is(link: number, which: (crossing: number) => number, kind: Opening["kind"]): boolean {
    return link <= OPEN && this.openings[which(link)].kind === kind;
  }

  /** Turns `gradient`, keeping its size, within the plane that it spans with `wall`, which points into the wall. */
  turn(gradient: Float64Array, wall: Float64Array): void {
    const wallSize = Math.sqrt(dot(wall, wall));
    if (wallSize === 0) return;
    const squared = dot(gradient, gradient);
    const normal = dot(gradient, wall) / wallSize;
    // A surface that lies flat against the wall has no contact line, and nothing to turn about.
    if (!(squared - normal * normal > 1e-12 * squared)) return;
    const along = this.sine * Math.sqrt(squared / (squared - normal * normal));
    const into = (this.cosine * Math.sqrt(squared) - along * normal) / wallSize;
    for (let axis = 0; axis < 3; axis++) gradient[axis] = along * gradient[axis] + into * wall[axis];
  }
}
