/** The flags of `permeability` that say what the image holds. */
import { InvalidArgumentError } from "commander";
import { InputError } from "../solver/errors.js";
import { AXES, AXIS_NAMES, type Triple, triple } from "../solver/lattice.js";
import type { Medium } from "../solver/problem.js";
import { inFile } from "../workbench/case/case.js";
import { mediumFault } from "../workbench/case/problem-checks.js";
import { Converter } from "../workbench/case/units.js";
import { openImage } from "../workbench/formats/images/open.js";
import { describeRule, otherValues, requireValues, solidTest } from "../workbench/formats/images/segmentation.js";
import { cubeSide, describeSpacing } from "../workbench/formats/images/spacing.js";
import { type ImageOptions, type Volume, withNotices } from "../workbench/formats/images/volume.js";
import { requireSolvable, type Specimen } from "../workbench/permeability/specimen.js";
import { anyNumber } from "./options.js";

export interface ImageFlags extends ImageOptions {
  readonly solid?: number;
  readonly threshold?: number;
  readonly below?: number;
  readonly voxel?: string;
  readonly axis: string;
  readonly medium?: string[];
  readonly mask?: string;
}

export function parseShape(text: string): Triple {
  const parts = /^\s*([1-9]\d*)\s*[,x×]\s*([1-9]\d*)\s*[,x×]\s*([1-9]\d*)\s*$/i.exec(text);
  if (!parts) throw new InvalidArgumentError("Give three whole numbers, such as 128,128,128.");
  return triple((axis) => Number(parts[axis + 1]));
}

export function parseCrop(text: string): ImageOptions["crop"] {
  const parts = /^(\d+):(\d+),(\d+):(\d+),(\d+):(\d+)$/.exec(text.replace(/\s/g, ""));
  if (!parts) throw new InvalidArgumentError("Give a range for each of x, y and z, such as 0:128,0:128,100:228.");
  return { min: triple((axis) => Number(parts[2 * axis + 1])), max: triple((axis) => Number(parts[2 * axis + 2])) };
}

export const parseSolid = (text: string): number =>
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

/** In metres: one side, or three, which may share the last one's unit. */
function parseSides(text: string): number[] {
  const parts = text.split(/[,x×]/).map((part) => part.trim());
  const unit = /\d\.?\s*(\p{L}+)$/u.exec(text.trim())?.[1];
  const sides =
    parts.length === 3
      ? parts.map((part) => (unit && typeof quantity(part) === "number" ? `${part} ${unit}` : part))
      : [text];
  return sides.map((side) => new Converter("SI").positive(quantity(side), "length", "--voxel"));
}

/** --voxel goes before the file. One length is the side along x, and keeps the file's proportions. */
function sized(volume: Volume, text: string | undefined): Volume {
  const { spacing: stated = [1, 1, 1], unit } = volume;
  if (text === undefined)
    return withNotices(
      volume,
      volume.spacing && !unit && `The file states voxels of ${describeSpacing(volume)}. Give --voxel for K in m².`,
    );
  const sides = parseSides(text);
  const spacing = triple((axis) => sides[axis] ?? sides[0] * (stated[axis] / stated[0]));
  const differs = unit !== undefined && AXES.some((axis) => Math.abs((stated[axis] * unit) / spacing[axis] - 1) > 0.01);
  return withNotices(
    { ...volume, spacing, unit: 1 },
    differs && `--voxel is used, though the file states voxels of ${describeSpacing(volume)}.`,
    sides[0] >= 0.01 && `--voxel is taken as ${sides[0]} metres. For micrometres write "${text} um".`,
  );
}

function maskFrom({ mask, axis, crop }: ImageFlags, volume: Volume): Specimen["mask"] {
  if (mask === undefined || /^(core|cylinder|auto)$/i.test(mask)) return mask === undefined ? undefined : "core";
  const [u, v, radius, ...rest] = mask.split(",").map(Number);
  if (Number.isNaN(u)) return openImage(mask, { crop, rawShape: crop ? undefined : volume.shape });
  if (!(Number.isFinite(u + v) && radius > 0 && rest.length === 0))
    throw new InputError(
      `--mask ${mask}: give "core", a centre and a radius in voxels such as 250,250,240, or an image.`,
    );
  return { axis: AXES.find((each) => AXIS_NAMES[each] === axis) ?? 2, centre: [u, v], radius };
}

/** `solid` says in words what is solid, and `voxel` is the side of the cubes in metres. */
export function specimenFrom(
  path: string,
  flags: ImageFlags,
  ranks: number,
): { specimen: Specimen; solid: string; voxel?: number } {
  // Slips in the flags are named before a large file is opened.
  const width = flags.voxel === undefined ? 1 : parseSides(flags.voxel)[0];
  for (const text of flags.medium ?? []) parseMedium(text, width);
  const volume = sized(openImage(path, flags), flags.voxel);
  inFile(path, () => requireSolvable(volume, ranks));
  const voxel = volume.unit && Number((volume.unit * cubeSide(volume)).toPrecision(15));
  const media = new Map(flags.medium?.map((text) => parseMedium(text, voxel)));
  const labels = [...media.keys()];
  if (labels.length < (flags.medium?.length ?? 0))
    throw new InputError("--medium gives one value twice. Give each value one medium.");
  requireValues(volume, labels, path, "--medium");

  const rule = { value: flags.solid, threshold: flags.threshold, below: flags.below };
  // Media and at most one other value, which is then the open pore, need no solid.
  const others =
    labels.length > 0 && (rule.threshold ?? rule.below) === undefined ? otherValues(volume, labels, 2) : undefined;
  const hasNone = others && others.length < 2 && !others.some((value) => value === rule.value);
  const isSolid = hasNone
    ? () => false
    : solidTest(rule, volume, path, { value: "--solid", threshold: "--threshold", below: "--below" });
  const open =
    hasNone &&
    others.length > 0 &&
    `No voxel is taken as solid: those of ${others[0]} are open pore. If they are solid, give --solid ${others[0]}.`;
  return {
    specimen: { volume: withNotices(volume, open), isSolid, media, mask: maskFrom(flags, volume) },
    solid:
      (hasNone ? "none" : describeRule(rule)) + (labels.length > 0 ? `; those of ${labels.join(", ")} are media` : ""),
    voxel,
  };
}
