import { measurePermeability } from "../../../workbench/permeability/measure.js";
import { summarisePermeability } from "../../../workbench/permeability/summary.js";
import { errorNorms, range } from "../../numerics.js";
import { defineStudy } from "../../study.js";

const [VOXEL, SIDE, MILLIDARCY] = [3e-6, 24, 9.869233e-16];
/** Of the voxels in a row. Along the slit's normal, which is (0, 1, −1)/√2, it is that over √2 wide. */
const OPEN = 18;

export default defineStudy({
  title: "An image's permeability in m² and mD",
  claim: "The tensor, its principal values and their axes are right in every unit that permeability reports.",
  oracle: "Inclined slits of width w and porosity ε pass εw²/12 in every direction along them, and nothing across.",
  method: "A periodic image of slits at 45° in y and z, 12.7 voxels wide, with voxels of 3 µm.",
  seconds: 1,
  async run(lab) {
    const shape = [1, SIDE, SIDE] as const;
    const plane = (z: number): number[] => range(SIDE).map((y) => Number((y - z + SIDE) % SIDE >= OPEN));
    const specimen = { volume: { shape, plane }, isSolid: (value: number) => value === 1 };
    const measured = await measurePermeability(specimen, { ...lab.solver, periodic: true, axes: [0, 1, 2] });
    const description = { image: "slits", shape, solid: "1", voxel: VOXEL, periodic: true };
    const summary = summarisePermeability(measured, description);
    const along = ((OPEN / SIDE) * (OPEN / Math.SQRT2) ** 2) / 12;
    const tensor = [1, 0, 0, 0, 0.5, 0.5, 0, 0.5, 0.5].map((share) => share * along);
    const diagonal = [along, along / 2, along / 2];
    const outputs: [string, readonly number[], readonly number[], number][] = [
      ["tensorVoxel2", summary.tensorVoxel2?.flat() ?? [], tensor, 1],
      ["tensorM2", summary.tensorM2?.flat() ?? [], tensor, VOXEL ** 2],
      ["principalVoxel2", summary.principalVoxel2 ?? [], [along, along, 0], 1],
      ["permeabilityM2", Object.values(summary.permeabilityM2 ?? {}), diagonal, VOXEL ** 2],
      ["permeabilityMD", Object.values(summary.permeabilityMD ?? {}), diagonal, VOXEL ** 2 / MILLIDARCY],
    ];
    for (const [name, computed, exact, unit] of outputs)
      lab.atMost(
        `${name}: greatest error`,
        errorNorms(
          computed,
          exact.map((value) => value * unit),
        ).max,
        0.005,
      );
    const [, y, z] = summary.principalAxes?.[2] ?? [];
    lab.within("the shut axis along the slits' normal", Math.abs(y - z) / Math.SQRT2, 1, { absolute: 1e-6 });
  },
});
