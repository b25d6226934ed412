import { expect, test } from "vitest";
import { CHANNEL, caseOf, scratch } from "../testing.fixture.js";
import { blockText, fluidBlock } from "./cure-block.js";
import { fitCure } from "./cure-fit.js";
import { readCureTable } from "./cure-table.js";

const TIMES = [10, 70, 130, 190, 250, 310];
const VISCOSITIES = [2.01, 2.05, 2.2, 2.9, 6.1, 21.5];
const read = (text, selection = {}) => readCureTable(scratch()("t.csv", text), selection);
/** In `row`, t and v stand for the two, n for a count and x for some other number. */
const table = (heading, row) =>
  `${heading}\n${TIMES.map((t, k) => row.replace(/[tvnx]/g, (sign) => ({ t, v: VISCOSITIES[k], n: k + 1, x: 25 + k / 10 })[sign])).join("\n")}`;

test.each([
  ["Point No.,Elapsed time (s),Viscosity (Pa.s)", "n,t,v", "s", "Pa.s"],
  ["Temperature,Time,Viscosity\n°C,s,Pa.s", "x,t,v", "s", "Pa.s"],
  ["T (°C);t (min);η (mPa·s)", "x;t;v", "min", "mPa·s"],
  ["Meas. Pts.\tTime\tShear Rate\tComplex Viscosity\n\t[min]\t[1/s]\t[cP]", "n\tt\tx\tv", "min", "cP"],
  ["Viskosität / mPas,Zeit / h", "v,t", "h", "mPas"],
  ["visc_Pa_s,time_minutes,temp_C", "v,t,x", "minutes", "Pa s"],
  ["# time (min) resin (Pa s)", "t v", "min", "Pa s"],
  ['"","time","resin"', '"n",t,v', undefined, undefined],
  ['"time" "resin"', '"n" t v', undefined, undefined],
  ["#,seconds,resin", "n,t,v", undefined, undefined],
  ["Sample,Resin A\nt,temperature,20", "t,x,v", undefined, undefined],
  ["", "t,v", undefined, undefined],
])("the columns and units of %j are found", (heading, row, time, viscosity) => {
  const { curves } = read(table(heading, row));
  expect(curves.map(({ readings }) => readings.map((reading) => [reading.time, reading.viscosity]))).toEqual([
    TIMES.map((t, k) => [t, VISCOSITIES[k]]),
  ]);
  expect(curves[0].units).toEqual({ time, viscosity });
});

test("the choice is told, refused where it is open, and can be overridden", () => {
  const text = table("Step time (s),Total time (s),Viscosity,Torque", "n,t,v,x");
  expect(() => read(text)).toThrow(/"Step time \(s\)" and "Total time \(s\)" could each be the time.*--time-column/);
  expect(read(text, { timeColumn: "2" }).rules).toEqual([
    'Time: column "Total time (s)", as asked (--time-column).',
    'Viscosity: column "Viscosity", by its heading (--column).',
    'Not used: columns "Step time (s)", "Torque".',
  ]);
  expect(read(table("t,A,B,C", "t,v,v,v")).curves.map(({ name }) => name)).toEqual(["A", "B", "C"]);
});

test("thousands are refused, or read when the decimal mark is given", () => {
  const text = "time;viscosity\n0;850\n60;900\n120;990\n180;1.200\n240;2.500\n300;12.500";
  expect(() => read(text)).toThrow(/line 5, column "viscosity": "1.200", beside 990, could be.*--decimal/);
  expect(read(text, { decimal: "comma" }).curves[0].readings.at(-1).viscosity).toBe(12500);
  expect(read(text.replace(/;(\d{3})\n/g, ";1.$1\n")).doubts).toEqual([expect.stringContaining("--decimal comma")]);
});

test("a pasted block is the same glue whether the table was in minutes or in seconds", () => {
  const pasted = (heading, seconds, pascalSeconds) => {
    const rows = TIMES.map((t) => `${t / seconds},${(2 * (1 + 0.01 * Math.exp(0.02 * t))) / pascalSeconds}`);
    const [{ readings, units }] = read([heading, ...rows].join("\n")).curves;
    const block = JSON.parse(`{${blockText(fluidBlock(fitCure(readings), units, "1 g/cm^3"))}}`);
    const grid = { cells: [2, 8, 1], spacing: 1e-3, timeStep: 1e-4 };
    const { problem, scales } = caseOf({ ...CHANNEL, units: "SI", grid, ...block });
    return [problem.hardening.alpha / scales.time, problem.hardening.a, problem.viscosity];
  };
  const expected = [0.02, 0.01, 0.2].map((value) => expect.closeTo(value, 5));
  expect([pasted("time (min),viscosity (mPa s)", 60, 1e-3), pasted("t [s],glue [Pa*s]", 1, 1)]).toEqual([
    expected,
    expected,
  ]);
  expect(() => pasted("time,viscosity (Pa s)", 60, 1)).toThrow(/TIMEUNIT/);
});
