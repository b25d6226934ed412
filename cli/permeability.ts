import { basename, join } from "node:path";
import { type Command, InvalidArgumentError, Option } from "commander";
import { permeabilityPage, permeabilityText } from "../reports/permeability-page.js";
import { InputError } from "../solver/errors.js";
import { AXES, AXIS_NAMES, type Triple, triple } from "../solver/lattice.js";
import { mediumFault } from "../solver/medium.js";
import type { Medium } from "../solver/problem.js";
import { inFile } from "../workbench/case/case.js";
import { Converter } from "../workbench/case/units.js";
import { writeAtomically } from "../workbench/formats/files.js";
import { openImage } from "../workbench/formats/images/open.js";
import { describeRule, solidTest } from "../workbench/formats/images/segmentation.js";
import type { ImageOptions } from "../workbench/formats/images/volume.js";
import { writeJson } from "../workbench/formats/json.js";
import { measurePermeability } from "../workbench/permeability/measure.js";
import { PermeabilitySchema, summarisePermeability } from "../workbench/permeability/summary.js";
import { requireAvailable, withFolder } from "../workbench/run/folder.js";
import { type Member, onRanks } from "./launch.js";
import { addCommand, answer, anyNumber, type CommonFlags, type Exit, numberBetween, SOLVER_FLAGS } from "./options.js";

interface Flags extends CommonFlags, ImageOptions {
  readonly solid?: number;
  readonly threshold?: number;
  readonly below?: number;
  readonly voxel?: string;
  readonly axis: string;
  readonly periodic?: boolean;
  readonly medium?: string[];
  readonly tolerance: number;
  readonly tau?: number;
  readonly out?: string;
  readonly overwrite?: boolean;
}

function parseShape(text: string): Triple {
  const parts = /^\s*([1-9]\d*)\s*[,x×]\s*([1-9]\d*)\s*[,x×]\s*([1-9]\d*)\s*$/i.exec(text);
  if (!parts) throw new InvalidArgumentError("Give three whole numbers, such as 128,128,128.");
  return triple((axis) => Number(parts[axis + 1]));
}

function parseCrop(text: string): ImageOptions["crop"] {
  const parts = /^(\d+):(\d+),(\d+):(\d+),(\d+):(\d+)$/.exec(text.replace(/\s/g, ""));
  if (!parts) throw new InvalidArgumentError("Give a range for each of x, y and z, such as 0:128,0:128,100:228.");
  return { min: triple((axis) => Number(parts[2 * axis + 1])), max: triple((axis) => Number(parts[2 * axis + 2])) };
}

const parseSolid = (text: string): number =>
  /^(true|false)$/i.test(text) ? Number(/^t/i.test(text)) : anyNumber(text);
const quantity = (text: string): string | number =>
  text.trim() !== "" && Number.isFinite(Number(text)) ? Number(text) : text;

/** VALUE:POROSITY:K, with K in voxel², or with a unit where the voxel's size is known. */
function parseMedium(text: string, voxel: number | undefined): [number, Medium] {
  const [value, porosity, permeability, extra] = text.split(":").map(quantity);
  if (
    typeof value !== "number" ||
    typeof porosity !== "number" ||
    permeability === undefined ||
    extra !== undefined ||
    (typeof permeability === "string" && !voxel)
  ) {
    throw new InputError(
      `--medium ${text}: write it as VALUE:POROSITY:K, such as 2:0.3:0.01. K is in voxel², or with --voxel it may have a unit.`,
    );
  }
  const medium = {
    porosity,
    permeability:
      typeof permeability === "string"
        ? new Converter("SI").scalar(permeability, "permeability", "--medium") / (voxel ?? 1) ** 2
        : permeability,
  };
  const fault = mediumFault(medium);
  if (fault) throw new InputError(`--medium ${text}: its ${fault.join(" ")}.`);
  return [value, medium];
}

async function permeability(path: string, flags: Flags, member: Member): Promise<number> {
  const { out } = flags;
  const earlier = flags.overwrite ? "replace" : "refuse";
  if (out !== undefined) requireAvailable(out, earlier);
  const voxel =
    flags.voxel === undefined ? undefined : new Converter("SI").positive(quantity(flags.voxel), "length", "--voxel");
  const media = new Map(flags.medium?.map((text) => parseMedium(text, voxel)));
  const volume = openImage(path, flags);
  const rule = { value: flags.solid, threshold: flags.threshold, below: flags.below };
  const isSolid = solidTest(rule, volume, path, { value: "--solid", threshold: "--threshold", below: "--below" });
  const solid = describeRule(rule) + (media.size > 0 ? `; those of ${[...media.keys()].join(", ")} are media` : "");
  member.tell(`${path}: ${volume.shape.join(" × ")} voxels. Solid: ${solid}.`);
  if (voxel && voxel >= 0.01)
    member.tell(`warning: --voxel is taken as ${voxel} metres. For micrometres write "${flags.voxel} um".`);

  const axes = flags.axis === "all" ? undefined : AXES.filter((axis) => AXIS_NAMES[axis] === flags.axis);
  const result = await member.working((options) =>
    inFile(path, () => measurePermeability({ volume, isSolid, media }, { ...flags, ...options, axes })),
  );
  const summary = summarisePermeability(result, {
    image: basename(path),
    shape: volume.shape,
    solid,
    voxel,
    periodic: flags.periodic,
  });
  if (member.isFirst) answer(flags, summary, permeabilityText(summary));
  if (out === undefined) return 0;
  await withFolder(out, earlier, member.ranks, async () => {
    if (!member.isFirst) return;
    writeJson(PermeabilitySchema, join(out, "permeability.json"), summary);
    writeAtomically(join(out, "index.html"), await permeabilityPage(summary, result, out));
  });
  member.tell(`Page: ${join(out, "index.html")}`);
  return 0;
}

export function addPermeability(program: Command, exit: Exit): void {
  addCommand(program, "permeability <image>", {
    summary: "porosity and permeability of an image: raw, TIFF, .npy, .npz, or a folder of slices",
    example: 'permeability rock.raw.gz --shape 128,128,128 --solid 1 --voxel "5.345 um" --out out/rock',
    flags: SOLVER_FLAGS,
  })
    .option("--shape <nx,ny,nz>", "of a raw file", parseShape)
    .option("--solid <value>", "the value that marks solid", parseSolid)
    .option("--threshold <value>", "this value and all above it are solid", anyNumber)
    .option("--below <value>", "all values below this are solid", anyNumber)
    .option("--voxel <length>", 'its width, in metres or as "5 um"')
    .addOption(new Option("--axis <axis>", "the direction of the flow").choices([...AXIS_NAMES, "all"]).default("all"))
    .option("--periodic", "repeat the sample, and find the full tensor")
    .option("--crop <x0:x1,y0:y1,z0:z1>", "use only this part", parseCrop)
    .option(
      "--medium <value:porosity:k>",
      "take these voxels as unresolved porosity; may be repeated",
      (text, all: string[] = []) => [...all, text],
    )
    .option("--array <name>", "which array of an .npz file")
    .option("--big-endian", "the byte order of a 16-bit raw file")
    .option("--tolerance <share>", "the error of the iteration that may remain", numberBetween(1e-10, 0.1), 1e-3)
    .option("--tau <value>", "in place of the relaxation time that is chosen", numberBetween(0.51, 10))
    .option("--out <dir>", "also write permeability.json and a page there")
    .option("--overwrite", "replace earlier results in that folder")
    .action(async (path: string, flags: Flags) => {
      exit.status = await onRanks(flags, (member) => permeability(path, flags, member));
    });
}
