/** Closed forms for drops of unit density. */

export const laplacePressure = (tension: number, radius: number, dimensions: number): number =>
  ((dimensions - 1) * tension) / radius;

/** Rayleigh's period of the lowest mode of an inviscid cylinder: ω² = 6γ/R³. */
export const rayleighPeriod = (tension: number, radius: number): number =>
  2 * Math.PI * Math.sqrt(radius ** 3 / (6 * tension));

/** The contact angle, in degrees, of the circular segment with this area and this height of its centroid. */
export function segmentAngle(area: number, centroidHeight: number): number {
  let [low, high] = [0.01, Math.PI];
  while (high - low > 1e-9) {
    const angle = (low + high) / 2;
    const unitArea = angle - Math.sin(angle) * Math.cos(angle);
    const height = ((2 * Math.sin(angle) ** 3) / (3 * unitArea) - Math.cos(angle)) * Math.sqrt(area / unitArea);
    if (height < centroidHeight) low = angle;
    else high = angle;
  }
  return (low * 180) / Math.PI;
}
