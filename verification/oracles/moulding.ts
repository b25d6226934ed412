/**
 * Resin injected into a flat preform, 0.3 m square, from its edge x = 0 to a vent at x = 0.3 m.
 *
 * Measured by Iglesias, Causon, Matveev, Endruweit & Tretyakov, arXiv:2512.20268, and published under the MIT licence in
 * github.com/Marco-Iglesias-Nottingham/DeepONetEKI_RTM. The arrival times and the thinned inlet pressures are derived from
 * their records at 10 Hz: the resin has arrived once a sensor stays above 1 kPa. The viscosities and the defects, which are
 * nominal and not measured, are those of Causon et al. (2024), doi:10.1016/j.compositesa.2024.108355, whose runs were
 * matched to these by their pressures.
 */
import { interpolate, type Point, total } from "../numerics.js";

export interface Injection {
  readonly name: string;
  /** Pa s. */
  readonly viscosity: number;
  /** [s, kPa]. */
  readonly inlet: readonly Point[];
  /** In seconds, at each sensor. */
  readonly arrivals: readonly number[];
  readonly defects: readonly ("disc" | "strip")[];
}

export const [SIDE, POROSITY] = [0.3, 0.73];
export const DISC = { centre: [0.09, 0.09], radius: 0.04, porosity: 0.62, shareOfPermeability: 0.62 } as const;
/** Along the edge y = 0.3 m. */
export const STRIP = { width: 0.0047, porosity: 0.97, permeability: 1.355e-8 } as const;

// biome-ignore format: a table
export const SENSORS: readonly Point[] = [
  [0.0375, 0.005], [0.1125, 0.005], [0.1875, 0.005], [0.2625, 0.005], [0.05, 0.05], [0.15, 0.05], [0.25, 0.05],
  [0.075, 0.075], [0.225, 0.075], [0.05, 0.15], [0.15, 0.15], [0.25, 0.15], [0.075, 0.225], [0.225, 0.225],
  [0.05, 0.25], [0.15, 0.25], [0.25, 0.25],
  [0.025, 0.295], [0.075, 0.295], [0.125, 0.295], [0.175, 0.295], [0.225, 0.295], [0.275, 0.295],
];

// biome-ignore format: a table
export const CONTROL: Injection = {
  name: "control",
  viscosity: 0.1088,
  defects: [],
  inlet: [[0, 62.1], [0.2, 72.3], [0.5, 78.4], [1, 83.8], [2, 87.3], [4, 89.8], [8, 92], [15, 93.6], [30, 94.7], [45, 95.4], [60, 95.8], [79.7, 96.4]],
  arrivals: [1.2, 10.5, 32.5, 62.6, 2.6, 19.2, 53.7, 5.1, 42.4, 3.1, 19.5, 51.8, 6.5, 47.9, 3.3, 22.3, 59.7, 0.3, 7.2, 19, 34.8, 54.3, 77.7],
};

// biome-ignore format: a table
export const WITH_DEFECTS: readonly Injection[] = [
  {
    name: "disc",
    viscosity: 0.0922,
    defects: ["disc"],
    inlet: [[0, 71.5], [0.2, 81.6], [0.5, 87.7], [1, 91.9], [2, 96], [4, 99.9], [8, 102.3], [15, 103.8], [30, 105], [45, 105.6], [60.4, 106]],
    arrivals: [1.8, 9.8, 29.2, 52.7, 2.4, 19, 46.4, 5.9, 38.2, 2, 14.6, 41, 4.5, 33.7, 2.3, 15.2, 41.9, 0.8, 5.7, 12.9, 22.7, 36.4, 54],
  },
  {
    name: "disc and strip",
    viscosity: 0.0922,
    defects: ["disc", "strip"],
    inlet: [[0, 65.4], [0.2, 79], [0.5, 85.6], [1, 90.7], [2, 95], [4, 98.3], [8, 100.8], [15, 102.3], [30, 103.3], [45, 104.1], [60, 104.2], [68.9, 104.5]],
    arrivals: [2.1, 11.2, 31.4, 59.2, 3.2, 22.7, 53.1, 8.2, 45.4, 3.2, 17.5, 47.7, 5.1, 33.8, 2.6, 14.7, 40.4, 0.2, 1.3, 3.7, 11.3, 17.4, 26.8],
  },
];

/** When a flat front in a uniform preform reaches each sensor: x² = 2K/(εμ) ∫p dt. */
export function flatArrivals({ inlet, viscosity }: Injection, permeability: number): number[] {
  const [step, [end, last]] = [0.01, inlet[inlet.length - 1]];
  const pressures: number[] = [];
  return SENSORS.map(([x]) => {
    let wanted = (x * x * POROSITY * viscosity) / (2 * permeability);
    for (let k = 0, time = 0; ; k++, time += step) {
      pressures[k] ??= 1000 * (time + step / 2 < end ? interpolate(inlet, time + step / 2) : last);
      if (wanted <= pressures[k] * step) return time + wanted / pressures[k];
      wanted -= pressures[k] * step;
    }
  });
}

/** The root mean square of the errors in time, over that of the measured times. */
export function misfit(computed: readonly number[], measured: readonly number[]): number {
  return Math.sqrt(
    total(computed.map((time, k) => (time - measured[k]) ** 2)) / total(measured.map((time) => time ** 2)),
  );
}

/** The K of least misfit, by ternary search. No solver has a part in it. */
export function fittedPermeability(run: Injection): number {
  let [low, high] = [1e-10, 2e-9];
  const misfitAt = (permeability: number): number => misfit(flatArrivals(run, permeability), run.arrivals);
  while (high - low > 1e-5 * low) {
    const [a, b] = [(2 * low + high) / 3, (low + 2 * high) / 3];
    [low, high] = misfitAt(a) < misfitAt(b) ? [low, b] : [a, high];
  }
  return (low + high) / 2;
}
