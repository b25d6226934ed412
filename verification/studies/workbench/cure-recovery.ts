import { fluidBlock } from "../../../workbench/materials/cure-block.js";
import { fitCure } from "../../../workbench/materials/cure-fit.js";
import { readCureTable, type Selection } from "../../../workbench/materials/cure-table.js";
import { allAnswer, inScratch, REFUSED } from "../../files.js";
import { range } from "../../numerics.js";
import { defineStudy } from "../../study.js";

const LAW = { viscosity: 1.7, a: 0.004, alpha: 0.35, beta: 1.3 };
const GEL_TIME = -Math.log(LAW.a) / LAW.alpha;
const TIMES = range(9).map((k) => 3 * k);

const viscosityAt = (time: number, concentration = 1): number =>
  LAW.viscosity * (1 + LAW.a * Math.exp(LAW.alpha * time)) * Math.exp(LAW.beta * (1 - concentration));

const csv = (headings: string, row: (time: number, viscosity: number) => unknown[], times = TIMES): string =>
  [headings, ...times.map((time) => row(time, viscosityAt(time)).join(","))].join("\n");
const plain = (headings: string): string => csv(headings, (t, v) => [t, v]);
const spoilt = csv("time,viscosity", (t, v) => [t, t < 0 ? 9 : t > 24 ? 400 - 10 * t : v], [-3, ...TIMES, 27, 39]);

const SAME_CURVE: Record<string, [string, Selection?]> = {
  plain: [plain("time,viscosity")],
  "no headings": [plain("")],
  "headings that say nothing": [plain("x,y")],
  "time last": [csv("Eta,Elapsed", (t, v) => [v, t])],
  "by units alone": [csv("p [mPa s],q [min]", (t, v) => [v, t])],
  "a row of units": [csv("p,q\ncP,s", (t, v) => [v, t])],
  "a rheometer's export": [csv("Point No.,T [°C],t [min],Shear rate [1/s],Resin", (t, v) => [t + 1, 20, t, 5, v])],
  "the clock beside the time": [csv("Time of day,Time (s),Viscosity", (t, v) => [t + 900, t, v])],
  "rows in reverse": [csv("time,viscosity", (t, v) => [t, v], TIMES.toReversed())],
  "a reading missing": [`${plain("time,viscosity")}\n40,`],
  "one curve of three": [csv("time,A,B,C", (t, v) => [t, 1, 2, v]), { column: "C" }],
  "a named time": [csv("u,v,w", (t, v) => [7, v, t]), { timeColumn: "w", column: "v" }],
  "a window": [spoilt, { from: 0, until: 24 }],
  "a ceiling": [spoilt, { from: 0, below: viscosityAt(24) }],
};

const NO_CURVE: Record<string, [string, Selection?]> = {
  "four readings": [plain("time,viscosity"), { until: 9 }],
  "a viscosity of 0": [`${plain("time,viscosity")}\n40,0`],
  "two times": [csv("Zeit,elapsed,viscosity", (t, v) => [t, 2 * t, v])],
  "no viscosity": [plain("time,Temperature")],
  "one column for both": [plain("time,viscosity"), { column: "time", timeColumn: "time" }],
};

export default defineStudy({
  title: "The fit of a cure curve",
  claim: "fit-viscosity finds the law that a table was made from, whatever its layout, and keeps its units.",
  oracle: "Tables that are computed from known constants.",
  formulas: [String.raw`\nu = \nu_g \, (1 + a e^{\alpha t}) \, e^{\beta (1 - C)}`],
  method:
    "Exact readings at three concentrations; then readings in pairs 10 % above and below the law, whose least squares are still the law.",
  evidence: "oracle",
  seconds: 0.3,
  run: (lab) =>
    inScratch(async (place) => {
      const curvesOf = ([text, selection = {}]: [string, Selection?]) =>
        readCureTable(place("cure.csv", text), selection).curves;
      const readings = [TIMES.map((time) => ({ viscosity: viscosityAt(time), time, concentration: 1 }))];
      const readingsOf = (table: [string, Selection?]): unknown => curvesOf(table).map((curve) => curve.readings);
      await allAnswer(lab.invariant, "layouts of one curve", SAME_CURVE, readingsOf, readings);
      await allAnswer(lab.invariant, "tables that cannot be fitted", NO_CURVE, readingsOf, REFUSED);

      const rows = [100, 80, 50].flatMap((c) => TIMES.map((t) => `${t},${c},${viscosityAt(t, c / 100)}`));
      const [mixed] = curvesOf([["Time (min),Concentration (%),Viscosity (mPa s)", ...rows].join("\n")]);
      const fit = fitCure(mixed.readings);
      for (const [name, exact] of Object.entries({ ...LAW, gelTime: GEL_TIME }))
        lab.within(`three concentrations: ${name}`, fit[name as keyof typeof LAW], exact, { relative: 1e-6 });
      const hardening = { a: LAW.a, gelTime: `${GEL_TIME.toPrecision(6)} min`, beta: LAW.beta };
      const block = { dynamicViscosity: `${LAW.viscosity} mPa s`, density: undefined, hardening };
      await allAnswer(lab.oracle, "the block to paste", { fit }, (each) => fluidBlock(each, mixed.units), block);

      const scattered = fitCure(
        readings[0].flatMap((each) => [1.1, 1 / 1.1].map((by) => ({ ...each, viscosity: by * each.viscosity }))),
      );
      lab.within("scattered: gelTime", scattered.gelTime, GEL_TIME, { relative: 1e-5 });
      lab.within("scattered: rms of the logarithm", scattered.rms, Math.log(1.1), { relative: 1e-6 });
      lab.within("scattered: the first residual", scattered.residuals[0], Math.log(1.1), { relative: 1e-4 });
      lab.within("one concentration: beta", scattered.beta, 0, { absolute: 0 });
    }),
});
