/** The contact angle θ: at a wall, the colour's gradient makes the angle θ with the direction into the wall. */

import { slides } from "../../problem.js";
import type { Domain } from "../../state/domain.js";
import { OPEN, WALL } from "../stream.js";

export class Wetting {
  private readonly cosine: number;
  private readonly sine: number;
  /** For each mask of open faces, whether they are all walls that only slide. */
  private readonly slides: boolean[];

  constructor({ parameters, faces }: Domain) {
    const fromNormal = ((90 - parameters.contactAngle) * Math.PI) / 180;
    this.cosine = Math.sin(fromNormal);
    this.sine = Math.cos(fromNormal);
    const sliding = faces.map(slides);
    this.slides = Array.from({ length: 64 }, (_, mask) =>
      sliding.every((isWall, index) => isWall || !((mask >> index) & 1)),
    );
  }

  /** The colour behind a wall, from that before it and its slope along the wall (Ding & Spelt, Phys. Rev. E 75, 046708). */
  colourBehind(colour: number, slope: number): number {
    return Math.max(0, Math.min(1, colour + (this.cosine / this.sine) * slope));
  }

  /** Inlets and outlets have no contact angle. */
  isWall(link: number): boolean {
    return link === WALL || (link <= OPEN && this.slides[OPEN - link]);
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

export function dot(a: Float64Array, b: Float64Array): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}
