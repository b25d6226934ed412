/** A density and a velocity for each of some cells, side by side in memory. */

export const FLOW_WIDTH = 4;

export class Flows {
  constructor(private readonly values: Float64Array) {}

  /** ρ − 1. */
  density(cell: number): number {
    return this.values[FLOW_WIDTH * cell];
  }

  velocity(cell: number, axis: number): number {
    return this.values[FLOW_WIDTH * cell + 1 + axis];
  }

  copyVelocity(cell: number, into: Float64Array): void {
    for (let axis = 0; axis < 3; axis++) into[axis] = this.velocity(cell, axis);
  }

  set(cell: number, density: number, velocity: ArrayLike<number>): void {
    this.values[FLOW_WIDTH * cell] = density;
    for (let axis = 0; axis < 3; axis++) this.values[FLOW_WIDTH * cell + 1 + axis] = velocity[axis];
  }
}
