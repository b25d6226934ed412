/** A stand-in for your own solver: ∂T/∂t = ∂²T/∂x² on [0, 1], held at 0 at both ends, by explicit finite volumes. */

const FOURIER_NUMBER = 0.25;

/** The temperature at each cell's centre after `time`. */
export function solveHeat(cells: number, time: number, initial: (x: number) => number): number[] {
  const steps = Math.ceil((time * cells ** 2) / FOURIER_NUMBER);
  const rate = (time * cells ** 2) / steps;
  let now = Float64Array.from({ length: cells }, (_, k) => initial((k + 0.5) / cells));
  let next = new Float64Array(cells);
  for (let step = 0; step < steps; step++) {
    for (let k = 0; k < cells; k++) {
      const left = k > 0 ? now[k - 1] : -now[k];
      const right = k < cells - 1 ? now[k + 1] : -now[k];
      next[k] = now[k] + rate * (left - 2 * now[k] + right);
    }
    [now, next] = [next, now];
  }
  return [...now];
}
