import type { Triple } from "../../../solver/lattice.js";
import {
  measurePermeability,
  type PermeabilityOptions,
  type Specimen,
} from "../../../workbench/permeability/measure.js";
import type { Lab } from "../../lab.js";
import { fittedOrder, inTurn, type Point, range } from "../../numerics.js";
import { ductPermeability, inSeries, slitPermeability } from "../../oracles/darcy.js";
import { CYLINDER_ARRAY_DRAG } from "../../oracles/published.js";
import { noiseAt } from "../../random.js";
import { defineStudy, type Series } from "../../study.js";

const WIDTHS = [4, 8, 16, 32];
const SIDE = 200;

/** Voxels of 1 are solid. */
function specimen(shape: Triple, voxel: (x: number, y: number, z: number) => number | boolean): Specimen {
  const plane = (z: number): number[] =>
    range(shape[0] * shape[1]).map((k) => Number(voxel(k % shape[0], Math.floor(k / shape[0]), z)));
  return { volume: { shape, plane }, isSolid: (value) => value === 1 };
}

async function column(lab: Lab, sample: Specimen, options: PermeabilityOptions): Promise<Triple> {
  return (await measurePermeability(sample, { ...lab.solver, axes: [0], ...options })).axes[0].column;
}

async function ducts(lab: Lab): Promise<void> {
  const shapes: Record<string, (width: number) => [Specimen, number]> = {
    slit: (w) => [specimen([2, w + 1, 1], (_, y) => y === 0), (slitPermeability(w) * w) / (w + 1)],
    "square duct": (w) => [
      specimen([2, w + 1, w + 1], (_, y, z) => y * z === 0),
      (ductPermeability(w) * w * w) / (w + 1) ** 2,
    ],
  };
  const series = await inTurn(Object.entries(shapes), async ([label, make]): Promise<Series> => {
    const points = await inTurn(WIDTHS, async (width): Promise<Point> => {
      const [sample, exact] = make(width);
      return [width, Math.abs((await column(lab, sample, { periodic: true, tolerance: 1e-7 }))[0] / exact - 1)];
    });
    lab.within(`${label}: order from 16 to 32 voxels`, fittedOrder(points.slice(-2)), 2, { absolute: 0.1 });
    return { label, style: "joined", points };
  });
  lab.figure({
    name: "ducts",
    caption: "Error of the permeability.",
    x: { label: "voxels across", log: true },
    y: { label: "relative error", log: true },
    series,
    slopes: [-2],
  });
}

async function randomPores(lab: Lab): Promise<void> {
  const sample = specimen([36, 18, 15], (x, y, z) => noiseAt(7, [x / 3, y / 3, z / 3]) < 0.5);
  const [plain] = await column(lab, sample, { plain: true, tolerance: 1e-6, tau: 0.6 });
  for (const tau of [undefined, 0.6, 1.2]) {
    lab.invariant.within(
      `random pores, accelerated, τ ${tau ?? "as chosen"}: against plain stepping`,
      (await column(lab, sample, { tau }))[0],
      plain,
      { relative: 1e-3 },
    );
  }
}

async function specialSamples(lab: Lab): Promise<void> {
  const [along, across] = await column(
    lab,
    specimen([24, 24, 1], (x, y) => (x - y + 24) % 24 < 8),
    { periodic: true, tolerance: 1e-6 },
  );
  lab.invariant.within("slits at 45°: K_yx against K_xx", across, along, { relative: 1e-4 });
  lab.within("slits at 45°: twice K_xx against the slit's", 2 * along, (slitPermeability(16 / Math.SQRT2) * 2) / 3, {
    relative: 0.03,
  });
  const media = new Map([1e-2, 1e-3].map((permeability, k) => [k + 2, { porosity: 0.3, permeability }]));
  const [layered] = await column(lab, { ...specimen([20, 1, 1], (x) => (x < 10 ? 2 : 3)), media }, {});
  lab.within("labels as media in series: the harmonic mean", layered, inSeries(1e-2, 1e-3), { relative: 1e-3 });
}

export default defineStudy({
  title: "The permeability of images",
  claim:
    "The permeability command converges at second order in ducts, gives the published values of cylinder arrays, and its acceleration changes no result.",
  oracle:
    "Poiseuille's slit, Boussinesq's square duct, and Sangani & Acrivos, Int. J. Multiphase Flow 8, 193 (1982), table 1.",
  method: "Generated images through the command's own code. The cylinders lie in a periodic cell of 200 × 200 voxels.",
  evidence: "oracle",
  equations: [2, 6],
  inQuick: false,
  seconds: 15,
  async run(lab) {
    await ducts(lab);
    await randomPores(lab);
    await specialSamples(lab);
    await lab.from("default", async () => {
      for (const [fraction, drag] of CYLINDER_ARRAY_DRAG) {
        const sample = specimen(
          [SIDE, SIDE, 1],
          (x, y) => Math.hypot(x + 0.5 - SIDE / 2, y + 0.5 - SIDE / 2) < SIDE * Math.sqrt(fraction / Math.PI),
        );
        lab.within(
          `cylinders at solid fraction ${fraction}`,
          (await column(lab, sample, { periodic: true }))[0],
          SIDE ** 2 / drag,
          { relative: 0.03 },
        );
      }
    });
  },
});
