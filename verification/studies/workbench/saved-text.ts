import { readCase } from "../../../workbench/case/case.js";
import { readTable } from "../../../workbench/formats/table.js";
import { allAnswer, inScratch, type Place, REFUSED } from "../../files.js";
import { defineStudy } from "../../study.js";

const NUMBERS = [
  [0.5, -1200],
  [12, 2.5e-7],
  [30.25, 4],
];
const ROWS = ["depth,size µ", "0.5,-1200", "12,2.5e-7", "30.25,4"];
const CLEAN = `${ROWS.join("\n")}\n`;
const [HEADING, BODY] = [ROWS[0], ROWS.slice(1).join("\n")];
const separated = (separator: string): string => CLEAN.replace("size µ", '"size µ"').replaceAll(",", separator);
const everyCell = (change: (cell: string) => string): string => CLEAN.replace(/[^,\n]+/g, change);

/** The same text in each encoding and with each line ending. */
function encodings(text: string): Record<string, string | Uint8Array> {
  const wide = (prefix: string): Buffer => Buffer.from(prefix + text, "utf16le");
  return {
    "UTF-8": text,
    "UTF-8 with a mark": `\uFEFF${text}`,
    "UTF-16": wide("\uFEFF"),
    "UTF-16 without a mark": wide(""),
    "UTF-16, big end first": wide("\uFEFF").swap16(),
    "UTF-16, big end first, without a mark": wide("").swap16(),
    "Windows-1252": Buffer.from(text, "latin1"),
    "Windows' line ends": text.replaceAll("\n", "\r\n"),
    "old Mac line ends": text.replaceAll("\n", "\r"),
  };
}

const TABLES = {
  ...encodings(CLEAN),
  tabs: separated("\t"),
  semicolons: separated(";"),
  bars: separated("|"),
  "aligned with spaces": separated("   ").replace(/^/gm, "  "),
  "decimal commas": separated(";").replaceAll(".", ","),
  "decimal commas in quotes": everyCell((cell) => `"${cell.replace(".", ",")}"`),
  "a declared separator": `sep=:\n${separated(":")}`,
  "padded cells": everyCell((cell) => ` ${cell} `),
  "cells as text": everyCell((cell) => `'${cell}`),
  "cells as formulas": everyCell((cell) => `="${cell}"`),
  "a title with a year": `Trial 7,\nMeasured in,2019\n\n${CLEAN}`,
  comments: `# saved on 3 May\n${HEADING}\n// first\n${BODY}\n# end`,
  "headings as a comment": `# ${CLEAN}`,
  "a row of units": `${HEADING}\nmm,[Pa]\n${BODY}`,
  "units in the headings": `Depth (mm),SIZE_µ [Pa]\n${BODY}`,
  "empty rows": `\n${ROWS.join("\n,\n\n")}\n,\n`,
  "empty columns": CLEAN.replace(/^(.+)$/gm, ",$1,,"),
  "columns swapped": CLEAN.replace(/^(.*),(.*)$/gm, "$2,$1"),
  "a column of notes": CLEAN.replace(/^(.+)$/gm, "$1,note"),
  "numbers of other programs": `${HEADING}\n+.5,−1200.\n1.2E+01,2.5d-7\n30.250,4`,
};

const BROKEN_TABLES = {
  "a thousands mark or a fraction": separated(";").replace("-1200", "-1,200"),
  "a point among decimal commas": separated(";").replace("0.5", "0,5").replace("-1200", "-1.200"),
  "decimal commas between commas": CLEAN.replace("30.25", "30,25"),
  "a word for a number": CLEAN.replace("12,", "twelve,"),
  "a spreadsheet's error": CLEAN.replace("12,", "#DIV/0!,"),
  "a missing value": CLEAN.replace("2.5e-7", "n/a"),
  "a number too large": CLEAN.replace("e-7", "e777"),
  "a column twice": CLEAN.replace(/^([^,\n]+)/gm, "$1,$1"),
  "no headings": BODY,
  "no numbers": HEADING,
  "no text": Uint8Array.of(0x50, 0x4b, 3, 4, 0, 0, 0, 8),
};

const CASE = {
  version: 1,
  title: "Füge 20 µm",
  units: "SI",
  grid: { cells: [2, 4, 1], spacing: "20 µm" },
  fluid: { dynamicViscosity: 1, density: 1000 },
  boundaries: { yMin: "wall", yMax: "symmetry" },
  stop: { steps: 1 },
  output: { formats: ["csv"] },
};
const TEXT = JSON.stringify(CASE, null, 1);

const CASES = {
  ...encodings(TEXT),
  comments: `// A case\n${TEXT.replace('"grid"', '/* "grid": 1, */ "grid"')}`,
  "trailing commas": TEXT.replace(/\n *([\]}])/g, ",$1"),
  "other letter case": TEXT.replace('"SI"', '"si"').replace('"wall"', '" Wall"').replace('"csv"', '"CSV"'),
};

const BROKEN_CASES = {
  empty: " \n",
  "cut short": TEXT.slice(0, -9),
  "a comma missing": TEXT.replace(",", ""),
  "a key twice": TEXT.replace('"steps"', '"steps": 2, "steps"'),
  "a key twice, round an object": TEXT.replace('"stop"', '"title": "", "stop"'),
  "a misspelt key": TEXT.replace("spacing", "spaceing"),
  "a key missing": JSON.stringify({ ...CASE, grid: undefined }),
  "no cells": JSON.stringify({ ...CASE, grid: { cells: [0, 4, 1] } }),
  "half a cell": JSON.stringify({ ...CASE, grid: { cells: [2.5, 4, 1] } }),
  "a later version": JSON.stringify({ ...CASE, version: 99 }),
};

function numbersIn(path: string): number[][] {
  const table = readTable(path);
  return table.rows.map((row) => ["depth", "size µ"].map((name) => table.number(row, table.column(name))));
}

const through =
  (place: Place, read: (path: string) => unknown) =>
  (content: string | Uint8Array): unknown =>
    read(place("saved", content));

export default defineStudy({
  title: "Tables and cases as programs save them",
  claim: "However a table or a case is saved, the same numbers are read; and what is ambiguous or broken is refused.",
  oracle: "The numbers from which the files are made.",
  method:
    "One table and one case, in each encoding, separator and habit of a spreadsheet, and then with one slip each.",
  evidence: "invariant",
  seconds: 0.2,
  run: (lab) =>
    inScratch(async (place) => {
      await allAnswer(lab.invariant, "forms of a table", TABLES, through(place, numbersIn), NUMBERS);
      await allAnswer(lab.invariant, "broken tables", BROKEN_TABLES, through(place, numbersIn), REFUSED);
      await allAnswer(lab.invariant, "forms of a case", CASES, through(place, readCase), CASE);
      await allAnswer(lab.invariant, "broken cases", BROKEN_CASES, through(place, readCase), REFUSED);
    }),
});
