import { basename, join } from "node:path";
import { type Command, Option } from "commander";
import { permeabilityText } from "../reports/permeability-text.js";
import { AXES, AXIS_NAMES } from "../solver/lattice.js";
import { inFile } from "../workbench/case/case.js";
import { writeAtomically } from "../workbench/formats/files.js";
import { TYPE_NAMES } from "../workbench/formats/images/samples.js";
import { describeSpacing } from "../workbench/formats/images/spacing.js";
import { writeJson } from "../workbench/formats/json.js";
import { measurePermeability } from "../workbench/permeability/measure.js";
import { PermeabilitySchema, summarisePermeability } from "../workbench/permeability/summary.js";
import { requireAvailable, withFolder } from "../workbench/run/folder.js";
import { type Member, onRanks } from "./launch.js";
import {
  addCommand,
  answer,
  anyNumber,
  type CommonFlags,
  type Exit,
  numberBetween,
  SOLVER_FLAGS,
  wholeNumber,
} from "./options.js";
import { type ImageFlags, parseCrop, parseShape, parseSolid, specimenFrom } from "./permeability-flags.js";

interface Flags extends CommonFlags, ImageFlags {
  readonly periodic?: boolean;
  readonly cubes?: boolean;
  readonly tolerance: number;
  readonly tau?: number;
  readonly out?: string;
  readonly overwrite?: boolean;
}

async function permeability(path: string, flags: Flags, member: Member): Promise<number> {
  const { out } = flags;
  const earlier = flags.overwrite ? "replace" : "refuse";
  if (out !== undefined) requireAvailable(out, earlier);
  const { specimen, solid, voxel } = specimenFrom(path, flags, member.ranks.size);
  const { volume } = specimen;
  member.tell(
    `${path}: ${volume.shape.join(" × ")} voxels${voxel ? ` of ${describeSpacing(volume)}` : ""}. Solid: ${solid}.`,
  );

  const axes = flags.axis === "all" ? undefined : AXES.filter((axis) => AXIS_NAMES[axis] === flags.axis);
  const result = await member.working((options) =>
    inFile(path, () => measurePermeability(specimen, { ...flags, ...options, axes })),
  );
  const summary = summarisePermeability(result, {
    image: basename(path),
    solid,
    voxel,
    periodic: flags.periodic,
    cubes: flags.cubes,
    mask: flags.mask && `where ${basename(flags.mask)} is not 0`,
  });
  if (member.isFirst) answer(flags, summary, permeabilityText(summary));
  if (out === undefined) return 0;
  await withFolder(out, earlier, member.ranks, async () => {
    if (!member.isFirst) return;
    writeJson(PermeabilitySchema, join(out, "permeability.json"), summary);
    const { permeabilityPage } = await import("../reports/permeability-page.js");
    writeAtomically(join(out, "index.html"), await permeabilityPage(summary, result, out));
  });
  member.tell(`Page: ${join(out, "index.html")}`);
  return 0;
}

export function addPermeability(program: Command, exit: Exit): void {
  addCommand(program, "permeability <image>", {
    summary:
      "porosity and permeability of an image: TIFF, raw, text, NumPy, MetaImage, NRRD, NIfTI, .vti, or a folder of slices",
    example: 'permeability rock.raw.gz --shape 128,128,128 --solid 1 --voxel "5.345 um" --out out/rock',
    flags: SOLVER_FLAGS,
  })
    .option("--shape <nx,ny,nz>", "of a raw file", parseShape)
    .option("--solid <value>", "the value that marks solid", parseSolid)
    .option("--threshold <value>", "this value and all above it are solid", anyNumber)
    .option("--below <value>", "all values below this are solid", anyNumber)
    .option(
      "--voxel <length>",
      'its width, in metres or as "5 um", or three sides as "5,5,20 um"; the file\'s by default',
    )
    .addOption(new Option("--axis <axis>", "the direction of the flow").choices([...AXIS_NAMES, "all"]).default("all"))
    .option("--periodic", "repeat the sample, and find the full tensor")
    .option("--cubes", "take the voxels as exact cubes, not as samples of a smooth shape")
    .option(
      "--mask <core|x,y,radius|image>",
      "keep only a cylindrical core, found or given, or where an image is not 0",
    )
    .option("--crop <x0:x1,y0:y1,z0:z1>", "use only this part", parseCrop)
    .option(
      "--medium <value:porosity:k>",
      "take these voxels as unresolved porosity; may be repeated",
      (text, all: string[] = []) => [...all, text],
    )
    .option("--array <name>", "which array of an .npz or .vti file")
    .option("--channel <n>", "which channel, or which place along another fourth axis, from 0", wholeNumber(0, 1e6))
    .option("--slices <pattern>", 'which files of a folder, such as "rec_#.tif"')
    .addOption(new Option("--type <name>", "of a raw file's numbers").choices(TYPE_NAMES))
    .option("--big-endian", "the byte order of a raw file")
    .option("--offset <bytes>", "the length of a header before a raw file's numbers", wholeNumber(0, 2 ** 40))
    .option("--tolerance <share>", "the error of the iteration that may remain", numberBetween(1e-10, 0.1), 1e-3)
    .option("--tau <value>", "in place of the relaxation time that is chosen", numberBetween(0.51, 10))
    .option("--out <dir>", "also write permeability.json and a page there")
    .option("--overwrite", "replace earlier results in that folder")
    .action(async (path: string, flags: Flags) => {
      exit.status = await onRanks(flags, (member) => permeability(path, flags, member));
    });
}
