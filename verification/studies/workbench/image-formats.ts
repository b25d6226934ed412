import { deflateSync, gzipSync } from "node:zlib";
import { zipSync } from "fflate";
import { openImage } from "../../../workbench/formats/images/open.js";
import { inCubes } from "../../../workbench/formats/images/spacing.js";
import type { ImageOptions, Volume } from "../../../workbench/formats/images/volume.js";
import { allAnswer, inScratch, REFUSED } from "../../files.js";
import { range } from "../../numerics.js";
import { noiseAt } from "../../random.js";
import { defineStudy } from "../../study.js";
import { joined, packed } from "../../writers/bytes.js";
import { bmp, png, type Rows, type TiffOptions, tiff } from "../../writers/pictures.js";
import { nifti, npy, vti } from "../../writers/volumes.js";

type Files = Record<string, string | Uint8Array>;
/** The first file is opened, or else the folder where they are slices. */
type Saved = readonly [Files, ImageOptions?];

const SHAPE = [19, 18, 3] as const;
const [NX, NY, NZ] = SHAPE;
/** Noise with some runs in it. */
const GREYS: Rows[] = range(NZ).map((z) =>
  range(NY).map((y) => range(NX).map((x) => Math.floor(256 * noiseAt(3, [Math.max(x, 4), y, z])))),
);
const mapped = (change: (grey: number) => number | number[]): Rows[] =>
  GREYS.map((page) => page.map((row) => row.flatMap(change)));
const [SIGNED, FOUR, RGB] = [mapped((v) => 200 * v - 25000), mapped((v) => v >> 6), mapped((v) => [7, v, 255 - v])];
const [FLAT, WIDE] = [GREYS.flat(2), SIGNED.flat(2)];
const FORTRAN = range(NX * NY * NZ).map((k) => SIGNED[k % NZ][Math.floor(k / NZ) % NY][Math.floor(k / (NZ * NY))]);
const RAMP = range(256).map((grey) => grey * 0x010101);
const COLOURS = [0xff0000, 0x00ff00, 0x0000ff, 0xffff00];

const one = (name: string, content: string | Uint8Array, options?: ImageOptions): Saved => [
  { [name]: content },
  options,
];
const stack = (pages: readonly Rows[], options: TiffOptions, reading?: ImageOptions): Saved =>
  one("a.tif", tiff(pages, options), reading);
const named = (
  pages: readonly Rows[],
  write: (page: Rows, z: number) => Buffer,
  names = ["s8.png", "s9.png", "s10.png"],
): Record<string, Buffer> => Object.fromEntries(pages.map((page, z) => [names[z], write(page, z)]));
const slices = (...given: Parameters<typeof named>): Saved => [named(...given)];
const plain = (page: Rows): Buffer => png(page);
const BMPS = ["0.bmp", "1.bmp", "2.bmp"];
const meta = (more: string): string => `NDims = 3\nDimSize = ${SHAPE.join(" ")}\nElementType = MET_SHORT\n${more}\n`;
const nrrd = (more: string): string => `NRRD0004\ntype: short\ndimension: 3\nsizes: ${SHAPE.join(" ")}\n${more}\n\n`;
const imageJ = (more: string): string => `ImageJ=1.54\nimages=${NZ}\nslices=${NZ}\n${more}`;
const ome = (more: string): string =>
  `<OME xmlns="x"><Image><Pixels DimensionOrder="XYCZT" SizeZ="${NZ}" ${more}/></Image></OME>`;
const TWO_CHANNELS = GREYS.flatMap((page, z) => [FOUR[z], page]);
const turned = (page: Rows): Rows => range(NX).map((x) => page.map((row) => row[x]));
const mirrored = (page: Rows): Rows => page.map((row) => row.toReversed());

const eightBit = (): Record<string, Saved> => ({
  raw: one("a.raw", packed(FLAT, "u1"), { shape: SHAPE }),
  "raw, gzip": one("a.raw.gz", gzipSync(packed(FLAT, "u1")), { shape: SHAPE }),
  "raw of 16 bits, big end first": one("a.raw", packed(FLAT, "u2", true), { shape: SHAPE, bigEndian: true }),
  text: one("a.dat", `# 2 rocks\n${GREYS.flat().join("\r\n")}`, { shape: SHAPE }),
  "TIFF in strips": stack(GREYS, { stripRows: 5 }),
  "TIFF, PackBits": stack(GREYS, { compression: 32773 }),
  "TIFF, lowest bit first": stack(GREYS, { compression: 5, lowBitFirst: true }),
  "TIFF, one of RGB in tiles": stack(RGB, { channels: 3, tile: 16, compression: 8, predictor: 2 }, { channel: 1 }),
  "TIFF, one of RGB in planes": stack(RGB, { channels: 3, planar: true, stripRows: 7 }, { channel: 1 }),
  "TIFF, mirrored": stack(GREYS.map(mirrored), { tags: { 274: [2] } }),
  "TIFF, upside down": stack(
    GREYS.map((page) => page.toReversed()),
    { tags: { 274: [4] } },
  ),
  "TIFF, turned": stack(GREYS.map(mirrored).map(turned), { tags: { 274: [6] } }),
  "OME, one of two channels": stack(TWO_CHANNELS, { tags: { 270: ome('SizeC="2"') } }, { channel: 1 }),
  "ImageJ, one of two channels": stack(TWO_CHANNELS, { tags: { 270: imageJ("channels=2") } }, { channel: 1 }),
  "tifffile, one of two volumes": stack(
    [...FOUR, ...GREYS],
    { tags: { 270: `{"shape": [2, 3, ${NY}, ${NX}]}` } },
    { channel: 1 },
  ),
  "NumPy, one of three channels": one("a.npy", npy(RGB.flat(2), [NZ, NY, NX, 3], "<u1"), { channel: 1 }),
  "PNG slices": slices(GREYS, plain),
  "PNG, grey as RGBA": slices(
    mapped((v) => [v, v, v, 255]),
    (page) => png(page, 8, undefined, 4),
  ),
  "PNG, a palette of greys": slices(
    mapped((v) => 255 - v),
    (page) => png(page, 8, RAMP.toReversed()),
  ),
  "slices below zero": slices(GREYS, plain, ["z_-1.png", "z_0.png", "z_1.png"]),
  "slices after a dash": slices(GREYS, plain, ["a7-01.png", "a7-02.png", "a7-03.png"]),
  "slices by position": slices(GREYS, plain, ["0.5.png", "1.0.png", "1.5.png"]),
  "one of two series": [
    { ...named(GREYS, plain), ...named(FOUR, plain, ["m1.png", "m2.png", "m3.png"]) },
    { slices: "s#.png" },
  ],
  "TIFF slices, zipped": one("a.zip", zipSync(named(GREYS, (page) => tiff([page]), ["d/1.tif", "d/2.tif", "d/3.tif"]))),
  "BMP, three ways": slices(
    GREYS,
    (page, z) => bmp(page, 8, RAMP, ([undefined, "top first", "runs"] as const)[z]),
    BMPS,
  ),
  "BMP, the red of RGB": [
    named(
      mapped((v) => (v << 16) + 9),
      (page) => bmp(page, 24, []),
      BMPS,
    ),
    { channel: 0 },
  ],
});

const signed = (): Record<string, Saved> => ({
  "raw with a header": one("a.raw", joined("head", packed(WIDE, "i2")), { shape: SHAPE, type: "int16", offset: 4 }),
  ...Object.fromEntries(
    (["i4", "f4", "f8"] as const).map((type) => [`raw of ${type}`, one("a.raw", packed(WIDE, type), { shape: SHAPE })]),
  ),
  NumPy: one("a.npy", npy(WIDE, [NZ, NY, NX, 1], ">i8", false, 2)),
  "NumPy in Fortran's order": one("a.npy", npy(FORTRAN, [NZ, NY, NX], "<f4", true)),
  "one array of an .npz": one(
    "a.npz",
    zipSync({ "a.npy": npy([1], [1, 1], "<u1"), "b.npy": npy(WIDE, [NZ, NY, NX], "<i2") }),
    { array: "b" },
  ),
  "TIFF, LZW": stack(SIGNED, { type: "i4", compression: 5, predictor: 2 }),
  "BigTIFF, big end first": stack(SIGNED, { type: "i2", bigTiff: true, bigEndian: true, compression: 8, predictor: 2 }),
  "TIFF of floats": stack(SIGNED, { type: "f4", compression: 8, predictor: 3, stripRows: 4 }),
  MetaImage: one(
    "a.mha",
    joined(meta("ElementByteOrderMSB = True\nElementDataFile = LOCAL"), packed(WIDE, "i2", true)),
  ),
  "MetaImage, packed": [
    { "a.mhd": meta("CompressedData = True\nElementDataFile = a.zraw"), "a.zraw": deflateSync(packed(WIDE, "i2")) },
  ],
  "MetaImage, at a file's end": [
    { "a.mhd": meta("HeaderSize = -1\nElementDataFile = a.bin"), "a.bin": joined("head", packed(WIDE, "i2")) },
  ],
  NRRD: one("a.nrrd", joined(nrrd("encoding: gzip\nendian: big"), gzipSync(packed(WIDE, "i2", true)))),
  "NRRD as text": one("a.nrrd", nrrd("encoding: ascii") + WIDE.join(" ")),
  "NRRD in two files": [
    {
      "a.nhdr": nrrd("encoding: raw\nendian: little\nbyte skip: 4\ndata file: a.bin"),
      "a.bin": joined("head", packed(WIDE, "i2")),
    },
  ],
  "NIfTI, scaled": one("a.nii", nifti(FLAT, SHAPE, [1, 1, 1], { scaling: [200, -25000] })),
  "NIfTI-2, big end first": one("a.nii", nifti(WIDE, SHAPE, [1, 1, 1], { version: 2, bigEndian: true })),
  ...Object.fromEntries(
    (["ascii", "base64", "raw", "zlib"] as const).map((form, k) => [
      `VTK, ${form}`,
      one("a.vti", vti(WIDE, SHAPE, k % 2 ? "Cell" : "Point", form)),
    ]),
  ),
});

const labels = (): Record<string, Saved> => ({
  "TIFF of 2 bits": stack(FOUR, { bits: 2 }),
  "PNG with colours": slices(FOUR, (page) => png(page, 2, COLOURS)),
  "BMP with colours": slices(FOUR, (page) => bmp(page, 4, COLOURS), BMPS),
  "rows of digits": one(
    "a.txt",
    FOUR.flat()
      .map((row) => row.join(""))
      .join("\n"),
    { shape: SHAPE },
  ),
});

/** Voxels of 2 × 2 × 6 µm. */
const sized = (): Record<string, Saved> => ({
  ImageJ: stack(GREYS, {
    tags: { 270: imageJ("unit=micron\nzunit=nm\nspacing=6000"), 282: { over: [1, 2] }, 283: { over: [1, 2] } },
  }),
  OME: stack(GREYS, {
    tags: { 270: ome('PhysicalSizeX="2" PhysicalSizeY="2" PhysicalSizeZ="0.006" PhysicalSizeZUnit="mm"') },
  }),
  MetaImage: one(
    "a.mha",
    joined(meta("ElementSpacing = 0.002 0.002 0.006\nElementDataFile = LOCAL"), packed(FLAT, "i2")),
  ),
  NRRD: one(
    "a.nrrd",
    nrrd('encoding: text\nspace directions: (0,2,0) (2,0,0) (0,0,6e-3)\nspace units: "um" "um" "mm"') + FLAT.join(" "),
  ),
  NIfTI: one("a.nii", nifti(FLAT, SHAPE, [2, 2, 6], {})),
});

const unsound = (): Record<string, Saved> => ({
  "raw without a shape": one("a.raw", packed(FLAT, "u1")),
  "raw of another size": one("a.raw", packed([...FLAT, 0], "u1"), { shape: SHAPE }),
  "text with a word": one("a.dat", `${FLAT.slice(1).join(" ")} x`, { shape: SHAPE }),
  "text with a number too few": one("a.dat", FLAT.slice(1).join(" "), { shape: SHAPE }),
  "another shape": stack(GREYS, {}, { shape: [NY, NX, NZ] }),
  "a crop beyond it": stack(GREYS, {}, { crop: { min: [0, 0, 0], max: [NX, NY + 1, NZ] } }),
  "TIFF cut short": one("a.tif", tiff(GREYS).subarray(0, 900)),
  "NumPy cut short": one("a.npy", npy(FLAT.slice(1), [NZ, NY, NX], "<u1")),
  "MetaImage with data to spare": one("a.mha", joined(meta("ElementDataFile = LOCAL"), packed(WIDE, "i4"))),
  JPEG: stack(GREYS, { tags: { 259: [7] } }),
  colour: stack(RGB, { channels: 3 }),
  "two channels": stack(TWO_CHANNELS, { tags: { 270: ome('SizeC="2"') } }),
  "a channel too far": stack(RGB, { channels: 3 }, { channel: 3 }),
  "a slice missing": slices(GREYS, plain, ["1.png", "2.png", "4.png"]),
  "two series": slices(GREYS, plain, ["a1.png", "a2.png", "b3.png"]),
  "a slice of another size": slices(GREYS, (page, z) => png(page.slice(Number(z === 1)))),
  "palettes that differ": slices(FOUR, (page, z) => png(page, 2, z ? COLOURS : COLOURS.toReversed())),
});

const voxelsOf = ({ shape, plane }: Volume): unknown => [shape, range(shape[2]).flatMap((z) => Array.from(plane(z)))];
const asRead = (pages: readonly Rows[]): unknown => [
  [pages[0][0].length, pages[0].length, pages.length],
  pages.flat(2),
];

export default defineStudy({
  title: "One volume in every kind of image file",
  claim:
    "Every kind of file gives the voxels that were saved in it, and their size; a file that is unsound is refused.",
  oracle: "The volume from which the files are made, by writers that share no code with the readers.",
  method: `Random voxels, ${SHAPE.join(" × ")}, as greys, signed numbers and labels.`,
  evidence: "invariant",
  inQuick: false,
  seconds: 1,
  run: (lab) =>
    inScratch(async (place) => {
      let count = 0;
      function open([files, options]: Saved): Volume {
        const folder = `${count++}`;
        const [first] = Object.entries(files).map(([name, content]) => place(`${folder}/${name}`, content));
        return openImage(/\.(png|bmp)$/.test(first) ? place(folder) : first, options);
      }
      const read = (saved: Saved): unknown => voxelsOf(open(saved));
      await allAnswer(lab.invariant, "greys", eightBit(), read, asRead(GREYS));
      await allAnswer(lab.invariant, "signed numbers", signed(), read, asRead(SIGNED));
      await allAnswer(lab.invariant, "labels", labels(), read, asRead(FOUR));
      await allAnswer(lab.invariant, "unsound files", unsound(), read, REFUSED);
      const part = { crop: stack(GREYS, {}, { crop: { min: [3, 2, 1], max: [NX, 9, 3] } }) };
      await allAnswer(
        lab.invariant,
        "a part",
        part,
        read,
        asRead(GREYS.slice(1).map((page) => page.slice(2, 9).map((row) => row.slice(3)))),
      );
      const asCubes = (saved: Saved): unknown => {
        const cubes = inCubes(open(saved));
        return [cubes.spacing?.map((side) => (side * Number(cubes.unit)).toPrecision(5)), voxelsOf(cubes)];
      };
      const cubes = [range(3).map(() => (2e-6).toPrecision(5)), asRead(GREYS.flatMap((page) => [page, page, page]))];
      await allAnswer(lab.invariant, "voxels that are not cubes", sized(), asCubes, cubes);
    }),
});
