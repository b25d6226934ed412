// Reads each file that write-images.py has listed, and compares every voxel.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { InputError, openImage } from "../dist/index.js";

const inFolder = (name) => join(process.argv[2], name);

function faultOf({ path, options, expected, shape, voxel, refusal }) {
  try {
    const volume = openImage(inFolder(path), options);
    const values = Array.from({ length: volume.shape[2] }, (_, z) => Float64Array.from(volume.plane(z)));
    if (refusal) return "it is not refused";
    if (`${volume.shape}` !== `${shape}`) return `its shape is ${volume.shape}`;
    if (voxel?.some((side, axis) => !(Math.abs((volume.spacing?.[axis] * volume.unit) / side - 1) < 1e-6)))
      return `its voxel is ${volume.spacing} times ${volume.unit} m`;
    const isSame = Buffer.concat(values.map(({ buffer }) => Buffer.from(buffer))).equals(
      readFileSync(inFolder(expected)),
    );
    return isSame ? undefined : "its voxels differ";
  } catch (error) {
    return error instanceof InputError && refusal && error.message.includes(refusal) ? undefined : error.message;
  }
}

const files = JSON.parse(readFileSync(inFolder("files.json"), "utf8"));
const faults = files.map((file) => [file.path, faultOf(file)]).filter(([, fault]) => fault);
for (const [path, fault] of faults) console.error(`${path}: ${fault}`);
console.log(`${files.length - faults.length} of ${files.length} images are read voxel for voxel, or refused by name.`);
process.exitCode = files.length > 0 && faults.length === 0 ? 0 : 1;
