import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { InputError } from "../../solver/errors.js";
import { inSI } from "../case/units.js";
import { SEEDED } from "../testing.fixture.js";
import { parseJson } from "./json.js";
import { Table } from "./table.js";
import { gridOf } from "./table-grid.js";
import { decodeText, escapeMarkup, suggestion } from "./text.js";
import { parseQuantity } from "./unit-strings.js";

/** Whatever it is given, it returns or throws an InputError. */
const failsCleanly = (parse) => (input) => {
  try {
    parse(input);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
};
const soup = (...pieces) => fc.array(fc.constantFrom(...pieces), { maxLength: 25 }).map((parts) => parts.join(""));

describe("text", () => {
  const encodings = {
    "UTF-8 with a mark": (text) => Buffer.from(`\uFEFF${text}`),
    "UTF-16 LE": (text) => Buffer.from(`\uFEFF${text}`, "utf16le"),
    "UTF-16 BE without a mark": (text) => Buffer.from(text, "utf16le").swap16(),
    "Windows-1252": (text) => Buffer.from(text, "latin1"),
  };
  test.each(Object.keys(encodings))("%s gives the clean text", (name) => {
    expect(decodeText(encodings[name]("a µm\r\nb\rc"), "f")).toBe("a µm\nb\nc");
  });
  test("Windows-1252 keeps its dashes and quotes", () =>
    expect(decodeText(Buffer.from([0x41, 0x96, 0x92, 0x80, 0x9f]), "f")).toBe("A–’€Ÿ"));
  test("binary is named as such", () =>
    expect(() => decodeText(Buffer.from("abc\0d"), "f")).toThrow(/^f: this is not text/));
  test("any bytes fail cleanly", () =>
    fc.assert(
      fc.property(
        fc.uint8Array(),
        failsCleanly((bytes) => decodeText(bytes, "f")),
      ),
      SEEDED,
    ));
  test("markup keeps no sign of its own", () =>
    fc.assert(
      fc.property(fc.string({ unit: "binary" }), (text) => !/[<>"'\0]/.test(escapeMarkup(text))),
      SEEDED,
    ));
  test("a near miss is suggested, and a far one gets the list", () => {
    expect(suggestion("Porosty", ["region", "porosity"])).toBe('Did you mean "porosity"?');
    expect(suggestion("zzz", ["region", "porosity"])).toMatch(/region, porosity/);
  });
});

describe("JSON", () => {
  test("may have comments and trailing commas", () =>
    expect(parseJson('{ // c\n"a": [1, 2,], /* d */ }', "f")).toEqual({ a: [1, 2] }));
  test.each([
    ['{\n "a": 1\n "b": 2}', /f, line 3, column 2.*comma expected/],
    ['{"a": 1, "a": 2}', /"a" is given twice/],
    ["{“a”: 1}", /straight double quotes/],
    ["[".repeat(1e5), /nested/],
    [" ", /empty/],
  ])("names the fault, case %#", (text, message) => expect(() => parseJson(text, "f")).toThrow(message));
  test("fails cleanly", () =>
    fc.assert(
      fc.property(
        soup("{", "}", "[", "]", '"a"', ":", ",", "1", "//", "\n", '"'),
        failsCleanly((text) => parseJson(text, "f")),
      ),
      SEEDED,
    ));
});

describe("tables", () => {
  const read = (text) => {
    const table = new Table(text, "t.csv");
    return table.rows.map((row) => ["h", "value"].map((name) => table.number(row, table.column(name))));
  };

  test("give the same numbers however they are saved", () => {
    const rows = fc.array(fc.tuple(fc.integer({ min: 1, max: 9999 }), fc.integer({ min: -9999, max: 9999 })), {
      minLength: 1,
      maxLength: 6,
    });
    const style = fc.record({
      dialect: fc.constantFrom([",", "."], [";", "."], [";", ","], ["\t", ","], ["\t", "."], ["  ", "."]),
      title: fc.constantFrom("", "Grid study\n", "Run 3 of 2026\n\n", "# note\n"),
      headings: fc.constantFrom(["h", "value"], ["H", "VALUE"], ['"h"', '"Value"']),
      gap: fc.constantFrom("\n", "\n\n"),
    });
    const property = fc.property(rows, style, (given, { dialect: [separator, mark], title, headings, gap }) => {
      const numbers = given.map((row) => row.map((n) => n / 100));
      const lines = [headings, ...numbers.map((row) => row.map((n) => n.toFixed(2).replace(".", mark)))];
      expect(read(title + lines.map((cells) => cells.join(separator)).join(gap))).toEqual(numbers);
    });
    fc.assert(property, SEEDED);
  });

  test.each([
    ["h;value\n1,234;5", /line 2, column "h".*fraction or have its thousands/],
    ["h,value\n0,5,1,25", /more values than headings/],
    ["h,value\n1,2\n2,fast", /line 3, column "value": "fast" is not a number/],
    ["h,value\n#DIV/0!,2\n2,3", /line 2.*is not a number/],
    ["h,value\n#REF!,#DIV/0!\n2,3", /line 2.*is not a number/],
    ["h,value\n1,990\n2,1.200", /line 3.*thousands/],
    ["n,h,value\n1,1,2\n2,2,3\nTotal,3,5", /line 4.*sum up/],
    ["h,value\n1,2\n2,", /line 3.*missing/],
    ["h,valeu\n1,2", /Did you mean "valeu"/],
    ["h,value", /no rows of numbers/],
  ])("name what is ambiguous or wrong: %j", (text, message) => expect(() => read(text)).toThrow(message));

  test("may have commented headings, and a row of units", () => {
    expect([read("# h value\n1 2\n# note\n3 4"), read("h,value\nmm,-\n1,2\n3,4")]).toEqual(
      Array(2).fill([
        [1, 2],
        [3, 4],
      ]),
    );
  });

  test("one column may have decimal commas", () => {
    const table = new Table("density\n0,31\n0,5\n", "t");
    expect(table.rows.map((row) => table.number(row, 0))).toEqual([0.31, 0.5]);
  });
  test("fail cleanly", () =>
    fc.assert(
      fc.property(soup("h", "value", ",", ";", "\n", "1", ".", '"', " ", "-", "e"), failsCleanly(read)),
      SEEDED,
    ));
});

describe("a field's table", () => {
  const read = (text) => gridOf(new Table(text, "f.csv"));
  test.each([
    ["R's write.csv", '"","V1","V2","V3"\n"1",0.1,0.2,0.3\n"2",0.4,0.5,0.6'],
    ["R's write.table", '"V1" "V2" "V3"\n"1" 0.1 0.2 0.3\n"2" 0.4 0.5 0.6'],
    ["pandas", ",0,1,2\n0,0.1,0.2,0.3\n1,0.4,0.5,0.6"],
    ["NumPy", "# porosity field\n1e-01 2e-01 3e-01\n4e-01 5e-01 6e-01"],
    ["NumPy, with commas", "# porosity\n0.1,0.2,0.3\n0.4,0.5,0.6"],
    ["a spreadsheet", "Sample 3;;;\n;0,1;0,2;0,3\n;0,4;0,5;0,6"],
    ["hand", "row,a,b,c\nlow,0.1,0.2,0.3\nhigh,0.4,0.5,0.6"],
  ])("from %s gives its values alone", (_, text) =>
    expect(read(text)).toEqual({ width: 3, height: 2, values: [0.1, 0.2, 0.3, 0.4, 0.5, 0.6] }),
  );
  test.each([
    ["0.1,#DIV/0!,0.3", /line 1, column 2: "#DIV\/0!" is not a number/],
    ["#WERT!,0.2,0.3", /line 1, column 1/],
    ["O.1,0.2,0.3", /line 1.*"O.1" is not a number/],
    ["0.1,0.2,0.3x", /line 1, column 3/],
    ["0.1,,0.3", /line 1, column 2.*missing/],
    ["NaN,NaN,NaN", /line 1, column 1.*missing/],
    ["0,1,2", /line 1.*numbers the columns/],
  ])("that opens with %s is refused at the cell", (row, message) =>
    expect(() => read(`${row}\n0.4,0.5,0.6`)).toThrow(message),
  );
});

describe("unit strings", () => {
  test.each([
    ["0.9 MPa", "pressure", 9e5],
    ["0.9 N/mm²", "pressure", 9e5],
    ["2 Pa·s", "dynamicViscosity", 2],
    ["3 mPa s", "dynamicViscosity", 3e-3],
    ["1 kg/(m s)", "dynamicViscosity", 1],
    ["250 mD", "permeability", 2.46730825e-13],
    ["5µm", "length", 5e-6],
    ["10 min", "time", 600],
    ["2 Hours", "time", 7200],
    ["300 cps", "dynamicViscosity", 0.3],
    ["2 Pa-s", "dynamicViscosity", 2],
    ["6 1/min", "rate", 0.1],
    ["1.3 g cm⁻³", "density", 1300],
    ["72 dyn/cm", "surfaceTension", 0.072],
  ])("%s", (text, dimension, value) => expect(inSI(text, dimension, "k") / value).toBeCloseTo(1, 12));

  test.each([
    ["200 g/m^2", 0.2, [-2, 0, 1]],
    ["200 gsm", 0.2, [-2, 0, 1]],
    ["6 ml/min", 1e-7, [3, -1, 0]],
    ["6 cc/min", 1e-7, [3, -1, 0]],
    ["5 mm^3/s", 5e-9, [3, -1, 0]],
  ])("%s", (text, value, powers) => {
    expect(parseQuantity(text).value / value).toBeCloseTo(1, 12);
    expect(parseQuantity(text).powers).toEqual(powers);
  });

  test.each([
    ["3 mm", /k is "3 mm": that is a length, and a pressure is needed/],
    ["3", /has no unit/],
    ["0,9 MPa", /decimal point/],
    ["0.9 Mpa", /Did you mean "MPa"/],
  ])("%s is no pressure", (text, message) => expect(() => inSI(text, "pressure", "k")).toThrow(message));
  test("fail cleanly", () =>
    fc.assert(
      fc.property(
        soup("1", "m", "Pa", "/", "(", ")", "^", "-", "2", " ", "e", "constructor"),
        failsCleanly((text) => inSI(text, "length", "k")),
      ),
      SEEDED,
    ));
});
