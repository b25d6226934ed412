/** The headers of NumPy's, NIfTI's and VTK's files. */
import { deflateSync } from "node:zlib";
import { inPieces, joined, type NumberType, packed } from "./bytes.js";

export function npy(
  values: readonly number[],
  shape: readonly number[],
  type: `${"<" | ">"}${NumberType}`,
  fortran = false,
  version = 1,
): Buffer {
  const header = `{'descr': '${type}', 'fortran_order': ${fortran ? "True" : "False"}, 'shape': (${shape.join(", ")}), }\n`;
  const data = packed(values, type.slice(1) as NumberType, type[0] === ">");
  return joined(
    "\x93NUMPY",
    Uint8Array.of(version, 0),
    packed([header.length], version === 1 ? "u2" : "u4"),
    header,
    data,
  );
}

/** Of 16-bit numbers in one file, with the sides in µm. */
export function nifti(
  values: readonly number[],
  shape: readonly number[],
  sides: readonly number[],
  { version = 1, bigEndian = false, scaling = [0, 0] },
): Buffer {
  const header = Buffer.alloc(version === 1 ? 352 : 544);
  const put = (places: readonly number[], types: readonly NumberType[], numbers: readonly number[]): void =>
    header.set(packed(numbers, types[version - 1], bigEndian), places[version - 1]);
  put([0, 0], ["i4", "i4"], [header.length - 4]);
  put([40, 16], ["i2", "i8"], [shape.length, ...shape]);
  put([70, 12], ["i2", "i2"], [4, 16]);
  put([76, 104], ["f4", "f8"], [1, ...sides]);
  put([108, 168], ["f4", "i8"], [header.length]);
  put([112, 176], ["f4", "f8"], scaling);
  put([123, 500], ["u1", "i4"], [3 + 8]);
  header.write(`n+${version}`, version === 1 ? 344 : 4);
  return joined(header, packed(values, "i2", bigEndian));
}

export function vti(
  values: readonly number[],
  shape: readonly number[],
  on: "Cell" | "Point",
  form: "ascii" | "base64" | "raw" | "zlib",
): Buffer {
  const bytes = packed(values, "i2");
  const blocks = inPieces([...bytes], 100).map((block) => deflateSync(Buffer.from(block)));
  const counts = [blocks.length, 100, bytes.length % 100, ...blocks.map(({ length }) => length)];
  const data = form === "zlib" ? joined(packed(counts, "u4"), ...blocks) : joined(packed([bytes.length], "u4"), bytes);
  const inline = { ascii: values.join(" "), base64: data.toString("base64"), raw: "", zlib: "" }[form];
  const format = form === "ascii" ? form : inline ? "binary" : "appended";
  const extent = shape.map((count) => `2 ${count + (on === "Cell" ? 2 : 1)}`).join(" ");
  return joined(
    `<VTKFile type="ImageData" byte_order="LittleEndian"${form === "zlib" ? ' compressor="vtkZLibDataCompressor"' : ""}>`,
    `<ImageData WholeExtent="${extent}" Spacing="1 1 1"><Piece Extent="${extent}"><${on}Data>`,
    `<DataArray Name="v" type="Int16" format="${format}" offset="3">${inline}</DataArray></${on}Data></Piece></ImageData>`,
    inline ? "" : joined('<AppendedData encoding="raw">_...', data, "</AppendedData>"),
    "</VTKFile>",
  );
}
