import type { Case, CaseSolid } from "../../../workbench/case/schema.js";
import type { Lab } from "../../lab.js";
import { curve, inTurn, range } from "../../numerics.js";
import { darcyVelocity, slitPermeability } from "../../oracles/darcy.js";
import { gridOf, known, type Ran, runSketch, type Sketch, slab, WALLS_IN_Y, WATER } from "../../si-cases.js";
import { defineStudy } from "../../study.js";

const MM = 1e-3;
const between = (pressure: number | string): Case["boundaries"] => ({
  xMin: { pressure },
  xMax: { pressure: 0 },
  ...WALLS_IN_Y,
});
const CHANNEL = { grid: gridOf(60, 20, 1, MM / 2), fluid: WATER, stop: { steady: 1e-3 } };

async function throughMedia(lab: Lab): Promise<void> {
  const filter: Sketch = {
    ...CHANNEL,
    grid: gridOf(100, 4, 1, MM / 2),
    media: [{ region: slab(0, 25 * MM, 26 * MM), porosity: 0.5, permeability: 1e-13 }],
    boundaries: between(1000),
  };
  const passed = darcyVelocity(1e-13, 1000 / MM, 1e-3);
  const steady = await runSketch(lab, filter, "a filter in a slit", 40_000);
  lab.within("a filter in a slit: velocity", known(steady.summary.meanVelocity[0]), passed, { relative: 0.02 });
  const timed = await runSketch(lab, { ...filter, stop: { time: 60 } }, "that filter for a minute", 300);
  lab.within(
    "that filter for a minute: mass through it",
    known(timed.summary.mass.flowedOut),
    1000 * passed * 60 * MM * MM,
    { relative: 0.02 },
  );

  const core: Sketch = {
    grid: gridOf(10, 1, 1, MM),
    fluid: WATER,
    media: [{ porosity: 0.2, permeability: "100 mD" }],
    boundaries: { xMin: { pressure: "1 bar" }, xMax: { pressure: 0 } },
    stop: { steady: 0.01 },
  };
  const { summary } = await runSketch(lab, core, "a core of 100 mD", 4000);
  lab.within("a core of 100 mD: K in mD", known(summary.permeability?.x) / 9.869233e-16, 100, { relative: 0.02 });
}

/** A pipe 12 mm wide with a plug of 100 D in its middle half. */
async function plug(lab: Lab): Promise<void> {
  const inPipe = (y: number, z: number): boolean => (y - 6) ** 2 + (z - 6) ** 2 < 36;
  const solids = range(144).flatMap((k): CaseSolid[] => {
    const [y, z] = [k % 12, Math.floor(k / 12)];
    return inPipe(y + 0.5, z + 0.5)
      ? []
      : [{ region: { box: { min: [0, y * MM, z * MM], max: [1, (y + 1) * MM, (z + 1) * MM] } } }];
  });
  const [area, flowRate] = [(144 - solids.length) * MM * MM, 1e-5 / 60];
  const pipe: Sketch = {
    grid: gridOf(40, 12, 12, MM),
    fluid: WATER,
    solids,
    media: [{ region: slab(0, 10 * MM, 30 * MM), porosity: 0.4, permeability: "100 D" }],
    boundaries: { xMin: { flowRate }, xMax: { pressure: 0 }, ...WALLS_IN_Y, zMin: "wall", zMax: "wall" },
    stop: { steady: 1e-4 },
  };
  const loss = ({ at }: Ran, from: number, to: number): number =>
    (at(from, 6, 6).pressure - at(to, 6, 6).pressure) / ((to - from) * MM);
  const creeping = await runSketch(
    lab,
    { ...pipe, fluid: { ...WATER, density: 1 } },
    "a plug in a pipe, creeping",
    20_000,
  );
  lab.within(
    "a plug in a pipe, creeping: pressure at the inlet",
    known(creeping.summary.faces?.xMin.pressure),
    (1e-3 * flowRate * 0.02) / (area * 9.869233e-11),
    { relative: 0.02 },
  );
  lab.within(
    "a plug in a pipe, creeping: loss in the open pipe",
    loss(creeping, 36, 39),
    (8 * Math.PI * 1e-3 * flowRate) / area ** 2,
    { relative: 0.1 },
  );
  await lab.from("full", async () => {
    const real = await runSketch(lab, pipe, "a plug in a pipe, at Re 18", 40_000);
    lab.regression.within("a plug in a pipe, at Re 18: loss behind the plug", loss(real, 33, 37), 0.48, {
      relative: 0.1,
    });
  });
}

async function overBed(lab: Lab): Promise<void> {
  const cavity: Sketch = {
    grid: gridOf(20, 22, 1, MM / 2),
    fluid: WATER,
    boundaries: { xMin: "wall", xMax: "wall", yMin: "wall", yMax: { velocity: [0.01, 0, 0] } },
    stop: { time: 20 },
  };
  const bed = await runSketch(
    lab,
    { ...cavity, media: [{ region: slab(1, 0, MM), porosity: 0.4, permeability: 1e-12 }] },
    "a cavity over a bed",
    10_000,
  );
  const floor = await runSketch(lab, { ...cavity, solids: [{ region: slab(1, 0, MM) }] });
  const span = ({ at }: Ran): number => {
    const pressures = range(400).map((k) => at(k % 20, 2 + Math.floor(k / 20)).pressure);
    return Math.max(...pressures) - Math.min(...pressures);
  };
  lab.invariant.within("a cavity over a bed: span of the pressure, against a solid floor's", span(bed), span(floor), {
    relative: 0.02,
  });
}

async function openChannels(lab: Lab): Promise<Ran> {
  const outlet = (pressure: number | string): Sketch => ({
    ...CHANNEL,
    grid: gridOf(100, 20, 1, MM / 20),
    boundaries: { xMin: { velocity: [MM, 0, 0] }, xMax: { pressure }, ...WALLS_IN_Y },
    stop: { steady: 1e-4 },
  });
  const [raised, level] = [
    await runSketch(lab, outlet("1 atm"), "an outlet at 1 atm", 10_000),
    await runSketch(lab, outlet(0)),
  ];
  lab.invariant.within(
    "an outlet at 1 atm: pressure above it, against one at 0",
    raised.at(50, 10).pressure - 101_325,
    level.at(50, 10).pressure,
    { relative: 1e-6 },
  );
  lab.within(
    "an outlet at 1 atm: gradient",
    (raised.at(50, 10).pressure - raised.at(90, 10).pressure) / (2 * MM),
    (1e-3 * MM) / slitPermeability(MM),
    { relative: 0.02 },
  );

  const fast = await runSketch(
    lab,
    { ...CHANNEL, boundaries: { ...between(0), xMin: { velocity: [0.03, 0, 0] } } },
    "an inlet at Re 300",
    30_000,
  );
  lab.within("an inlet at Re 300: mean velocity", known(fast.summary.meanVelocity[0]), 0.03, { relative: 0.02 });
  const driven = await runSketch(lab, { ...CHANNEL, boundaries: between(0.036) }, "Poiseuille flow at Re 100", 80_000);
  lab.within(
    "Poiseuille flow at Re 100: mean velocity",
    known(driven.summary.meanVelocity[0]),
    darcyVelocity(slitPermeability(0.01), 0.036 / 0.03, 1e-3),
    { relative: 0.02 },
  );
  return driven;
}

async function diagonalWall(lab: Lab): Promise<void> {
  const solids = range(8).map((y): CaseSolid => ({ region: { box: { min: [y + 2, y, 0], max: [y + 3, y + 1, 1] } } }));
  const wall: Sketch = {
    units: "lattice",
    grid: { cells: [12, 8, 1] },
    fluid: { kinematicViscosity: 0.1 },
    boundaries: between(1e-5),
    solids,
    stop: { steady: 1e-4 },
  };
  const { summary } = await runSketch(lab, wall, "a wall at 45°", 4000);
  lab.within("a wall at 45°: K in cells²", known(summary.permeability?.x), 0, { absolute: 1e-6 });
}

async function narrowGap(lab: Lab): Promise<void> {
  const gap: Sketch = {
    grid: gridOf(1, 12, 6, MM / 5),
    fluid: { dynamicViscosity: 0.2, density: 950 },
    boundaries: { ...WALLS_IN_Y, zMin: { pressure: 3 }, zMax: { pressure: 0 } },
    media: [{ region: slab(1, 0, 1.8 * MM), porosity: 0.5, permeability: 1e-14 }],
    stop: { steady: 1e-5 },
  };
  const name = "a gap of 3 cells above a bed";
  const { summary } = await runSketch(lab, gap, name, 10_000);
  const exact = darcyVelocity(slitPermeability(0.6 * MM), 3 / (1.2 * MM), 0.2) * 0.6 * MM * (MM / 5);
  lab.within(`${name}: flow rate`, known(summary.faces?.zMin.flowRate), exact, { relative: 0.02 });
}

/** A block of 0.1 mD is as good as solid, and the flow round it is the same with a tracer as without. */
async function roundBlock(lab: Lab): Promise<void> {
  const region: CaseSolid["region"] = { box: { min: [0, 0, 1.6 * MM], max: [1, 0.8 * MM, 3.2 * MM] } };
  const channel = {
    grid: gridOf(1, 12, 24, MM / 5),
    fluid: { dynamicViscosity: 0.05, density: 1000 },
    boundaries: { ...WALLS_IN_Y, zMin: { flowRate: 2e-11 }, zMax: { pressure: 0 } },
    stop: { steady: 1e-4, steps: 50_000 },
  };
  const media = [{ region, porosity: 0.4, permeability: 1e-16 }];
  const [solid, steady, traced] = await inTurn<Sketch, number>(
    [
      { ...channel, solids: [{ region }] },
      { ...channel, media },
      { ...channel, media, solute: { diffusivity: 1e-8 }, stop: { time: 20 } },
    ],
    async (sketch) => known((await runSketch(lab, sketch)).summary.faces?.zMin.pressure),
  );
  lab.invariant.within("a set flow round a tight block: pressure, against a solid's", steady, solid, {
    relative: 0.03,
  });
  lab.invariant.within("the same with a tracer: pressure, against none", traced, steady, { relative: 0.002 });
}

export default defineStudy({
  title: "Everyday saturated flows in SI",
  claim:
    "Filters, cores, plugs, beds and channels, written as a user would, give the right answer in a bounded number of steps.",
  oracle:
    "Darcy's and Poiseuille's laws. A bed of 1 D is a floor to the flow above it, and a wall of cells that touch at their edges is tight.",
  formulas: [String.raw`V = \frac{K}{\mu}\frac{\Delta p}{L}`, String.raw`K_\text{slit} = \frac{h^2}{12}`],
  method:
    "Each case chooses its own clock. The bounds on steps are budgets, and check's estimate of them must be right to a factor of 3.",
  evidence: "oracle",
  equations: [2, 9],
  inQuick: false,
  seconds: 12,
  async run(lab) {
    await throughMedia(lab);
    await overBed(lab);
    await diagonalWall(lab);
    await narrowGap(lab);
    await lab.from("default", async () => {
      await plug(lab);
      await roundBlock(lab);
      const { at } = await openChannels(lab);
      lab.figure({
        name: "profile",
        caption: "Poiseuille flow at Re 100, in the cells on the inlet's pressure face.",
        x: { label: "y (mm)" },
        y: { label: "velocity (mm/s)" },
        series: [
          { label: "darcylab", points: range(20).map((y) => [(y + 0.5) / 2, at(0, y).velocity[0] / MM]) },
          { label: "parabola", style: "line", points: curve(0, 10, (y) => 0.6 * y * (10 - y)) },
        ],
      });
    });
  },
});
