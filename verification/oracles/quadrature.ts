/** Simpson's rule. */
export function integral(f: (x: number) => number, from: number, to: number, panels = 400): number {
  const h = (to - from) / panels;
  let sum = 0;
  for (let k = 0; k < panels; k++) sum += f(from + k * h) + 4 * f(from + (k + 0.5) * h) + f(from + (k + 1) * h);
  return (sum * h) / 6;
}
