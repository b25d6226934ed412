import { mkdirSync } from "node:fs";
import { deflateSync, gzipSync } from "node:zlib";
import fc from "fast-check";
import { encode } from "fast-png";
import { zipSync } from "fflate";
import { expect, test } from "vitest";
import { InputError } from "../../../solver/errors.js";
import { SEEDED, scratch } from "../../testing.fixture.js";
import { openImage } from "./open.js";
import { solidTest } from "./segmentation.js";

const SHAPE = [4, 3, 11];
const VALUES = Array.from({ length: 132 }, (_, k) => k);
const planes = (values) => Array.from({ length: 11 }, (_, z) => values.slice(12 * z, 12 * z + 12));
const all = (volume) => Array.from({ length: volume.shape[2] }, (_, z) => Array.from(volume.plane(z))).flat();
const wide = (values, bigEndian) =>
  (bigEndian ? (b) => b.swap16() : (b) => b)(Buffer.from(Uint16Array.from(values).buffer));

function npy(type, isFortran, data) {
  const header = `{'descr': '${type}', 'fortran_order': ${isFortran ? "True" : "False"}, 'shape': (11, 3, 4), }\n`;
  return Buffer.concat([Buffer.from("\x93NUMPY\x01\x00", "latin1"), wide([header.length]), Buffer.from(header), data]);
}

/** Pages of 16 bits. With `imageJ` only the first is described. */
function tiff({ bigEndian, deflated, imageJ }) {
  const strips = planes(VALUES).map((plane) => (deflated ? deflateSync : (b) => b)(wide(plane, bigEndian)));
  const note = Buffer.from("ImageJ=1.5\nimages=11\n\0");
  const long = (values) => (bigEndian ? (b) => b.swap32() : (b) => b)(Buffer.from(Uint32Array.from(values).buffer));
  const start = (z) => 8 + note.length + Buffer.concat(strips.slice(0, z)).length;
  const count = imageJ ? 1 : 11;
  const pages = Array.from({ length: count }, (_, z) => {
    const tags = [
      [256, 4],
      [257, 3],
      [258, 16],
      [259, deflated ? 8 : 1],
      [262, 1],
      [273, start(z)],
      [278, 3],
      [279, strips[z].length],
    ];
    const entries = tags.map(([tag, value]) => Buffer.concat([wide([tag, 4], bigEndian), long([1, value])]));
    entries.push(Buffer.concat([wide([imageJ ? 270 : 305, 2], bigEndian), long([note.length, 8])]));
    return Buffer.concat([wide([9], bigEndian), ...entries, long([z + 1 < count ? start(11) + 114 * (z + 1) : 0])]);
  });
  return Buffer.concat([Buffer.from(bigEndian ? "MM\0*" : "II*\0"), long([start(11)]), note, ...strips, ...pages]);
}

const BYTES = Uint8Array.from(VALUES);
const fortran = Uint8Array.from(VALUES, (k) => (k % 11) * 12 + (Math.floor(k / 11) % 3) * 4 + Math.floor(k / 33));
const FILES = {
  "a.raw": [BYTES, { shape: SHAPE }],
  "a.raw.gz": [gzipSync(BYTES), { shape: SHAPE }],
  "little.raw": [wide(VALUES), { shape: SHAPE }],
  "big.raw": [wide(VALUES, true), { shape: SHAPE, bigEndian: true }],
  "c.npy": [npy(">u2", false, wide(VALUES, true))],
  "long.npy": [npy("<i8", false, Buffer.from(BigInt64Array.from(VALUES, BigInt).buffer))],
  "fortran.npy": [npy("|u1", true, fortran)],
  "one.npz": [zipSync({ "im.npy": npy("|u1", false, BYTES) })],
  "two.npz": [zipSync({ "a.npy": BYTES, "b.npy": npy("|u1", false, BYTES) }), { array: "b" }],
  "little.tif": [tiff({})],
  "big.TIFF": [tiff({ bigEndian: true, deflated: true })],
  "imagej.tif": [tiff({ bigEndian: true, imageJ: true })],
  "tiff.zip": [zipSync({ "a.tif": tiff({}), "__MACOSX/._a.tif": BYTES })],
};

test.each(Object.keys(FILES))("%s gives the same voxels", (name) => {
  const volume = openImage(scratch()(name, FILES[name][0]), FILES[name][1]);
  expect([volume.shape, all(volume)]).toEqual([SHAPE, VALUES]);
});

test("slices are stacked in natural order, and a crop cuts them", () => {
  const file = scratch();
  mkdirSync(file("s"));
  for (const [z, plane] of planes(VALUES).entries())
    file(
      `s/slice${z}.png`,
      encode({ width: 4, height: 3, channels: 3, data: Uint8Array.from(plane.flatMap((v) => [v, v, v])) }),
    );
  file("s/notes.txt", "x");
  expect(all(openImage(file("s")))).toEqual(VALUES);
  expect(all(openImage(file("s"), { crop: { min: [1, 2, 10], max: [3, 3, 11] } }))).toEqual([129, 130]);
  expect(() => openImage(file("s"), { crop: { min: [0, 0, 0], max: [5, 3, 1] } })).toThrow(/crop along x/);
  file("s/slice11.png", encode({ width: 1, height: 1, channels: 1, data: Uint8Array.of(1) }));
  expect(() => all(openImage(file("s")))).toThrow(/slice11.png: it is 1 × 1/);
});

test("what is not known is asked for, with a likely value", () => {
  const file = scratch();
  const cube = file("cube.raw", new Uint8Array(64).fill(7, 16));
  expect(() => openImage(cube)).toThrow("Its size fits --shape 4,4,4");
  expect(() => openImage(cube, { shape: [5, 5, 5] })).toThrow("holds 64 bytes, but 5 × 5 × 5 needs 125");
  expect(() => openImage(file("two.npz", FILES["two.npz"][0]))).toThrow("--array");
  const names = { value: "--solid", threshold: "--threshold", below: "--below" };
  const rule = (given, volume = openImage(cube, { shape: [4, 4, 4] })) => solidTest(given, volume, "f", names);
  expect(() => rule({})).toThrow("give --solid 7");
  expect(() => rule({ value: 1 })).toThrow("no voxel has the value 1");
  expect(() => rule({}, openImage(file("c.npy", FILES["c.npy"][0])))).toThrow("--threshold 66");
  expect([rule({ threshold: 7 })(7), rule({ below: 7 })(7)]).toEqual([true, false]);
});

test("a packed file past the limit is refused by its stated size", () => {
  const packed = gzipSync(Buffer.alloc(4e6), { level: 0 });
  packed.writeUInt32LE(4e9, packed.length - 4);
  expect(() => openImage(scratch()("big.raw.gz", packed))).toThrow(/limit is 2 GiB/);
});

test("a file that is cut anywhere is refused or still whole, never misread", () => {
  const file = scratch();
  const property = fc.property(fc.constantFrom(...Object.keys(FILES)), fc.nat(), (name, cut) => {
    const [bytes, options] = FILES[name];
    fc.pre(!(name.endsWith(".raw") && cut % bytes.length === 132));
    try {
      expect(all(openImage(file(name, bytes.subarray(0, cut % bytes.length)), options))).toEqual(VALUES);
    } catch (error) {
      expect(error).toBeInstanceOf(InputError);
    }
  });
  fc.assert(property, SEEDED);
});
