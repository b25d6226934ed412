import type { Lab } from "../../lab.js";
import { total } from "../../numerics.js";
import { frontDepth } from "../../oracles/darcy.js";
import { RING_PERIOD, ringedUptake, spruce } from "../../oracles/ringed-front.js";
import { gridOf, known, type Ran, runSketch, slab } from "../../si-cases.js";
import { defineStudy } from "../../study.js";
import { frameOf } from "../../tracking.js";

const [CELL, PRESSURE, VISCOSITY, DENSITY] = [5e-5, 0.8e6, 2, 1300];
const GLUE = { dynamicViscosity: VISCOSITY, density: DENSITY };
const BOARDS = { low: { porosity: 0.7, permeability: 1e-16 }, high: { porosity: 0.4, permeability: 9e-16 } };
const SIDES = ["low", "high"] as const;

function uniformBoards(lab: Lab, spread: string, time: number): Promise<Ran> {
  return runSketch(lab, {
    grid: gridOf(1, 1, 40, CELL),
    fluid: GLUE,
    boundaries: { zMin: "vent", zMax: "vent" },
    glueLine: { axis: "z", at: 15 * CELL, pressure: PRESSURE, spread },
    media: [BOARDS.low, { ...BOARDS.high, region: slab(2, 15 * CELL, 1) }],
    stop: { time },
  });
}

async function uniform(lab: Lab): Promise<void> {
  const depthOf = (side: "low" | "high", time: number): number =>
    frontDepth(BOARDS[side].permeability, BOARDS[side].porosity, (PRESSURE * time) / VISCOSITY);
  const takenBy = (time: number): number => total(SIDES.map((side) => BOARDS[side].porosity * depthOf(side, time)));
  const { summary } = await uniformBoards(lab, "1 mm", 300);
  for (const side of SIDES) {
    lab.within(
      `uniform boards: depth on the ${side} side`,
      known(summary.glueLine?.[side].meanDepth),
      depthOf(side, 300),
      { relative: 0.02 },
    );
    const uptake = BOARDS[side].porosity * depthOf(side, 300);
    lab.within(`uniform boards: uptake on the ${side} side`, known(summary.glueLine?.[side].uptake), uptake, {
      relative: 0.02,
    });
    lab.within(
      `uniform boards: flow rate into the ${side} side`,
      known(summary.faces?.[`glueLine.${side}`].flowRate),
      (uptake * CELL * CELL) / 600,
      { relative: 0.02 },
    );
  }
  lab.within("uniform boards: what remains", known(summary.glueLine?.remaining), 1e-3 - takenBy(300), {
    relative: 0.02,
  });
  const starved = (await uniformBoards(lab, "200 g/m^2", 300)).summary.glueLine;
  lab.within(
    "uniform boards: when 200 g/m² are used up",
    known(starved?.starvedAt),
    (0.2 / DENSITY / takenBy(1)) ** 2,
    { relative: 0.02 },
  );
}

/** Rings at 45° above the line and lying flat below it, both with a ring's start on the glued face. */
function ringedBoards(lab: Lab, below: number): Promise<Ran> {
  const spacing = RING_PERIOD / 48;
  return runSketch(lab, {
    grid: gridOf(48, below + 16, 1, spacing),
    fluid: GLUE,
    boundaries: { yMin: "vent", yMax: "vent" },
    glueLine: { axis: "y", at: below * spacing, pressure: PRESSURE, spread: "700 g/m^2" },
    media: [
      { wood: { ringAngle: 0, origin: "glueLine" } },
      { wood: { ringAngle: 45, origin: "glueLine" }, region: slab(1, below * spacing, 1) },
    ],
    stop: { time: 1200 },
  });
}

/** What flat rings take up, from a ring's start inwards against the radius. */
function flatUptake(exposure: number): number {
  const step = 1e-7;
  let [depth, resistance, spent, uptake] = [0, 0, 0, 0];
  for (; spent < exposure; depth += step) {
    const { porosity, radial } = spruce(-depth - step / 2);
    spent += porosity * step * (resistance + step / radial / 2);
    [resistance, uptake] = [resistance + step / radial, uptake + porosity * step];
  }
  return uptake;
}

async function ringed(lab: Lab): Promise<void> {
  const { summary, fields } = await ringedBoards(lab, 16);
  const exposure = (PRESSURE * known(summary.glueLine?.starvedAt)) / VISCOSITY;
  const expected = { low: flatUptake(exposure), high: ringedUptake(exposure, 128) };
  for (const side of SIDES)
    lab.within(
      `ringed boards: uptake on the ${side} side, when they starve`,
      known(summary.glueLine?.[side].uptake),
      expected[side],
      { relative: 0.03 },
    );
  lab.within(
    "ringed boards: the finite volumes' uptake at that time, against the spread",
    expected.low + expected.high,
    0.7 / DENSITY,
    { relative: 0.015 },
  );
  const deeper = (await ringedBoards(lab, 27)).summary.glueLine;
  lab.invariant.within(
    "ringed boards: time of starving on a deeper grid",
    known(deeper?.starvedAt),
    known(summary.glueLine?.starvedAt),
    { relative: 0.005 },
  );
  lab.picture({
    caption: "Two boards on one supply: flat rings below, inclined ones above",
    frames: [frameOf(fields, "starved")],
  });
}

export default defineStudy({
  title: "A glue line between two boards",
  claim: "One supply feeds two different boards, each by its own law, until it is used up.",
  oracle: "The square-root law for uniform boards; for ringed ones, finite volumes on a grid that follows the rings.",
  formulas: [String.raw`\text{uptake} = \sqrt{2K\varepsilon\,\Delta p\,t/\mu}`],
  method:
    "Glue of 2 Pa s under 0.8 MPa. The ringed boards' spread is used up after about a minute, and each side is compared at that time.",
  evidence: "oracle",
  equations: [20, 22],
  seconds: 3,
  async run(lab) {
    await uniform(lab);
    await lab.from("default", () => ringed(lab));
  },
});
