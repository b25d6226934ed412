/** All that `check` says of a scene and all that `run` writes, read back from the files as named lists of values. */
import { readdirSync, readFileSync } from "node:fs";
import { extname, join } from "node:path";
import { AXIS_NAMES } from "../../solver/lattice.js";
import type { Dimension } from "./dimensions.js";

/** By names such as "summary.json:mass.final", "fields.csv:vx" and "check:lattice.tau". */
export type Outputs = Map<string, (number | string)[]>;

/** What each output is, by the end of its name. The first that fits counts. */
const KINDS: readonly (readonly [RegExp, Dimension | "word" | "unrelated"])[] = [
  // These tell of the machine or of the case's wording.
  [/:(seconds|mlups|title|units|memory\.\w+)$/, "unrelated"],
  [
    /:(version|model|stopReason|clock|backend|precision|threads|ranks|file|error|warnings|expectedSteps\.exact)$/,
    "word",
  ],
  [/^check:lattice\.isMediumInControl$/, "word"],
  [/^check:(lattice\.\w+|fluidCells|expectedSteps\.steps)$/, "one"],
  [/[:.](steps?|cells\.[xyz]|porosity|fill|concentration|saturation|low|high)$/, "one"],
  [/:(mass|inflow|mass\.\w+)$/, "mass"],
  [/:(solute|solute\.\w+)$/, "volume"],
  [/[:.](time|timestep|wetTime|fillTime|starvedAt)$/, "time"],
  [/(:[xyz]|[:.](meanDepth|greatestDepth|uptake|depth|remaining|length|Spacing|Origin))$/, "length"],
  [/[:.](v|(meanV|v)elocity\.)[xyz]$/, "velocity"],
  [/[:.]pressure$/, "pressure"],
  [/\.flowRate$/, "flowRate"],
  [/:permeability\.[xyz]$/, "area"],
  [/:scales\.(density|inertia)$/, "density"],
];

export function kindOf(name: string): (typeof KINDS)[number][1] {
  const kind = KINDS.find(([pattern]) => pattern.test(name))?.[1];
  if (kind) return kind;
  throw new Error(`the output ${name} is not checked. Give it a dimension in verification/scenes/outputs.ts`);
}

type Entry = [string, (number | string)[]];

/** A doubt about how an image is stored, which differs from twin to twin. */
const OF_A_FILE = /\b(image|saved)-\d+\./;

/** A warning's first words, without the axes, faces and sizes that differ from twin to twin. */
const gistOf = (warning: string): string =>
  (warning.match(/(?<![\w.[])[a-z]{3,}\b(?![.[])/g) ?? []).slice(0, 5).join(" ");

export function entriesOf(value: unknown, path = ""): Entry[] {
  if (value === undefined) return [];
  if (typeof value !== "object" || value === null) return [[path, [typeof value === "number" ? value : String(value)]]];
  if (!Array.isArray(value))
    return Object.entries(value).flatMap(([key, item]) => entriesOf(item, path ? `${path}.${key}` : key));
  if (path === "warnings")
    return [
      [
        path,
        [
          value
            .filter((text) => !OF_A_FILE.test(text))
            .map(gistOf)
            .sort()
            .join("; "),
        ],
      ],
    ];
  return value.length === 3 ? value.map((item, a) => [`${path}.${AXIS_NAMES[a]}`, [item]]) : [[path, value]];
}

function tableOf(bytes: Buffer): Entry[] {
  const [headings, ...rows] = bytes
    .toString()
    .trim()
    .split("\n")
    .map((line) => line.split(","));
  return headings.map((heading, column) => [heading, rows.map((row) => Number(row[column]))]);
}

const attribute = (text: string, name: string): string[] =>
  Array.from(text.matchAll(new RegExp(` ${name}="([^"]*)"`, "g")), (match) => match[1]);

function imageOf(bytes: Buffer): Entry[] {
  const start = bytes.indexOf("_", bytes.indexOf("<AppendedData")) + 1;
  const head = bytes.toString("latin1", 0, start);
  const numbers = (name: string): number[] => attribute(head, name)[0].split(" ").map(Number);
  const arrays = attribute(head, "Name").flatMap((name, k) => {
    const [from, width] = [
      start + Number(attribute(head, "offset")[k]),
      Number(attribute(head, "NumberOfComponents")[k]),
    ];
    const length = Number(bytes.readBigUInt64LE(from)) / 8 / width;
    return AXIS_NAMES.slice(0, width).map(
      (axis, a): Entry => [
        width === 1 ? name : `${name}.${axis}`,
        Array.from({ length }, (_, cell) => bytes.readDoubleLE(from + 8 + 8 * (width * cell + a))),
      ],
    );
  });
  const cells = numbers("WholeExtent").filter((_, k) => k % 2);
  return [...arrays, ...entriesOf(cells, "cells"), ["Spacing", numbers("Spacing")], ["Origin", numbers("Origin")]];
}

/** A checkpoint is in lattice units, and is no result. */
const READERS: Record<string, (bytes: Buffer) => Entry[]> = {
  ".json": (bytes) => entriesOf(JSON.parse(bytes.toString())),
  ".csv": tableOf,
  ".vti": imageOf,
  ".pvd": (bytes) => [
    ["timestep", attribute(bytes.toString(), "timestep").map(Number)],
    ["file", attribute(bytes.toString(), "file")],
  ],
  ".bin": () => [],
};

export function outputsIn(folder: string): Entry[] {
  return readdirSync(folder).flatMap((file) => {
    const read = READERS[extname(file)];
    if (!read) throw new Error(`the file ${file} is not checked. Give it a reader in verification/scenes/outputs.ts`);
    return read(readFileSync(join(folder, file))).map(([name, values]): Entry => [`${file}:${name}`, values]);
  });
}
