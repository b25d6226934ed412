/** The permeability of a plane field of square blocks, by two-point finite volumes. */

/** Solves A x = b in place by Cholesky's method, where `rows[i][k]` is A's entry (i, i − k). */
function solveBanded(rows: readonly Float64Array[], b: Float64Array): void {
  const band = rows[0].length - 1;
  for (const [i, row] of rows.entries()) {
    const reach = Math.min(i, band);
    for (let k = reach; k >= 0; k--) {
      const other = rows[i - k];
      let rest = row[k];
      for (let m = k + 1; m <= reach; m++) rest -= row[m] * other[m - k];
      row[k] = k === 0 ? Math.sqrt(rest) : rest / other[0];
    }
    for (let k = 1; k <= reach; k++) b[i] -= row[k] * b[i - k];
    b[i] /= row[0];
  }
  for (let i = rows.length - 1; i >= 0; i--) {
    b[i] /= rows[i][0];
    for (let k = 1; k <= Math.min(i, band); k++) b[i - k] -= rows[i][k] * b[i];
  }
}

/** `blocks[y][x]`, each split `split` times along both axes, with pressure on the faces across `axis` and the others sealed. */
export function upscaled(blocks: readonly (readonly number[])[], axis: 0 | 1, split: number): number {
  const size = [split * blocks[0].length, split * blocks.length];
  const at = (x: number, y: number): number => blocks[Math.floor(y / split)][Math.floor(x / split)];
  const rows = Array.from({ length: size[0] * size[1] }, () => new Float64Array(size[1] + 1));
  const inlet = new Float64Array(rows.length);
  for (const [i, row] of rows.entries()) {
    const [x, y] = [Math.floor(i / size[1]), i % size[1]];
    const link = (offset: number, other: number): void => {
      const transmissibility = 2 / (1 / at(x, y) + 1 / other);
      row[0] += transmissibility;
      rows[i - offset][0] += transmissibility;
      row[offset] -= transmissibility;
    };
    if (y > 0) link(1, at(x, y - 1));
    if (x > 0) link(size[1], at(x - 1, y));
    if ([x, y][axis] === 0) inlet[i] = 2 * at(x, y);
    row[0] += inlet[i] + ([x, y][axis] === size[axis] - 1 ? 2 * at(x, y) : 0);
  }
  const pressure = inlet.slice();
  solveBanded(rows, pressure);
  const flux = inlet.reduce((all, transmissibility, i) => all + transmissibility * (1 - pressure[i]), 0);
  return (flux * size[axis]) / size[1 - axis];
}
