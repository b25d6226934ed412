import type { Case, CaseFace } from "../../../workbench/case/schema.js";
import type { Lab } from "../../lab.js";
import { mean, range } from "../../numerics.js";
import { darcyVelocity, frontDepth, rotatedTensor } from "../../oracles/darcy.js";
import { integral } from "../../oracles/quadrature.js";
import { cellsOf } from "../../probes.js";
import { gridOf, known, OIL, type Ran, runSketch, type Sketch } from "../../si-cases.js";
import { defineStudy } from "../../study.js";
import { frameOf } from "../../tracking.js";

const [MM, POROSITY, EASY, ANGLE, RATIO] = [1e-3, 0.5, 1e-10, 0.6, 3];
const PREFORM = { porosity: POROSITY, permeability: EASY };
/** The ellipse's axes over the radius of a circle of its area. */
const STRETCH = RATIO ** 0.25;

/** A sheet one cell thick with a round gate on its upper face, and so open through its thickness that the gate is a hole. */
function sheet(
  side: number,
  radius: number,
  gate: { pressure: number } | { flowRate: number },
  filled: number,
): Sketch {
  const middle = (side / 2) * MM;
  return {
    grid: gridOf(side, side, 1, MM),
    fluid: OIL,
    media: [
      {
        porosity: POROSITY,
        permeability: rotatedTensor([EASY, EASY / RATIO, 100 * EASY], [0, 0, 1], ANGLE).map((row) => [
          ...row,
        ]) as Case3x3,
      },
    ],
    boundaries: { xMin: "vent", xMax: "vent", yMin: "vent", yMax: "vent", zMin: "symmetry", zMax: "symmetry" },
    patches: [
      {
        name: "gate",
        face: "zMax",
        region: { cylinder: { from: [middle, middle, 0], to: [middle, middle, 1], radius: radius * MM } },
        ...gate,
      },
    ],
    liquid: [],
    stop: { filled },
  };
}
type Case3x3 = [[number, number, number], [number, number, number], [number, number, number]];

/** Stretched to isotropy the gate is an ellipse, and the front runs through the ellipses that share its foci. */
function timeToFill(gateArea: number, area: number, pressure: number): number {
  const focal = (gateArea / Math.PI) * (STRETCH ** 2 - STRETCH ** -2);
  const [from, to] = [gateArea, area].map((each) => Math.asinh((2 * each) / (Math.PI * focal)) / 2);
  const mobility = (EASY / Math.sqrt(RATIO)) * (pressure / OIL.dynamicViscosity);
  return integral((xi) => (POROSITY * focal * Math.cosh(2 * xi) * (xi - from)) / (2 * mobility), from, to);
}

async function radial(lab: Lab): Promise<void> {
  const [side, radius, filled] = [100, 4, 0.35];
  const gateCells = range(100).filter((k) => Math.hypot((k % 10) - 4.5, Math.floor(k / 10) - 4.5) < radius).length;
  const pressed = await runSketch(lab, sheet(side, radius, { pressure: 1e5 }, filled), "a gate under pressure", 15_000);
  lab.within(
    "a gate under pressure: fill time",
    known(pressed.summary.fillTime),
    timeToFill(gateCells * MM * MM, filled * (side * MM) ** 2, 1e5),
    { relative: 0.03 },
  );
  lab.picture({ caption: "Radial injection into a tensor at 34°", frames: [frameOf(pressed.fields, "35 % filled")] });

  const flowRate = 1e-7;
  const { fields, loaded } = await runSketch(lab, sheet(60, 1, { flowRate }, 0.3));
  const errors = cellsOf(fields).flatMap(({ centre, wetTime = -1 }) => {
    const [x, y] = [centre[0] - 30, centre[1] - 30];
    const area =
      Math.PI *
      (((x * Math.cos(ANGLE) + y * Math.sin(ANGLE)) / STRETCH) ** 2 +
        ((y * Math.cos(ANGLE) - x * Math.sin(ANGLE)) * STRETCH) ** 2);
    return area > 600 && area < 1000
      ? [(wetTime * loaded.scales.time * flowRate) / (POROSITY * area * MM ** 3) - 1]
      : [];
  });
  lab.atMost(
    "a gate at a set flow rate: rms error of the cells' times of wetting",
    Math.sqrt(mean(errors.map((error) => error ** 2))),
    0.03,
  );
}

async function columns(lab: Lab): Promise<void> {
  const column = (inlet: CaseFace, stop: Case["stop"]): Promise<Ran> =>
    runSketch(lab, {
      grid: gridOf(2, 40, 1, MM),
      fluid: OIL,
      media: [PREFORM],
      boundaries: { yMax: inlet, yMin: "vent" },
      liquid: [],
      stop,
    });
  const pumped = (await column({ flowRate: "0.12 mL/min" }, { filled: 0.75 })).summary;
  lab.within("a set flow rate: fill time", known(pumped.fillTime), (POROSITY * 60 * MM ** 3) / 2e-9, {
    relative: 0.01,
  });
  lab.within("a set flow rate: pressure on the face", known(pumped.faces?.yMax.pressure), (0.1 * MM * 30 * MM) / EASY, {
    relative: 0.02,
  });
  const ramped = await column(
    {
      pressure: [
        [0, 0],
        ["2 s", "1 bar"],
        [3, 1e5],
        [3.5, 0],
      ],
    },
    { time: 5 },
  );
  lab.within("a pressure that rises and falls: depth", ramped.depth, frontDepth(EASY, POROSITY, 2.25e5 / 0.1), {
    relative: 0.02,
  });
  const passing = (await column({ pressure: 1e5 }, { time: 8 })).summary;
  const flow = darcyVelocity(EASY, 1e5 / 0.04, 0.1) * 2 * MM * MM;
  lab.within("a full column: flow rate out of the vent", -known(passing.faces?.yMin.flowRate), flow, {
    relative: 0.02,
  });
  lab.within("a full column: mass that has left", known(passing.mass.flowedOut), 1000 * flow * 4, { relative: 0.02 });
}

export default defineStudy({
  title: "Gates, vents and flow rates",
  claim:
    "A mould fills from a gate in the right time, under a set pressure, a pressure that varies, or a set flow rate, and drains through its vent.",
  oracle: "Darcy's law: from a round gate into an inclined tensor through confocal ellipses, and in a column.",
  formulas: [
    String.raw`t = \frac{\varepsilon\mu c^2}{2\sqrt{K_1K_2}\,\Delta p}\int_{\xi_0}^{\xi}(s-\xi_0)\cosh 2s\,\mathrm{d}s`,
  ],
  method:
    "A preform with K₁/K₂ = 3 at 34°, in SI. The closed form takes a gate of the same area as the cells that the patch has.",
  evidence: "oracle",
  equations: [9, 20],
  seconds: 10,
  async run(lab) {
    await columns(lab);
    await lab.from("default", () => radial(lab));
  },
});
