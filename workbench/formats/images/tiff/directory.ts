/** The tags of each page of a TIFF or a BigTIFF. Only they are read, so the file may be of any size. */
import { type SampleType, sampleBytes, samples } from "../samples.js";
import { bytesAt, type Source, startsWith } from "../source.js";

const TAGS = {
  subfileType: 254,
  width: 256,
  height: 257,
  bits: 258,
  compression: 259,
  photometric: 262,
  fillOrder: 266,
  description: 270,
  stripOffsets: 273,
  orientation: 274,
  channels: 277,
  stripRows: 278,
  stripCounts: 279,
  xResolution: 282,
  yResolution: 283,
  planar: 284,
  faxOptions: 292,
  resolutionUnit: 296,
  predictor: 317,
  colourMap: 320,
  tileWidth: 322,
  tileHeight: 323,
  tileOffsets: 324,
  tileCounts: 325,
  extraSamples: 338,
  format: 339,
  imageDepth: 32997,
};
type Tag = keyof typeof TAGS;

/** By TIFF's number for a field's type. Fractions are pairs. */
const FIELD_TYPES: Record<number, SampleType> = {
  1: "u1",
  2: "u1",
  3: "u2",
  4: "u4",
  5: "u4",
  6: "i1",
  7: "u1",
  8: "i2",
  9: "i4",
  11: "f4",
  12: "f8",
  16: "u8",
  17: "i8",
};
const FRACTION = 5;
const MOST_PAGES: number = 2 ** 17;

export interface Directory {
  readonly bigEndian: boolean;
  list(tag: Tag): ArrayLike<number>;
  value(tag: Tag, otherwise?: number): number;
  text(tag: Tag): string;
}

export function directoriesOf(source: Source): Directory[] {
  const bigEndian = startsWith(source, "MM");
  const word = startsWith(source, "II+", "MM\0+") ? 8 : 4;
  const [countBytes, entryBytes] = [word === 8 ? 8 : 2, 4 + 2 * word];
  const whole = (at: number, length: number): Buffer => {
    if (at + length > source.size) throw new Error("a tag lies beyond its end");
    return bytesAt(source, at, length);
  };
  const integer = (bytes: Buffer, at: number, size: number): number =>
    size === 8
      ? Number(bytes[bigEndian ? "readBigUInt64BE" : "readBigUInt64LE"](at))
      : bytes[bigEndian ? "readUIntBE" : "readUIntLE"](at, size);

  function field(entry: Buffer): ArrayLike<number> {
    const kind = integer(entry, 2, 2);
    const type = FIELD_TYPES[kind];
    if (!type) throw new Error(`tag ${integer(entry, 0, 2)} has the unknown type ${kind}`);
    const length = integer(entry, 4, word) * sampleBytes(type) * (kind === FRACTION ? 2 : 1);
    const bytes =
      length <= word ? entry.subarray(4 + word, 4 + word + length) : whole(integer(entry, 4 + word, word), length);
    const values = samples(bytes, type, bigEndian);
    return kind === FRACTION ? [values[0] / values[1]] : values;
  }

  const directories = new Map<number, Directory>();
  for (let at = integer(whole(word, word), 0, word); at !== 0; ) {
    if (directories.has(at)) throw new Error("its pages form a loop");
    if (directories.size === MOST_PAGES) throw new Error(`it has more than ${MOST_PAGES} pages`);
    const count = integer(whole(at, countBytes), 0, countBytes);
    const table = whole(at + countBytes, count * entryBytes + word);
    const places = new Map<number, number>();
    // Of two descriptions the first is the writer's own.
    for (let k = count - 1; k >= 0; k--) places.set(integer(table, k * entryBytes, 2), k * entryBytes);
    const list = (tag: Tag): ArrayLike<number> => {
      const place = places.get(TAGS[tag]);
      return place === undefined ? [] : field(table.subarray(place, place + entryBytes));
    };
    directories.set(at, {
      bigEndian,
      list,
      value: (tag, otherwise = 1) => list(tag)[0] ?? otherwise,
      text: (tag) =>
        Buffer.from(Uint8Array.from(list(tag)))
          .toString()
          .replace(/\0.*/s, "")
          .replaceAll("\uFFFDm", "µm"),
    });
    at = integer(table, count * entryBytes, word);
  }
  return [...directories.values()];
}
