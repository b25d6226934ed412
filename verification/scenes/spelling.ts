/** The same scene in other words: unit strings, the other of two keys, and images saved in other ways. */
import { FACE_NAMES } from "../../solver/problem.js";
import type { Case } from "../../workbench/case/schema.js";
import type { Dice } from "../random.js";
import { type Dimension, withQuantities } from "./dimensions.js";
import { savedOtherwise } from "./saved-images.js";
import type { Entries, Json, Scene, Three } from "./scene.js";
import { dot, isEntries, rewritten, spacingOf, three } from "./scene.js";

/** Each in SI, from its definition. */
const UNITS: Partial<Record<Dimension, Record<string, number>>> = {
  length: { mm: 1e-3, µm: 1e-6, cm: 1e-2, in: 0.0254 },
  area: { mD: 9.869233e-16, "mm^2": 1e-6, "µm²": 1e-12 },
  time: { ms: 1e-3, min: 60, h: 3600, day: 86_400 },
  rate: { "/min": 1 / 60, Hz: 1 },
  density: { "g/cm³": 1e3, "kg/L": 1e3 },
  velocity: { "mm/s": 1e-3, "m/h": 1 / 3600 },
  acceleration: { "cm s^-2": 1e-2 },
  flowRate: { "mL/min": 1e-6 / 60, "mm^3/s": 1e-9 },
  diffusivity: { cSt: 1e-6, "cm2/min": 1e-4 / 60 },
  viscosity: { cP: 1e-3, "mPa*s": 1e-3, P: 0.1 },
  pressure: { kPa: 1e3, bar: 1e5, atm: 101_325, "N/mm^2": 1e6, psi: (0.45359237 * 9.80665) / 0.0254 ** 2 },
  tension: { "mN/m": 1e-3, "dyn/cm": 1e-3 },
};

function withUnit(value: Json, dimension: Dimension, dice: Dice): Json {
  const [unit, size] = dice.pick(Object.entries(UNITS[dimension] ?? {}));
  if (isEntries(value)) return { ...value, unit, scale: Number(value.scale) / size };
  return typeof value === "number" && dice.chance(0.8) ? `${value / size} ${unit}` : value;
}

function fluidInOtherWords({ fluid, units, model }: Case, dice: Dice): Case["fluid"] {
  const { kinematicViscosity, surfaceTension, contactAngle, hardening, density = 1 } = fluid;
  const viscosity = Number(kinematicViscosity);
  const parameter = (9 * Number(surfaceTension)) / Number(density) / (20 * (3 * viscosity + 0.5));
  const gelTime = Math.log(1 / Number(hardening?.a)) / Number(hardening?.alpha);
  return {
    ...fluid,
    ...(dice.chance(0.6) && { kinematicViscosity: undefined, dynamicViscosity: viscosity * Number(density) }),
    ...(surfaceTension &&
      model === "paper" &&
      units === "lattice" && { surfaceTension: undefined, tensionParameter: parameter }),
    ...(contactAngle && dice.chance(0.5) && { contactAngle: `${contactAngle} deg` }),
    ...(hardening && dice.chance(0.6) && { hardening: { ...hardening, alpha: undefined, gelTime } }),
  };
}

/** The turn about the grain, by the right hand, from the x axis to the rings. Their normal is a quarter turn further. */
function ringAngleOf(radial: Three, given: Three): number {
  const grain = three((a) => given[a] / Math.hypot(...given));
  const [x, quarterOn] = [three((a) => Number(a === 0) - grain[0] * grain[a]), [0, grain[2], -grain[1]]];
  return (Math.atan2(dot(radial, quarterOn), dot(radial, x)) * 180) / Math.PI - 90;
}

/** Measures it from the grid's corner or from a face, in place of its own origin. */
function woodInOtherWords(wood: Entries, source: Case, dice: Dice): Entries {
  const { origin, pith, radial, grain } = wood as Record<string, Three | undefined>;
  const side = dice.maybe(0.5, () => dice.whole(0, 5));
  const corner = three((a) => (side === 2 * a + 1 ? source.grid.cells[a] * spacingOf(source) : 0));
  const apart = three((a) => (origin?.[a] ?? 0) - corner[a]);
  return {
    ...wood,
    species: dice.maybe(0.5, () => "spruce"),
    origin: side === undefined ? undefined : FACE_NAMES[side],
    pith: pith && three((a) => pith[a] + apart[a]),
    ...(radial && { offset: Number(wood.offset ?? 0) - dot(apart, radial) / Math.hypot(...radial) }),
    ...(radial && grain && dice.chance(0.7) && { radial: undefined, ringAngle: ringAngleOf(radial, grain) }),
  };
}

export function respelled(scene: Scene, dice: Dice): Scene {
  const { source: given, images } = scene;
  const files = { ...scene.files };
  const withImage = (value: Json): Json => {
    if (Array.isArray(value)) return value.map(withImage);
    const key = isEntries(value) && "file" in value ? "file" : "image";
    const image = isEntries(value) && images[String(value[key])];
    if (!image) return value;
    const [ending, content, keys] = savedOtherwise(image, key === "file", dice);
    const name = `saved-${Object.keys(files).length}.${ending}`;
    files[name] = content;
    return { ...value, ...keys, [key]: name };
  };
  const inGrams = (profile: Entries): Entries => {
    const name = `grams-${profile.file}`;
    files[name] = String(files[String(profile.file)]).replace(/,(\d+)$/gm, (_, density) => `,${density / 1000}`);
    return { ...profile, file: name, unit: "g/cm^3" };
  };
  const labelled = { $schema: "case.schema.json", title: "In other words", notes: ["A note"] };
  const source = rewritten({ ...labelled, ...given, fluid: fluidInOtherWords(given, dice) }, (value, path) => {
    if (path === "media.wood") return woodInOtherWords(value as Entries, given, dice);
    if (path.endsWith(".densityProfile")) return dice.chance(0.6) ? inGrams(value as Entries) : value;
    if (path === "glueLine.axis") return dice.pick([value, "xyz".indexOf(String(value))]);
    // A bare spread of more than a few millimetres would be read as a mass per area.
    if (/\.(layer|spread)$/.test(path) && given.units === "SI")
      return dice.pick([`${value} m`, `${1000 * Number(value) * Number(given.fluid.density)} g/m^2`]);
    if (/^boundaries\.\w+$/.test(path) && isEntries(value) && value.vent === 0)
      return dice.pick(["vent", { vent: true }]);
    return withImage(value);
  });
  const plain = { source, images, files };
  return given.units === "SI" ? withQuantities(plain, (value, dimension) => withUnit(value, dimension, dice)) : plain;
}
