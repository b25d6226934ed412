import { AXIS_NAMES, type Triple, triple } from "../../../solver/lattice.js";
import { openImage } from "../../../workbench/formats/images/open.js";
import { measurePermeability, type Specimen } from "../../../workbench/permeability/measure.js";
import type { Lab } from "../../lab.js";
import { inTurn } from "../../numerics.js";
import { limitOf } from "../../oracles/finite-volumes/flow.js";
import { BEREA_BLOCK } from "../../oracles/published.js";
import { cubesOf, scanned } from "../../rocks.js";
import { defineStudy } from "../../study.js";

const SPLITS = [2, 3, 4];

function berea(lab: Lab, crop?: { min: Triple; max: Triple }): Specimen {
  return {
    volume: openImage(lab.dataFile(BEREA_BLOCK.file), { shape: [128, 128, 128], crop }),
    isSolid: (voxel) => voxel === 1,
  };
}

async function crops(lab: Lab): Promise<void> {
  const cube = (min: Triple, side: number): { min: Triple; max: Triple } => ({
    min,
    max: triple((a) => min[a] + side),
  });
  const fibres = openImage(lab.dataFile("rock/fiberform_100_grey.tif"), { crop: cube([68, 0, 36], 24) });
  const samples: Record<string, Specimen> = {
    "Berea, 36³ from (0, 0, 0)": berea(lab, cube([0, 0, 0], 36)),
    "Berea, 32³ from (44, 48, 72)": berea(lab, cube([44, 48, 72], 32)),
    "carbon fibre, 24³ from (68, 0, 36)": { volume: fibres, isSolid: (voxel) => voxel >= 90 },
  };
  const along = async (sample: Specimen, cubes = false): Promise<number> =>
    (await measurePermeability(sample, { ...lab.solver, axes: [0], cubes, tolerance: 3e-4 })).axes[0].column[0];
  const rows = await inTurn(Object.entries(samples), async ([name, sample]) => {
    const split = await inTurn(
      SPLITS,
      async (n) => (await along(scanned(cubesOf(sample), sample.volume.shape, n))) / (n * n),
    );
    const [limit, cubes] = [limitOf(SPLITS, split).value, await along(sample, true)];
    lab.invariant.within(`${name}: --cubes against the limit of split voxels`, cubes, limit, { relative: 0.03 });
    return [name, limit, cubes, await along(sample)];
  });
  lab.table("Kx of crops, in voxel²", ["crop", "limit of splits 2, 3 and 4", "--cubes", "smooth"], rows);
}

export default defineStudy({
  title: "Berea sandstone",
  claim:
    "On a real micro-CT image the published permeabilities lie between the two answers: the voxels as exact cubes, and as a smooth shape.",
  oracle:
    "Mosser, Dubrule & Blunt (arXiv:1704.03225), by another Stokes solver on the same voxels: the first 128³ of Imperial College's image " +
    "(Dong & Blunt, Phys. Rev. E 80, 036307). Throats are only a few voxels wide, so each method has its own error from resolution.",
  method:
    "Pressure on two faces and walls on the others, along each axis; in voxel². Crops are split without --cubes, so their limit comes from the other scheme.",
  evidence: "oracle",
  equations: [2, 6],
  inQuick: false,
  seconds: 50,
  async run(lab) {
    const sample = berea(lab);
    const [smooth, cubes] = await inTurn([false, true], (isCubes) =>
      measurePermeability(sample, { ...lab.solver, cubes: isCubes }),
    );
    const rows = smooth.axes.map(({ axis, column, errorBar = 0 }) => {
      const [name, low] = [AXIS_NAMES[axis], cubes.axes[axis]];
      const published = BEREA_BLOCK.published[name];
      lab.atMost(`along ${name}: exact cubes lie below the published K`, low.column[axis], published);
      lab.atLeast(`along ${name}: the smooth shape lies above it`, column[axis], published);
      return {
        name,
        axis,
        published,
        cubes: low.column[axis],
        smooth: column[axis],
        bars: [low.errorBar ?? 0, errorBar],
      };
    });
    const other = await measurePermeability(sample, { ...lab.solver, axes: [0], tau: 0.9 });
    lab.invariant.within(
      "along x at τ = 0.9, against the τ that is chosen",
      other.axes[0].column[0],
      smooth.axes[0].column[0],
      { relative: 1e-3 },
    );
    lab.table(
      "Permeability in voxel²",
      ["axis", "--cubes", "its bar", "Mosser et al.", "smooth", "its bar"],
      rows.map((row) => [row.name, row.cubes, row.bars[0], row.published, row.smooth, row.bars[1]]),
    );
    lab.figure({
      name: "answers",
      caption: "The two answers against the published values, along x, y and z.",
      x: { label: "K by Mosser et al. (voxel²)" },
      y: { label: "K (voxel²)" },
      series: (["smooth", "published", "cubes"] as const).map((label) => ({
        label,
        style: label === "published" ? "line" : "joined",
        points: rows.map((row) => [row.published, row[label]]),
      })),
    });
    lab.picture({
      caption: "Flow along x",
      quantity: "speed over the mean",
      frames: smooth.axes.slice(0, 1).flatMap(({ slice }) => (slice ? [{ label: "", slice }] : [])),
    });
    await crops(lab);
  },
});
