/** Quantities such as "0.9 MPa", "250 mD" or "1.3 g/cm³". */
import { type Triple, triple } from "../../solver/lattice.js";
import { suggestion } from "./text.js";

/** A value in SI, with its powers of length, time and mass. */
export interface Measure {
  readonly value: number;
  readonly powers: Triple;
}

const measure = (value: number, length: number, time: number, mass: number): Measure => ({
  value,
  powers: [length, time, mass],
});

const PREFIXED = new Map(
  Object.entries({
    m: measure(1, 1, 0, 0),
    s: measure(1, 0, 1, 0),
    g: measure(1e-3, 0, 0, 1),
    N: measure(1, 1, -2, 1),
    J: measure(1, 2, -2, 1),
    Pa: measure(1, -1, -2, 1),
    Pas: measure(1, -1, -1, 1),
    bar: measure(1e5, -1, -2, 1),
    P: measure(0.1, -1, -1, 1),
    St: measure(1e-4, 2, -1, 0),
    D: measure(9.869233e-13, 2, 0, 0),
    darcy: measure(9.869233e-13, 2, 0, 0),
    L: measure(1e-3, 3, 0, 0),
    l: measure(1e-3, 3, 0, 0),
    Hz: measure(1, 0, -1, 0),
  }),
);
const PLAIN = new Map(
  Object.entries({
    min: measure(60, 0, 1, 0),
    h: measure(3600, 0, 1, 0),
    day: measure(86400, 0, 1, 0),
    micron: measure(1e-6, 1, 0, 0),
    in: measure(0.0254, 1, 0, 0),
    atm: measure(101325, -1, -2, 1),
    psi: measure(6894.757293168, -1, -2, 1),
    dyn: measure(1e-5, 1, -2, 1),
    cc: measure(1e-6, 3, 0, 0),
    gsm: measure(1e-3, -2, 0, 1),
  }),
);
const PREFIXES = new Map(
  Object.entries({ G: 1e9, M: 1e6, k: 1e3, h: 100, d: 0.1, c: 0.01, m: 1e-3, u: 1e-6, μ: 1e-6, n: 1e-9 }),
);
/** Units as instruments and people spell them out. These are read in any letter case. */
const SPELLINGS = new Map(
  Object.entries({
    Pa: "pa",
    s: "s sec secs second seconds",
    min: "min mins minute minutes",
    h: "h hr hrs hour hours",
    day: "days",
    micron: "microns",
    cP: "cp cps centipoise",
    P: "poise",
  }).flatMap(([symbol, words]) => words.split(" ").map((word) => [word, symbol])),
);
const USUAL = ["m", "mm", "um", "s", "min", "h", "kg", "g", "N", "Pa", "kPa", "MPa", "bar", "cP", "cSt", "D", "mD"];

/** A complaint about a unit string. The caller adds the place. */
export class UnitError extends Error {}

function lookUp(symbol: string): Measure {
  const whole = PLAIN.get(symbol) ?? PREFIXED.get(symbol);
  if (whole) return whole;
  const [prefix, base] = [PREFIXES.get(symbol[0]), PREFIXED.get(symbol.slice(1))];
  if (prefix && base) return { ...base, value: prefix * base.value };
  const spelt = SPELLINGS.get(symbol.toLowerCase());
  if (spelt) return lookUp(spelt);
  throw new UnitError(`"${symbol}" is not a known unit, and letter case counts. ${suggestion(symbol, USUAL)}`);
}

/** Factors are joined by spaces, dots or stars, and a slash divides by the next factor or by a bracket. */
export function parseUnit(text: string): Measure {
  let result = measure(1, 0, 0, 0);
  let rest = text
    .normalize("NFKC")
    .replaceAll("−", "-")
    .replace(/(?<=Pa)-(?=s)/, " ")
    .trim()
    .replace(/^1\s*(?=\/)/, "");
  while (rest !== "") {
    const match = /^[\s*·⋅.]*(\/?)\s*(?:\(([^()]+)\)|(\p{L}+))(?:(?:\^|\*\*)?([-+]?\d))?\s*/u.exec(rest);
    if (!match) throw new UnitError(`"${rest}" cannot be read as a unit. Write it like mm, Pa*s or kg/m^3.`);
    const [whole, slash, bracket, symbol, exponent = "1"] = match;
    const [factor, power, sofar] = [
      bracket ? parseUnit(bracket) : lookUp(symbol),
      Number(exponent) * (slash ? -1 : 1),
      result,
    ];
    // By products, since ** rounds differently from one release of Node to the next.
    const raised = Array.from({ length: Math.abs(power) }).reduce<number>((all) => all * factor.value, 1);
    result = {
      value: power < 0 ? sofar.value / raised : sofar.value * raised,
      powers: triple((k) => sofar.powers[k] + power * factor.powers[k]),
    };
    rest = rest.slice(whole.length);
  }
  return result;
}

export function parseQuantity(text: string): Measure {
  const match = /^\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)(.*)$/is.exec(text.replace("−", "-"));
  if (!match) throw new UnitError('it does not start with a number. Write it like "0.9 MPa".');
  if (/^,\d/.test(match[2])) throw new UnitError("it has a comma in its number. Use a decimal point, and no grouping.");
  const unit = parseUnit(match[2]);
  if (!Number.isFinite(Number(match[1]) * unit.value)) throw new UnitError("it is too large to be held as a number.");
  return { ...unit, value: Number(match[1]) * unit.value };
}

export function isUnit(text: string): boolean {
  try {
    parseUnit(text);
    return true;
  } catch {
    return false;
  }
}
