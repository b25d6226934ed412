import { AXIS_NAMES } from "../../../solver/lattice.js";
import { openImage } from "../../../workbench/formats/images/open.js";
import { measurePermeability } from "../../../workbench/permeability/measure.js";
import { BEREA_BLOCK } from "../../oracles/published.js";
import { defineStudy } from "../../study.js";

export default defineStudy({
  title: "Berea sandstone",
  claim: "A real micro-CT image gives the permeability that a separate lattice Boltzmann code gives, whatever τ.",
  oracle:
    "A separate D3Q19 prototype, on the first 128³ of Imperial College's image (Dong & Blunt, Phys. Rev. E 80, 036307). The values of " +
    "Mosser, Dubrule & Blunt (arXiv:1704.03225), from another Stokes solver, are shown and not gated: the gap to them is unexplained. Throats are only a few voxels wide.",
  method: "Pressure on two faces and walls on the others, along each axis; in voxel².",
  equations: [2, 6],
  inQuick: false,
  seconds: 30,
  async run(lab) {
    const sample = {
      volume: openImage(lab.dataFile(BEREA_BLOCK.file), { shape: [128, 128, 128] }),
      isSolid: (voxel: number) => voxel === 1,
    };
    const { porosity, axes } = await measurePermeability(sample, lab.solver);
    lab.within("porosity", porosity, BEREA_BLOCK.porosity, { absolute: 1e-6 });
    const rows = axes.map(({ axis, column }) => {
      const [name, ours] = [AXIS_NAMES[axis], column[axis]];
      lab.within(`permeability along ${name}`, ours, BEREA_BLOCK.prototype[name], { relative: 0.02 });
      return [
        name,
        ours,
        BEREA_BLOCK.prototype[name],
        BEREA_BLOCK.published[name],
        `${(100 * (ours / BEREA_BLOCK.published[name] - 1)).toFixed(0)} %`,
      ];
    });
    const other = await measurePermeability(sample, { ...lab.solver, axes: [0], tau: 0.65 });
    lab.within("along x at τ = 0.65, against the τ that is chosen", other.axes[0].column[0], axes[0].column[0], {
      relative: 1e-3,
    });
    lab.table(
      "Permeability in voxel²",
      ["axis", "darcylab", "prototype", "Mosser et al.", "darcylab above Mosser et al."],
      rows,
    );
    lab.picture({
      caption: "Flow along x",
      quantity: "speed over the mean",
      frames: axes.slice(0, 1).flatMap(({ slice }) => (slice ? [{ label: "", slice }] : [])),
    });
  },
});
