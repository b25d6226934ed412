/** An image of a scene, saved in another of the ways that a case can read. */
import { zipSync } from "fflate";
import { PNG } from "pngjs";
import { range } from "../numerics.js";
import type { Dice } from "../random.js";
import { type Entries, indexIn, placesIn, type Three, three, type Voxels } from "./scene.js";

const UNDATED = { mtime: "2000-01-01" };

function npy({ shape, values }: Voxels): Uint8Array {
  const header = `{'descr': '|u1', 'fortran_order': False, 'shape': (${shape.toReversed().join(", ")}), }`.padEnd(117);
  return Buffer.concat([Buffer.from(`\x93NUMPY\x01\x00\x76\x00${header}\n`, "latin1"), Uint8Array.from(values)]);
}

const mapped = (shape: Three, value: (place: Three) => number): Voxels => ({
  shape,
  values: placesIn(shape).map(value),
});

/** A colour picture with the plane in its second channel. */
function greenSlice({ shape: [width, height], values }: Voxels, z: number): Uint8Array {
  const picture = new PNG({ width, height });
  picture.data.set(
    values.slice(z * width * height, (z + 1) * width * height).flatMap((value) => [255 - value, value, 5, 255]),
  );
  return PNG.sync.write(picture, { colorType: 2 });
}

/** The file's ending, its content, and the keys that read it. A field may be upside down, or a table. */
export function savedOtherwise(given: Voxels, isField: boolean, dice: Dice): [string, string | Uint8Array, Entries] {
  const { shape } = given;
  const topFirst = dice.maybe(isField ? 0.5 : 0, () => true);
  const at = ([x, y, z]: Three): number => given.values[indexIn(shape, [x, topFirst ? shape[1] - 1 - y : y, z])];
  const image = mapped(shape, at);
  if (isField && shape[2] === 1 && dice.chance(0.6)) {
    const text = image.values.map((value, k) => `${value}${(k + 1) % shape[0] ? "," : "\n"}`).join("");
    return ["csv", text, { topFirst, shape: undefined }];
  }
  if (dice.chance(0.3)) {
    const zipped = zipSync({ "other.npy": npy(mapped(shape, () => 1)), "wanted.npy": npy(image) }, UNDATED);
    return ["npz", zipped, { topFirst, shape: undefined, array: "wanted" }];
  }
  if (dice.chance(0.4)) {
    const slices = range(shape[2]).flatMap((z) => [
      [`scan_${z}.png`, greenSlice(image, z)],
      [
        `mask_${z}.png`,
        greenSlice(
          mapped(shape, () => 1),
          z,
        ),
      ],
    ]);
    return [
      "zip",
      zipSync(Object.fromEntries(slices), UNDATED),
      { topFirst, shape: undefined, slices: "scan_#.png", channel: 1 },
    ];
  }
  const min = three(() => dice.whole(0, 2));
  const crop = { min, max: three((a) => min[a] + shape[a]) };
  const isInside = (place: Three): boolean => place.every((index, a) => index >= min[a] && index < crop.max[a]);
  const padded = mapped(
    three((a) => crop.max[a] + 1),
    (place) => (isInside(place) ? at(three((a) => place[a] - min[a])) : 3),
  );
  const bigEndian = dice.maybe(0.5, () => true);
  const bytes = padded.values.flatMap((value) => (bigEndian ? [0, value] : [value]));
  const header = dice.maybe(0.5, () => ({ offset: dice.whole(1, 9), type: bigEndian ? "int16" : "uint8" }));
  const content = Uint8Array.from([...range(header?.offset ?? 0), ...bytes]);
  return ["raw", content, { topFirst, shape: padded.shape, crop, bigEndian, ...header }];
}
