/** VTK's .vti: an array of points or of cells, as text, base64 or appended bytes, plain or with zlib. */
import { inflateSync } from "node:zlib";
import { InputError } from "../../../solver/errors.js";
import { triple } from "../../../solver/lattice.js";
import { arrayIn, product, type Stored } from "./array.js";
import { type SampleType, sampleBytes, samples, typeNamed } from "./samples.js";
import { bytesAt, decoding, inMemory, requireHoldable, type Source } from "./source.js";
import { withSpacing } from "./spacing.js";
import { numbersIn } from "./text-volume.js";
import { type ImageOptions, optionName, refuser, type Volume } from "./volume.js";
import { type Element, parseXml } from "./xml.js";

const numbers = (text = ""): number[] => text.trim().split(/\s+/).map(Number);

/** The counts and the data may be encoded apart, each with its own padding. */
const fromBase64 = (text: string): Buffer => Buffer.concat(text.split(/=+/).map((part) => Buffer.from(part, "base64")));

/** The counts are: of blocks, of the bytes in one, of those in the last, and of the packed bytes in each. */
function inflateBlocks(bytes: Buffer, countType: SampleType, bigEndian: boolean, size: number): Buffer {
  const word = sampleBytes(countType);
  const [blocks] = Array.from(samples(bytes.subarray(0, word), countType, bigEndian));
  const out = Buffer.alloc(size);
  let [at, filled] = [word * (3 + blocks), 0];
  for (const length of Array.from(samples(bytes.subarray(3 * word, at), countType, bigEndian))) {
    filled += inflateSync(bytes.subarray(at, at + length), { maxOutputLength: size }).copy(out, filled);
    at += length;
  }
  return out.subarray(0, filled);
}

function chosenArray(name: string, piece: Element, options: ImageOptions): { array: Element; onPoints: boolean } {
  const all = ["PointData", "CellData"].flatMap((kind) =>
    piece
      .children(kind)
      .flatMap((data) => data.children("DataArray").map((array) => ({ array, onPoints: kind === "PointData" }))),
  );
  const names = all.map(({ array }) => array.attributes.Name);
  const chosen =
    options.array === undefined && all.length === 1
      ? all[0]
      : options.array !== undefined && all[names.indexOf(options.array)];
  if (chosen) return chosen;
  throw new InputError(
    `${name}: it holds ${all.length} arrays (${names.slice(0, 20).join(", ")}). Name one with ${optionName(options, "array")}.`,
  );
}

function imageIn(source: Source, options: ImageOptions): Volume {
  const refuse = refuser(source.name, "Save it from ParaView as one .vti file, with no compression or with zlib.");
  const whole = bytesAt(source);
  const appendedAt = whole.indexOf("<AppendedData");
  if (!whole.subarray(-64).includes("</VTKFile>")) throw new Error("it does not end in </VTKFile>");
  const [file] = parseXml(
    appendedAt < 0 ? whole.toString() : `${whole.toString("utf8", 0, appendedAt)}</VTKFile>`,
  ).children("VTKFile");
  const { type: kind, byte_order, header_type = "UInt32", compressor } = file.attributes;
  const image = file.children("ImageData")[0] ?? refuse(`it holds VTK's ${kind}, not ImageData`);
  const pieces = image.children("Piece");
  if (pieces.length !== 1) refuse(`it has ${pieces.length} pieces`);
  if (compressor && compressor !== "vtkZLibDataCompressor") refuse(`its compressor, ${compressor}, is not read`);

  const { array, onPoints } = chosenArray(source.name, pieces[0], options);
  const { type: typeName = "", format, offset, NumberOfComponents = "1" } = array.attributes;
  const type = typeNamed(typeName) ?? refuse(`its type, ${typeName}, is not read`);
  const extent = numbers(pieces[0].attributes.Extent);
  const shape = triple((axis) => Math.max(1, extent[2 * axis + 1] - extent[2 * axis] + Number(onPoints)));
  const count = product(shape) * Number(NumberOfComponents);
  requireHoldable(count * sampleBytes(type), source.name);

  const binary = (): Stored => {
    const [bigEndian, countType] = [byte_order === "BigEndian", typeNamed(header_type) ?? "u4"];
    const start = whole.indexOf("_", appendedAt) + 1;
    const appended = whole.subarray(start + Number(offset), whole.lastIndexOf("</AppendedData"));
    const isRaw = format === "appended" && whole.subarray(appendedAt, start).includes("raw");
    const bytes = isRaw ? appended : fromBase64(format === "appended" ? appended.toString("latin1") : array.text);
    const data = compressor
      ? inflateBlocks(bytes, countType, bigEndian, count * sampleBytes(type))
      : bytes.subarray(sampleBytes(countType));
    return { source: inMemory(source, data), type, bigEndian, offset: 0 };
  };
  const stored = format === "ascii" ? numbersIn(inMemory(source, Buffer.from(array.text)), 0, count) : binary();
  return withSpacing(arrayIn(stored, shape, options, Number(NumberOfComponents)), numbers(image.attributes.Spacing));
}

export function openVti(source: Source, options: ImageOptions): Volume {
  return decoding(source.name, "a .vti file", () => imageIn(source, options));
}
