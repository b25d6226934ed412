import { AXES, type Triple, triple } from "../../../solver/lattice.js";
import {
  measurePermeability,
  type Permeability,
  type PermeabilityOptions,
  type Specimen,
} from "../../../workbench/permeability/measure.js";
import { summarisePermeability } from "../../../workbench/permeability/summary.js";
import type { Lab } from "../../lab.js";
import { range } from "../../numerics.js";
import { inSeries, slitPermeability } from "../../oracles/darcy.js";
import { noiseAt } from "../../random.js";
import { labelled, scanned } from "../../rocks.js";
import { defineStudy } from "../../study.js";

const measure = (lab: Lab, sample: Specimen, options: PermeabilityOptions = {}): Promise<Permeability> =>
  measurePermeability(sample, { ...lab.solver, ...options });

/** The pores that a flood from the low face of an axis reaches, or one from the high face. */
function flood(size: Triple, isSolid: (at: Triple) => boolean, axis: number, face: number): Set<string> {
  const all = range(size[0] * size[1] * size[2]).map((k) =>
    triple((a) => Math.floor(k / [1, size[0], size[0] * size[1]][a]) % size[a]),
  );
  const [wet, waiting] = [new Set<string>(), all.filter((at) => at[axis] === face)];
  for (const at of waiting) {
    if (AXES.some((a) => at[a] < 0 || at[a] >= size[a]) || isSolid(at) || wet.has(`${at}`)) continue;
    wet.add(`${at}`);
    waiting.push(...AXES.flatMap((along) => [-1, 1].map((side) => triple((a) => at[a] + (a === along ? side : 0)))));
  }
  return wet;
}

async function randomPores(lab: Lab): Promise<void> {
  const size: Triple = [9, 7, 6];
  const isSolid = (at: Triple): boolean => noiseAt(3, at) < 0.58;
  const { axes } = await measure(lab, scanned(isSolid, size), { tolerance: 1e-5 });
  for (const { axis, connectedPorosity } of axes) {
    const [low, high] = [0, size[axis] - 1].map((face) => flood(size, isSolid, axis, face));
    const both = [...low].filter((at) => high.has(at)).length / (9 * 7 * 6);
    lab.within(`connected porosity along axis ${axis}, against a flood`, connectedPorosity, both, { absolute: 1e-12 });
  }
  const turned = await measure(
    lab,
    scanned(([y, z, x]) => isSolid([9 - x, y, z]), [7, 6, 9]),
    { axes: [2], tolerance: 1e-5 },
  );
  lab.invariant.within("K of the image turned and mirrored", turned.axes[0].column[2], axes[0].column[0], {
    relative: 1e-4,
  });
}

/** A slit 6 × 4 µm wide in every 7 × 4 µm, scanned with voxels of 2 × 4 × 2 µm. */
async function stretchedSlit(lab: Lab): Promise<void> {
  const { volume, isSolid } = scanned(([, y]) => y < 1, [2, 7, 2]);
  const result = await measure(
    lab,
    { volume: { ...volume, spacing: [2, 4, 2] }, isSolid },
    { periodic: true, tolerance: 1e-6 },
  );
  const { tensorM2 = [], errorBar } = summarisePermeability(result, {
    image: "",
    solid: "",
    voxel: 2e-6,
    periodic: true,
  });
  const exact = (slitPermeability(24e-6) * 6) / 7;
  lab.within("a slit in voxels that are not cubes: K_zz in m²", tensorM2[2][2], exact, { relative: 0.005 });
  lab.atLeast("that slit: its error bar", errorBar?.z ?? 0, tensorM2[2][2] / exact - 1);
}

/** Square ducts along y, in a core whose sleeve cuts some of them, against the same ducts without end. */
async function coreInAir(lab: Lab): Promise<void> {
  const isWall = ([x, , z]: Triple): boolean => x % 4 > 3 || z % 4 > 3;
  const core = scanned(
    (at) => Math.hypot(at[0] - 25, at[2] - 24) < 22 && (isWall(at) || Math.hypot(at[0] - 25, at[2] - 24) > 21),
    [50, 3, 48],
  );
  const material = await measure(lab, scanned(isWall, [4, 3, 4]), { axes: [1] });
  const masked = await measure(lab, { ...core, mask: "core" });
  lab.invariant.within(
    "a masked core: K against the material's",
    masked.axes[0].column[1],
    material.axes[0].column[1],
    { relative: 0.1 },
  );
  lab.invariant.within("a masked core: porosity against the material's", masked.porosity, material.porosity, {
    relative: 0.05,
  });
}

/** 0.1 mD in voxels of 5 µm. */
const TIGHT = { porosity: 0.2, permeability: 9.869233e-17 / 25e-12 };

async function microPorosity(lab: Lab): Promise<void> {
  const media = new Map([[2, TIGHT]]);
  const [{ column, trail = [] }] = (
    await measure(lab, { ...labelled([40, 1, 1], ([x]) => (x > 10 && x < 30 ? 2 : 0)), media })
  ).axes;
  lab.within(
    "a tight plug over half of the length",
    column[0],
    inSeries(TIGHT.permeability, Number.POSITIVE_INFINITY),
    { relative: 2e-3 },
  );
  lab.regression.atMost("that plug: steps", trail[trail.length - 1].step, 20_000);
}

export default defineStudy({
  title: "From an image to its sample",
  claim:
    "Closed pores, a turned image, voxels that are not cubes, a core in air and micro-porosity all give the sample's own K.",
  oracle: "A plain flood fill, Poiseuille's slit, and the harmonic mean of layers in series.",
  method:
    "Small generated images through the command's own code. The core's rim cuts ducts, which takes a few per cent from its K.",
  evidence: "oracle",
  equations: [2, 6],
  seconds: 2,
  async run(lab) {
    await randomPores(lab);
    await stretchedSlit(lab);
    await coreInAir(lab);
    await microPorosity(lab);
  },
});
