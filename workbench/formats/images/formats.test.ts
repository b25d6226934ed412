// Real writers are tried in .ci/checks/images.sh. These files are made by hand, so that the tests need only Node.
import { mkdirSync } from "node:fs";
import { deflateSync, gzipSync } from "node:zlib";
import fc from "fast-check";
import { encode } from "fast-png";
import { zipSync } from "fflate";
import { expect, test } from "vitest";
import { InputError } from "../../../solver/errors.js";
import { SEEDED, scratch } from "../../testing.fixture.js";
import { openImage } from "./open.js";
import { inCubes } from "./spacing.js";
import { CODECS } from "./tiff/compression.js";

const SHAPE = [4, 3, 5];
const VALUES = Array.from({ length: 60 }, (_, k) => k);
const BYTES = Buffer.from(VALUES);
const PLANES = [0, 1, 2, 3, 4].map((z) => BYTES.subarray(12 * z, 12 * z + 12));
const OTHER = Buffer.alloc(12, 200);
const all = (volume) => Array.from({ length: volume.shape[2] }, (_, z) => Array.from(volume.plane(z))).flat();
const typed = (Kind, values) => Buffer.from(Kind.from(values).buffer);
const join = (...parts) =>
  Buffer.concat(parts.map((part) => (typeof part === "string" ? Buffer.from(part, "latin1") : part)));
const long = (...values) => typed(BigUint64Array, values.map(BigInt));

/** A BigTIFF of 4 × 3 pages, each one strip. A tag's value is a number, a text or a list. */
function tiff(strips, tags = {}, own = () => ({})) {
  let file = join("II+\0\x08\0\0\0", long(0));
  let link = 8;
  const add = (bytes) => {
    file = join(file, bytes);
    return file.length - bytes.length;
  };
  for (const [z, strip] of strips.entries()) {
    const place = tags[322] ? { 324: add(strip), 325: strip.length } : { 273: add(strip), 279: strip.length };
    const entries = Object.entries({ 256: 4, 257: 3, 258: 8, ...place, ...tags, ...own(z) }).map(([tag, value]) => {
      const [kind, bytes] =
        typeof value === "string" ? [2, join(value, "\0")] : [12, typed(Float64Array, [value].flat())];
      const count = long(bytes.length / (kind === 2 ? 1 : 8));
      return join(typed(Uint16Array, [tag, kind]), count, bytes.length > 8 ? long(add(bytes)) : bytes);
    });
    const at = add(join(long(entries.length), ...entries, long(0)));
    long(at).copy(file, link);
    link = file.length - 8;
  }
  return file;
}

function bmp(plane, { topDown, runs, colour = (k) => (255 - k) * 0x010101 } = {}) {
  const rows = (topDown ? [0, 1, 2] : [2, 1, 0]).map((y) => plane.subarray(4 * y, 4 * y + 4).map((grey) => 255 - grey));
  const packed = rows.map((row) => (runs ? Buffer.from([1, row[0], 0, 3, ...row.subarray(1), 0, 0, 0]) : row));
  const header = typed(Int32Array, [0, 0, 1078, 40, 4, topDown ? -3 : 3, 1 + (8 << 16), runs ? 1 : 0, 0, 0, 0, 0, 0]);
  return join("BM", header, typed(Int32Array, [...Array(256).keys()].map(colour)), ...packed);
}

function nifti(data, slope = 0) {
  const header = Buffer.alloc(352);
  header.writeInt32LE(348);
  typed(Int16Array, [3, ...SHAPE]).copy(header, 40);
  header[70] = 2;
  typed(Float32Array, [1, 5, 5, 20, 0, 0, 0, 0, 352, slope]).copy(header, 76);
  header[123] = 3;
  header.write("n+1", 344);
  return join(header, data);
}

const npy = (shape, data) => {
  const header = `{'descr': '|u1', 'fortran_order': False, 'shape': (${shape}), }\n`;
  return join("\x93NUMPY\x01\0", typed(Uint16Array, [header.length]), header, data);
};
const vti = (array, rest = "", file = "") =>
  join(
    `<VTKFile type="ImageData" ${file}><ImageData Spacing="5 5 20"><Piece Extent="0 4 0 3 0 5"><CellData><DataArray Name="a" type="UInt8" ${array}</DataArray></CellData></Piece></ImageData>`,
    rest,
    "</VTKFile>",
  );
const ome = (sizes) => `<OME><Image><Pixels DimensionOrder="XYCZT" ${sizes}><TiffData IFD="0"/></Pixels></Image></OME>`;
const meta = (rest) =>
  `NDims = 3\nDimSize = 4 3 5\nElementType = MET_UCHAR\nElementSpacing = 0.005 0.005 0.02\n${rest}\n`;
const nrrd = (rest) =>
  `NRRD0004\ntype: unsigned char\nsizes: 4 3 5\nspacings: 5 5 20\nunits: "um" "um" "um"\n${rest}\n\n`;
const png = (data, more) => encode({ width: 4, height: 3, channels: 1, data, ...more });
const rowsOf = (plane) => [0, 4, 8].map((at) => [...plane.subarray(at, at + 4)]);
const differences = (row) => row.map((value, k) => value - (row[k - 1] ?? 0));
const byteRows = (row) =>
  differences([3, 2, 1, 0].flatMap((byte) => row.map((value) => typed(Float32Array, [value])[byte])));
const predicted = (Kind, rule) => PLANES.map((plane) => deflateSync(typed(Kind, rowsOf(plane).flatMap(rule))));
const reversed = (byte) => Number.parseInt([...byte.toString(2).padStart(8, "0")].reverse().join(""), 2);
const PACKED = deflateSync(BYTES);
const TWO = PLANES.flatMap((plane) => [OTHER, plane]);
const series = (name, make = png) => Object.fromEntries(PLANES.map((plane, z) => [name(z), make(plane, undefined)]));

const FILES = {
  "int32.tif": [tiff(predicted(Int32Array, differences), { 258: 32, 259: 8, 317: 2, 339: 2 })],
  "float.tif": [tiff(predicted(Uint8Array, byteRows), { 258: 32, 259: 8, 317: 3, 339: 3 })],
  "fill.tif": [
    tiff(
      PLANES.map((plane) => plane.map(reversed)),
      { 266: 2 },
    ),
  ],
  "packbits.tif": [
    tiff(
      PLANES.map((plane) => join("\x0b", plane, "\xffa")),
      { 259: 32773 },
    ),
  ],
  "zstd.tif": [
    tiff(
      PLANES.map((plane) => join("(\xb5/\xfd \x0c\x61\0\0", plane)),
      { 259: 50000 },
    ),
  ],
  "tiles.tif": [
    tiff(
      PLANES.map((plane) => Buffer.from([...rowsOf(plane), [0, 0, 0, 0]].flatMap((row) => [...row, 9]))),
      { 322: 5, 323: 4 },
    ),
  ],
  "turned.tif": [
    tiff(
      PLANES.map((plane) => Buffer.from(plane).reverse()),
      { 274: 3 },
    ),
  ],
  "thumbnails.tif": [tiff(TWO, {}, (k) => ({ 254: 1 - (k % 2) }))],
  "greys.tif": [
    tiff(
      PLANES.map((plane) => plane.map((grey) => grey ^ 1)),
      { 262: 3, 320: Array.from({ length: 768 }, (_, k) => ((k % 256) ^ 1) * 257) },
    ),
  ],
  "default.tif": [tiff(PLANES, { 270: "ImageJ=1.11a\nimages=5\nchannels=5\n" })],
  "four.tif": [tiff(TWO, { 270: '{"shape": [5, 2, 3, 4]}' }), { channel: 1 }],
  "sized-imagej.tif": [tiff(PLANES, { 270: "ImageJ=1.5\nimages=5\nunit=\\u00B5m\nspacing=20\n", 282: 0.2, 283: 0.2 })],
  "sized.ome.tif": [
    tiff(TWO, { 270: ome('SizeC="2" SizeZ="5" PhysicalSizeX="5" PhysicalSizeY="5" PhysicalSizeZ="20"') }),
    { channel: 1 },
  ],
  "sized.mha": [join(meta("CompressedData = True\nElementDataFile = LOCAL"), PACKED)],
  "sized-mhd.zip": [
    zipSync({ "a/b.mhd": join(meta("HeaderSize = -1\nElementDataFile = c.raw")), "a/c.raw": join("head", BYTES) }),
  ],
  "sized.nrrd": [join(nrrd("encoding: gzip"), gzipSync(BYTES))],
  "sized-text.nrrd": [join(nrrd("encoding: ascii"), VALUES.join(" "))],
  "sized.nii.gz": [gzipSync(nifti(BYTES))],
  "text.vti": [vti(`format="ascii">${VALUES.join(" ")}`)],
  "zlib.vti": [
    vti(
      `format="binary">${typed(Uint32Array, [1, 60, 60, PACKED.length]).toString("base64")}${PACKED.toString("base64")}`,
      "",
      'compressor="vtkZLibDataCompressor"',
    ),
  ],
  "appended.vti": [
    vti('format="appended" offset="0">', join('<AppendedData encoding="raw">_', "<\0\0\0", BYTES, "</AppendedData>")),
  ],
  "trailing.npy": [npy("5, 3, 4, 1", BYTES)],
  "channels.npy": [npy("5, 3, 4, 2", Buffer.from(VALUES.flatMap((value) => [200, value]))), { channel: 1 }],
  "preview.zip": [zipSync({ "rock.npy": npy("5, 3, 4", BYTES), "preview.png": png(OTHER) })],
  "negative.zip": [zipSync(series((z) => `./z_${z - 3}.png`))],
  "decimal.zip": [zipSync(series((z) => `at ${z / 4 + 1} mm.png`))],
  "dashes.zip": [zipSync(series((z) => `2024-rock-${z + 8}.bmp`, bmp))],
  "runs.zip": [
    zipSync(
      series(
        (z) => `${z}.bmp`,
        (plane) => bmp(plane, { runs: true }),
      ),
    ),
  ],
  "top-down.zip": [
    zipSync(
      series(
        (z) => `x${"abcde"[z]}.bmp`,
        (plane) => bmp(plane, { topDown: true }),
      ),
    ),
  ],
  "picked.zip": [zipSync({ ...series((z) => `s${z}.png`), "s0_pores.png": png(OTHER) }), { slices: "s#.png" }],
  "float.raw": [typed(Float32Array, VALUES), { shape: SHAPE }],
  "int64.raw": [long(...VALUES), { shape: SHAPE }],
  "header.raw": [join("head", typed(Int16Array, VALUES)), { shape: SHAPE, type: "int16", offset: 4 }],
  "rows.dat": [join("# rock\r\n", VALUES.map((value) => value.toExponential()).join(",\r\n"), "\n"), { shape: SHAPE }],
};

test.each(Object.keys(FILES))("%s gives the same voxels", (name) => {
  const volume = openImage(scratch()(name, FILES[name][0]), FILES[name][1]);
  expect([volume.shape, all(volume)]).toEqual([SHAPE, VALUES]);
  if (name.startsWith("sized"))
    expect(volume.spacing.map((side) => Math.round(side * volume.unit * 1e8))).toEqual([500, 500, 2000]);
});

test("a file that is cut anywhere is refused or still whole", () => {
  const file = scratch();
  // Without a header, or within its last number, a shorter file is another good one.
  const names = Object.keys(FILES).filter((name) => !/raw|dat|text/.test(name));
  const property = fc.property(fc.constantFrom(...names), fc.nat(), (name, cut) => {
    const [bytes, options] = FILES[name];
    let values = VALUES;
    try {
      values = all(openImage(file(name, bytes.subarray(0, cut % bytes.length)), options));
    } catch (error) {
      expect(error).toBeInstanceOf(InputError);
    }
    expect(values).toEqual(VALUES);
  });
  fc.assert(property, SEEDED);
});

test("LZW reads a code that is used as it is defined, and refuses one that is not", () => {
  const bits = [256, 7, 258, 8, 8, 258, 6, 6, 257].map((code) => code.toString(2).padStart(9, "0")).join("");
  const packed = Uint8Array.from(bits.padEnd(88, "0").match(/.{8}/g), (byte) => Number.parseInt(byte, 2));
  expect([...CODECS[5](packed, { bytes: 20 })]).toEqual([7, 7, 7, 8, 8, 7, 7, 6, 6]);
  expect(() => CODECS[5](Uint8Array.of(255, 255), { bytes: 20 })).toThrow("out of range");
});

const slices = (files) => zipSync({ ...series((z) => `s${z}.png`), ...files });
test.each([
  ["a.tif", tiff(PLANES, { 259: 7 }), /JPEG/],
  ["a.tif", tiff(PLANES, { 262: 5 }), /PhotometricInterpretation is 5/],
  ["a.tif", tiff(PLANES, { 317: 34892 }), /Predictor is 34892/],
  ["a.tif", tiff(PLANES, {}, (z) => ({ 262: Number(z !== 2) })), /page 3: 0 is white/],
  ["a.tif", tiff(PLANES, {}, (z) => ({ 339: z === 1 ? 2 : 1 })), /page 2 is 8-bit signed/],
  ["a.tif", tiff(TWO, { 270: ome('SizeC="2" SizeZ="5"') }), /2 channels. Pick one with --channel/],
  ["a.tif", tiff(PLANES, { 270: ome('SizeC="2" SizeZ="5"') }), /holds 5 page/],
  ["a.npy", npy("2, 2, 3, 5", BYTES), /fourth axis/],
  ["a.png", png(Buffer.from(VALUES.slice(0, 36)), { channels: 3 }), /in colour/],
  ["a.zip", slices({ "s6.png": png(OTHER) }), /gap between s4.png and s6.png/],
  ["a.zip", slices(series((z) => `s${z}_pores.png`)), /more than one series/],
  ["a.zip", slices({ "s4.tif": tiff([OTHER]) }), /more than one series/],
  ["a.zip", slices({ "s_spr.png": png(OTHER) }), /s_spr.png is not of the series/],
  ["a.zip", slices({ "s0.png": png(BYTES.subarray(0, 4), { height: 1 }) }), /s0.png\): it is 4 × 1/],
  ["a.zip", slices({ "s1.png": png(new Uint16Array(12).fill(4000), { depth: 16 }) }), /different scales/],
  [
    "a.zip",
    zipSync({ "0.bmp": bmp(OTHER, { colour: (k) => k }), "1.bmp": bmp(OTHER, { colour: (k) => k << 8 }) }),
    /palette differs/,
  ],
  ["a.zip", zipSync({ "1.dcm": BYTES, "2.dcm": BYTES }), /DICOM/],
  ["a.raw", join("\x89HDF\r\n\x1a\n", BYTES), /HDF5.*h5py/],
  ["a.dat", join("# AmiraMesh BINARY"), /Amira/],
  ["a.mat", BYTES, /MATLAB/],
  ["a.raw", join("head", BYTES), /--offset 4/],
  ["a.raw", Buffer.alloc(240, 1), /do not look like numbers/],
  ["a.txt", join("1 2\n3 x"), /line 2: "x"/],
  ["a.txt", join("1 2 3"), /3 numbers, where 60/],
  ["a.mha", join(meta("ElementDataFile = LOCAL"), BYTES, BYTES), /60 bytes more/],
  ["a.nrrd", join(nrrd("encoding: bzip2")), /bzip2/],
])("%s is refused by its cause (%#)", (name, bytes, cause) => {
  expect(() => all(openImage(scratch()(name, bytes), { rawShape: SHAPE }))).toThrow(cause);
});

test("a slice of one bit takes the white of the others", () => {
  const file = scratch();
  mkdirSync(file("s"));
  file("s/0.tif", tiff([Buffer.from([255, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0])]));
  file("s/1.tif", tiff([Buffer.from([0x40, 0, 0])], { 258: 1 }));
  expect(Array.from(openImage(file("s")).plane(1)).slice(0, 3)).toEqual([0, 255, 0]);
});

test("a raw file that looks misdescribed gets a hint, and a good one none", () => {
  const file = scratch();
  const blobs = Array.from(
    { length: 30 * 20 * 12 },
    (_, k) => Math.sin((k % 30) ** 1.3 / 4) + Math.cos((Math.floor(k / 30) % 20) / 4 + Math.floor(k / 600)) > 0,
  );
  const notices = (bytes, options) =>
    openImage(file("a.raw", bytes), { shape: [30, 20, 12], ...options }).notices.join();
  expect(notices(Buffer.from(blobs))).toBe("");
  expect(notices(Buffer.from(blobs), { shape: [12, 20, 30] })).toContain("--shape 30,20,12");
  expect(
    notices(
      typed(
        Int16Array,
        blobs.map((isSolid) => (isSolid ? 1500 : -1000)),
      ),
    ),
  ).toContain("--type int16");
  expect(
    notices(
      typed(
        Uint16Array,
        blobs.map((isSolid) => 65535 * isSolid),
      ),
    ),
  ).toBe("");
  expect(notices(typed(Uint16Array, blobs).swap16())).toContain("--big-endian");
});

test("NIfTI's scaling is applied, and long voxels become rows of cubes", () => {
  const cubes = inCubes(openImage(scratch()("a.nii", nifti(BYTES, 2))));
  expect([cubes.shape, [3, 4, 19].map((z) => cubes.plane(z)[1])]).toEqual([
    [4, 3, 20],
    [2, 26, 98],
  ]);
});
