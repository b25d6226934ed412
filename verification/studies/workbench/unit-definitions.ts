import { type Dimension, inSI } from "../../../workbench/case/units.js";
import { allAnswer, REFUSED } from "../../files.js";
import { defineStudy } from "../../study.js";

const [INCH, POUND, GRAVITY, ATMOSPHERE] = [0.0254, 0.45359237, 9.80665, 101325];
/** 1 cm³/s of a fluid of 1 cP through 1 cm², under 1 atm/cm. */
const DARCY = (1e-2 * 1e-3 * 1e-2) / ATMOSPHERE;

const DEFINITIONS: Partial<Record<Dimension, Record<string, number>>> = {
  length: {
    ...{ Gm: 1e9, Mm: 1e6, km: 1e3, hm: 100, m: 1, dm: 0.1, cm: 0.01, mm: 1e-3, um: 1e-6, µm: 1e-6, nm: 1e-9 },
    ...{ micron: 1e-6, in: INCH, "L/m^2": 1e-3, "ml/cm²": 0.01, "J/N": 1 },
  },
  time: { s: 1, sec: 1, ms: 1e-3, min: 60, h: 3600, day: 86400, "Pa*s/bar": 1e-5 },
  rate: { Hz: 1, kHz: 1e3, "/min": 1 / 60, "1/h": 1 / 3600, "s^-1": 1, "s⁻¹": 1, "s−1": 1 },
  mass: { g: 1e-3, kg: 1, "N s^2/m": 1 },
  density: { "kg/m^3": 1, "g/cm³": 1e3, "g/cm3": 1e3, "kg/L": 1e3, "kg m**-3": 1 },
  velocity: { "mm/s": 1e-3, "km/h": 1 / 3.6, "in/min": INCH / 60 },
  permeability: { D: DARCY, mD: 1e-3 * DARCY, darcy: DARCY, "um^2": 1e-12 },
  diffusivity: { "cm^2/s": 1e-4, "mm²/min": 1e-6 / 60 },
  kinematicViscosity: { St: 1e-4, cSt: 1e-6, "P/(g/cm^3)": 1e-4 },
  dynamicViscosity: { "Pa*s": 1, "Pa s": 1, Pa·s: 1, "mPa.s": 1e-3, mPas: 1e-3, P: 0.1, cP: 1e-3, "kg/(m s)": 1 },
  acceleration: { "m/s^2": 1, "cm/s/s": 0.01, "N/kg": 1 },
  pressure: { Pa: 1, MPa: 1e6, mbar: 100, atm: ATMOSPHERE, psi: (POUND * GRAVITY) / INCH ** 2, "N/mm^2": 1e6 },
  surfaceTension: { "mN/m": 1e-3, "dyn/cm": 1e-3, "mJ/m^2": 1e-3 },
};

const SPELLINGS = ["-0.25 mm", "−.25mm", " -2.5E-1 mm ", "-250e-3  mm", "-250. um"];
const NO_LENGTHS = ["2", "mm", "2 MM", "2,5 mm", "1,000 mm", "2 m^2", "2 m/s", "2 kg m", "2 mm!", "2 kin", "1e999 m"];

const byItself = (texts: readonly string[]): Record<string, string> =>
  Object.fromEntries(texts.map((text) => [text, text]));

export default defineStudy({
  title: "Units against their definitions",
  claim: "A quantity has the value that its unit is defined to have, and is refused where another dimension is needed.",
  oracle:
    "The SI prefixes and derived units; the inch, the pound, standard gravity and the atmosphere, which are exact; Darcy's unit from its definition.",
  method: "Each unit is read in a quantity of its own dimension, to the 7 digits to which the darcy is quoted.",
  evidence: "oracle",
  seconds: 0,
  async run(lab) {
    for (const [dimension, units] of Object.entries(DEFINITIONS)) {
      const meets = (size: number, unit: string): boolean =>
        Math.abs(inSI(`3 ${unit}`, dimension as Dimension, "key") / (3 * size) - 1) < 1e-7;
      await allAnswer(lab.oracle, dimension, units, meets, true);
    }
    const length = (text: string): number => Number(inSI(text, "length", "key").toPrecision(12));
    await allAnswer(lab.invariant, "spellings of one length", byItself(SPELLINGS), length, -2.5e-4);
    await allAnswer(lab.invariant, "what is no length", byItself(NO_LENGTHS), length, REFUSED);
  },
});
