import { AXES } from "../../../solver/lattice.js";
import { FACE_NAMES } from "../../../solver/problem.js";
import { assess } from "../../../workbench/case/assessment.js";
import { interpretCase } from "../../../workbench/case/case.js";
import type { Case } from "../../../workbench/case/schema.js";
import { Column } from "../../columns.js";
import type { Lab } from "../../lab.js";
import { defineStudy } from "../../study.js";

const NU = 0.1;
const MEDIUM = { porosity: 0.5, permeability: 0.2 };

/** A case with a dial. At the first setting it has the fault, and at the second it has not. */
interface Fault {
  /** Finds the warning. Its group, if it has one, is the size that the warning states. */
  readonly text: RegExp;
  readonly settings: readonly [number, number];
  readonly at: (setting: number) => Partial<Case>;
  /** The true size at the first setting, and how near the warning must be. */
  readonly size?: readonly [number, number];
}

const fault = (text: RegExp, settings: Fault["settings"], at: Fault["at"], size?: Fault["size"]): Fault => ({
  text,
  settings,
  at,
  size,
});

function foreseen(c: Column): Record<string, Fault> {
  const slit = (width: number, speed: number, viscosity = NU): Partial<Case> => ({
    grid: c.cells(2, width),
    fluid: { kinematicViscosity: viscosity },
    boundaries: c.sides("wall"),
    acceleration: c.vector((8 * viscosity * speed) / width ** 2),
  });
  const column = (pressure: number): Partial<Case> => ({
    grid: c.cells(20, 2),
    media: [MEDIUM],
    boundaries: c.ends({ pressure }, { pressure: 0 }),
  });
  const front = (pressure: number): Partial<Case> => ({
    ...column(0),
    liquid: [],
    boundaries: c.ends("vent", { pressure }),
  });
  const drop = (fluid: object, third = 1): Partial<Case> => ({
    grid: c.cells(8, 8, third),
    fluid: { kinematicViscosity: NU, surfaceTension: 0.01, ...fluid },
    liquid: [c.part(0, 4)],
  });
  const board = (looser: number): Case["media"] => [
    MEDIUM,
    ...[0, 10].map((at) => ({
      ...MEDIUM,
      permeability: 0.2 * looser,
      region: { box: { min: c.vector(at, at / 10, -1), max: c.vector(at + 10, at / 10 + 1, 2) } },
    })),
  ];
  const wood = (cells: number): Partial<Case> => ({
    grid: c.cells(cells, 2),
    media: [{ wood: { ringWidth: 10, radial: c.vector(1), grain: c.vector(0, 0, 1) } }],
  });
  const inSI = (fluid: object, pressure = "1 bar"): Partial<Case> => ({
    ...front(0),
    units: "SI",
    grid: { ...c.cells(20, 2), spacing: "1 mm" },
    fluid: { dynamicViscosity: 1, density: 1000, ...fluid },
    media: [{ porosity: 0.5, permeability: 1e-12 }],
    boundaries: c.ends("vent", { pressure }),
    stop: { time: 10 },
  });
  const sealed = (depth: number): Partial<Case> => ({
    ...inSI({}),
    boundaries: c.ends("wall", { pressure: 2e5 }),
    stop: { time: (0.5 * (depth / 1000) ** 2) / 4e-7 },
  });
  return {
    speed: fault(/speed may reach ([\d.]+)/, [0.16, 0.14], (speed) => slit(12, speed), [0.16, 0.01]),
    "cell Reynolds number": fault(
      /of a cell may reach ([\d.]+)/,
      [42, 38],
      (re) => slit(12, 0.05, 0.05 / re),
      [42, 0.01],
    ),
    "narrow gap": fault(/some ([\d.]+) % too much/, [4, 5], (width) => slit(width, 0.01), [100 / 32, 0.02]),
    compression: fault(/density varies by ([\d.]+)/, [0.053, 0.047], (rise) => column(rise / 3), [0.053, 0.01]),
    "compressed front": fault(/slows the front by about ([\d.]+)/, [0.032, 0.028], (rise) => front(rise / 3), [
      3.2 / 3,
      0.05,
    ]),
    "no brake": fault(/nothing holds back/, [1e-6, 0], (force) => ({
      grid: c.cells(4),
      acceleration: c.vector(force),
    })),
    "wall layer": fault(/wall is ([\d.]+) cells/, [3, 30], (width) => ({ ...slit(width, 1e-3), media: [MEDIUM] }), [
      Math.sqrt(0.4),
      0.01,
    ]),
    "start-up": fault(
      /up to ([\d.]+) times too fast/,
      [47, 53],
      (steps) => ({ ...column(1e-3), stop: { steps } }),
      [2, 0.01],
    ),
    // The two tight blocks meet in the middle, and again across the periodic sides.
    chequerboard: fault(/in (\d+) places/, [1 / 40, 1 / 8], (by) => ({ ...column(1e-3), media: board(by) }), [2, 0]),
    "rim of a gate": fault(
      /in (\d+) places/,
      [20, 5],
      (looser) => ({
        grid: c.cells(16, 12),
        boundaries: { ...c.ends("wall", { pressure: 0 }), ...c.sides("symmetry") },
        patches: [{ name: "gate", face: FACE_NAMES[2 * c.axis], region: c.part(0, 1, 4), pressure: 1e-4 }],
        media: [MEDIUM, { ...MEDIUM, permeability: 0.2 / looser, region: c.part(0, 16, 4) }],
      }),
      [1, 0],
    ),
    "narrow gate": fault(
      /open fluid and is only (\d+) cells/,
      [5, 6],
      (width) => ({
        grid: c.cells(16, 12),
        boundaries: { ...c.ends("wall", { pressure: 0 }), ...c.sides("wall") },
        patches: [{ name: "gate", face: FACE_NAMES[2 * c.axis], region: c.part(0, 1, width), pressure: 1e-5 }],
      }),
      [5, 0],
    ),
    "paper model": fault(/factors of ε/, [0.5, 1], (porosity) => ({
      ...front(1e-3),
      model: "paper",
      media: [{ ...MEDIUM, porosity }],
    })),
    "loose front": fault(
      /so loose \(σ = ([\d.]+)/,
      [0.028, 0.032],
      (drag) => ({ ...front(1e-4), fluid: { kinematicViscosity: 0.2 * drag } }),
      [0.028, 0.01],
    ),
    "idle tension": fault(/no effect/, [0.01, 0], (surfaceTension) => ({
      ...drop({ surfaceTension }),
      liquid: undefined,
    })),
    ripples: fault(/γ\/ν = ([\d.]+)/, [0.8, 0.7], (ratio) => drop({ surfaceTension: ratio * NU }, 8), [0.8, 0.01]),
    "low angle": fault(/contact angles/, [44, 45], (contactAngle) => drop({ contactAngle })),
    "high angle": fault(/contact angles/, [151, 150], (contactAngle) => drop({ contactAngle })),
    "flooding outlet": fault(/flows in there too/, [1, 0], (is) => ({
      ...front(0),
      boundaries: c.ends(is ? { pressure: 1e-4 } : "vent", { pressure: 1e-3 }),
    })),
    vacuum: fault(/nothing is drawn/, [1, 0], (is) => ({
      ...front(0),
      boundaries: c.ends(is ? { pressure: -1e-3 } : { vent: -1e-3 }, { pressure: 0 }),
    })),
    "sealed gas, by Boyle's law": fault(/about ([\d.]+) % off the driving/, [8, 3], sealed, [
      (100 * 101325 * (20 / 12 - 1)) / 2e5,
      0.02,
    ]),
    millipascals: fault(/millipascals/, [1, 0], (is) => inSI({}, is ? "1 mPa" : "1 MPa")),
    "megapascal seconds": fault(/megapascal/, [1, 0], (is) =>
      inSI({ dynamicViscosity: is ? "900 MPa*s" : "900 mPa*s" }),
    ),
    "density in g/cm³": fault(/no liquid has/, [1.3, 1300], (density) => inSI({ density })),
    "seam in the rings": fault(/are ([\d.]+) of a ring/, [23, 20], wood, [0.3, 0.01]),
    "lost region": fault(/covers no cell/, [3.4, 3.6], (to) => ({
      ...column(1e-3),
      media: [MEDIUM, { ...MEDIUM, region: c.part(2.6, to) }],
    })),
    "region outside": fault(/covers no cell/, [20, 19.8], (from) => ({ ...front(1e-3), liquid: [c.part(from, 30)] })),
  };
}

function measured(c: Column): Record<string, Fault> {
  const column = { grid: c.cells(8, 2), media: [MEDIUM], boundaries: c.ends({ pressure: 2e-3 }, "vent") };
  const timeToReach = (depth: number): number => Math.round((0.5 * NU * depth ** 2) / (2 * 0.2 * 2e-3));
  const blob = (radius: number, at: number): Partial<Case> => ({
    grid: c.cells(14, 14),
    media: [MEDIUM],
    boundaries: c.ends("wall"),
    liquid: [{ sphere: { center: c.vector(at, 7), radius } }],
    stop: { steps: 2 },
  });
  const gate = (at: number): Partial<Case> => ({
    ...column,
    grid: c.cells(8, 12),
    liquid: [],
    boundaries: { ...c.ends({ pressure: 2e-3 }, "wall"), ...c.sides("symmetry") },
    patches: [
      { name: "air", face: Object.keys(c.ends("wall") ?? {})[1] as "xMax", region: c.part(7, 9, 2), vent: true },
    ],
    solids: [{ region: { box: { min: c.vector(at, 3, -1), max: c.vector(9, 4, 2) } } }],
    stop: { steps: timeToReach(5) },
  });
  const stepped = (diffusivity: number): Partial<Case> => ({
    grid: c.cells(24),
    initial: { velocity: c.vector(0.05) },
    solute: { diffusivity, initial: [{ region: c.part(0, 12), concentration: 0.7 }] },
    stop: { steps: 100 },
  });
  return {
    "small drop": fault(/only ([\d.]+) cells from/, [3.7, 4.3], (radius) => blob(radius, 7), [3.7, 0.03]),
    "small cap": fault(/only ([\d.]+) cells from/, [3.7, 4.3], (radius) => blob(radius, 14), [3.7, 0.03]),
    "fed vent": fault(/through the vent/, [-1e-3, 1e-3], (pressure) => ({
      ...column,
      boundaries: c.ends({ pressure }, "vent"),
      stop: { steps: 300 },
    })),
    "not steady": fault(/before the flow was steady/, [60, 1e4], (steps) => ({
      ...column,
      stop: { steps, steady: 1e-4 },
    })),
    "pressure not spread": fault(/differ by/, [20, 600], (steps) => ({
      ...column,
      grid: c.cells(12),
      stop: { steps },
    })),
    "grid too shallow": fault(/far end/, [7.9, 7], (depth) => ({
      ...column,
      liquid: [],
      boundaries: c.ends("vent", { pressure: 2e-3, layer: depth / 2 }),
      stop: {},
    })),
    "pocket of gas": fault(/no way out.*: ([\d.]+) %/, [0, 8], gate, [62.5, 0.06]),
    "rippling solute": fault(/Péclet number of about ([\d.]+)/, [0.001, 0.05], stepped, [50, 0.01]),
  };
}

async function gate(lab: Lab, name: string, { text, settings, at, size }: Fault, isRun: boolean): Promise<void> {
  const base = { version: 1, units: "lattice", fluid: { kinematicViscosity: NU }, stop: { steps: 1000 } };
  async function warningAt(setting: number): Promise<RegExpExecArray | null> {
    const loaded = interpretCase({ ...base, ...at(setting) } as Case, name);
    const { warnings = [] } = isRun ? (await lab.run(loaded)).summary : assess(loaded);
    return text.exec(warnings.join("\n"));
  }
  const [faulty, sound] = [await warningAt(settings[0]), await warningAt(settings[1])];
  lab.atMost(`${name}: missed warnings and false alarms`, Number(!faulty) + Number(sound !== null), 0);
  if (size) lab.within(`${name}: the size that is stated`, Number(faulty?.[1]), size[0], { relative: size[1] });
}

export default defineStudy({
  title: "Warnings, and their sizes",
  claim: "A case that has a fault is warned of it, with its true size, and its twin without the fault is not.",
  oracle:
    "Each pair is built from a closed form (Poiseuille's, Darcy's, Boyle's, the square-root law) to lie on either side of the stated limit. That the limits are well chosen is not shown here.",
  method: "Pairs of small cases, each on another axis than the one before. Some are only assessed, and some are run.",
  evidence: "oracle",
  inQuick: false,
  seconds: 2,
  async run(lab) {
    for (const faults of [foreseen, measured]) {
      const all = AXES.map((axis) => Object.entries(faults(new Column(axis))));
      for (const k of all[0].keys()) await gate(lab, ...all[k % 3][k], faults === measured);
    }
  },
});
