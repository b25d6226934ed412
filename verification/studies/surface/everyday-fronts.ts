import type { FaceName } from "../../../solver/problem.js";
import { assess } from "../../../workbench/case/assessment.js";
import type { Case, CaseFace } from "../../../workbench/case/schema.js";
import type { Lab } from "../../lab.js";
import { total } from "../../numerics.js";
import { frontDepth, slitPermeability } from "../../oracles/darcy.js";
import { movingFront } from "../../oracles/finite-volumes/front.js";
import type { CreepingScene } from "../../oracles/finite-volumes/scene.js";
import { centroid, volumeOf } from "../../shapes.js";
import { gridOf, loadSketch, runSketch, type Sketch, slab, WALLS_IN_Y, WATER } from "../../si-cases.js";
import { defineStudy } from "../../study.js";
import { frameOf } from "../../tracking.js";

const [MM, GRAVITY] = [1e-3, 9.81];
const DOWN: Case["acceleration"] = [0, -GRAVITY, 0];
const RESIN = { dynamicViscosity: 0.1, density: 1100 };
const THICK_OIL = { dynamicViscosity: 0.05, density: 1000 };

/** A pressure face on a dry side must be doubted, and a vent in its place must give the right answer with no warning. */
async function vented(
  lab: Lab,
  name: string,
  sketch: Sketch,
  face: FaceName,
  pressure: number,
  level: number,
  mostSteps: number,
): Promise<void> {
  const withFace = (given: CaseFace): Sketch => ({ ...sketch, boundaries: { ...sketch.boundaries, [face]: given } });
  const doubts = assess(loadSketch(withFace({ pressure }))).warnings.filter(
    (text) => text.startsWith(face) && text.includes('"vent"'),
  );
  lab.invariant.atLeast(`${name}, with a pressure face: warnings that name a vent`, doubts.length, 1);
  const ran = await runSketch(lab, withFace({ vent: pressure }), name, mostSteps);
  lab.within(`${name}: wet length`, ran.wetLength(face[0] === "x" ? 0 : 1, [0, 0, 0]), level, { relative: 0.02 });
  lab.invariant.atMost(`${name}: warnings`, ran.warns(/./), 0);
}

async function vents(lab: Lab): Promise<void> {
  const tank = {
    grid: gridOf(1, 20, 1, MM),
    fluid: THICK_OIL,
    acceleration: DOWN,
    liquid: [slab(1, 0, 10 * MM)],
    stop: { time: 0.5 },
  };
  await vented(lab, "an open tank", { ...tank, boundaries: { yMin: "wall" } }, "yMax", 0, 10 * MM, 8000);
  const wick = { grid: gridOf(1, 30, 1, 4 * MM), fluid: WATER, acceleration: DOWN, liquid: [], stop: { steady: 1e-3 } };
  const sand = [{ porosity: 0.4, permeability: 1e-11, suction: 800 }];
  await vented(
    lab,
    "a wick",
    { ...wick, media: sand, boundaries: { yMin: { pressure: 0 } } },
    "yMax",
    0,
    800 / (1000 * GRAVITY),
    60_000,
  );

  const mould = {
    grid: gridOf(50, 1, 1, 10 * MM),
    fluid: RESIN,
    media: [{ porosity: 0.5, permeability: 1e-10 }],
    liquid: [],
    stop: { time: 100 },
  };
  const depth = (pressure: number): number => frontDepth(1e-10, 0.5, (pressure * 100) / 0.1);
  await vented(
    lab,
    "a mould between absolute pressures",
    { ...mould, boundaries: { xMin: { pressure: 2e5 } } },
    "xMax",
    1e5,
    depth(1e5),
    2500,
  );
  await vented(
    lab,
    "a mould under vacuum",
    { ...mould, boundaries: { xMin: { pressure: 0 } } },
    "xMax",
    -0.9e5,
    depth(0.9e5),
    2500,
  );

  const sealed: Sketch = {
    ...mould,
    grid: gridOf(32, 20, 1, 10 * MM),
    boundaries: { xMin: { pressure: 2e5 }, xMax: "wall", ...WALLS_IN_Y },
    stop: { steady: 1e-4 },
  };
  lab.invariant.atLeast(
    "a mould with no vent: warnings of its gas",
    (await runSketch(lab, sealed, "a mould with no vent", 30_000)).warns(/no way out/),
    1,
  );
}

async function freeLiquid(lab: Lab): Promise<void> {
  const drop: Sketch = {
    grid: gridOf(12, 30, 1, MM),
    fluid: THICK_OIL,
    acceleration: DOWN,
    boundaries: WALLS_IN_Y,
    media: [{ region: slab(1, 0, 2 * MM), porosity: 0.4, permeability: 1e-11 }],
    liquid: [{ sphere: { center: [6 * MM, 24 * MM, 0], radius: 4 * MM } }],
    stop: { time: 0.05 },
  };
  const fallen = 24 - centroid((await runSketch(lab, drop, "a drop over a bed", 1500)).fields)[1];
  lab.within("a drop over a bed: fall in mm", fallen, (GRAVITY * 0.05 ** 2) / 2 / MM, { relative: 0.02 });

  const capillary: Sketch = {
    grid: gridOf(50, 8, 1, 1e-5),
    fluid: { dynamicViscosity: 0.02, density: 950, surfaceTension: 0.02, contactAngle: "60 deg" },
    boundaries: { xMin: { pressure: 0 }, xMax: "vent", ...WALLS_IN_Y },
    liquid: [],
    stop: { time: 0.005 },
  };
  const drawn = (volumeOf((await runSketch(lab, capillary, "a dry capillary", 8000)).fields) * 1e-5) / 8;
  lab.within(
    "a dry capillary: Washburn's length",
    drawn,
    frontDepth(slitPermeability(8e-5), 1, ((0.02 / 8e-5) * 0.005) / 0.02),
    { relative: 0.15 },
  );

  const sessile: Sketch = {
    units: "lattice",
    grid: { cells: [40, 16, 1] },
    fluid: { kinematicViscosity: 0.1, surfaceTension: 0.02, contactAngle: 60 },
    boundaries: WALLS_IN_Y,
    liquid: [{ sphere: { center: [20, 0, 0.5], radius: 8 } }],
    stop: { steady: 0.01 },
  };
  const [resting, later] = [
    await runSketch(lab, sessile, "a sessile drop", 5000),
    await runSketch(lab, { ...sessile, stop: { steps: 10_000 } }),
  ];
  lab.invariant.within(
    "a sessile drop: height when called steady, against much later",
    centroid(resting.fields)[1],
    centroid(later.fields)[1],
    { relative: 0.01 },
  );
}

/** Resin runs along an open gap of one cell beside the preform. */
async function raceTracking(lab: Lab): Promise<void> {
  const [fluid, preform] = [
    { ...RESIN, dynamicViscosity: 0.2 },
    { porosity: 0.5, permeability: [2e-10, 5e-11, 5e-11] as [number, number, number] },
  ];
  const race: Sketch = {
    grid: gridOf(60, 8, 1, MM),
    fluid,
    boundaries: { xMin: { pressure: 2e5 }, xMax: { pressure: 0 }, ...WALLS_IN_Y },
    media: [{ ...preform, region: slab(1, 0, 7 * MM) }],
    solids: [{ region: { box: { min: [0, 6 * MM, 0], max: [MM, 1, 1] } } }],
    liquid: [],
    stop: { time: 0.85 },
  };
  const ran = await runSketch(lab, race, "race-tracking", 40_000);
  const scene: CreepingScene = {
    cells: [70, 8, 1],
    spacing: MM,
    viscosity: 0.2,
    sides: { xMin: { pressure: 2e5 }, xMax: { vent: 0 }, ...WALLS_IN_Y },
    solid: ([x, y]) => x < MM && y > 6 * MM,
    medium: ([, y]) => (y < 7 * MM ? preform : undefined),
  };
  // The finite volumes' front is of first order, and on a coarse grid would run past the end of the mould.
  const [coarse, fine] = [1, 2].map((split) => total(movingFront(scene, { time: 0.85, split }).fill.slice(7 * 70)));
  lab.within("race-tracking: wet length of the gap in mm", ran.wetLength(0, [0, 7, 0]) / MM, 2 * fine - coarse, {
    relative: 0.03,
  });
  lab.picture({ caption: "Race-tracking along the top row", frames: [frameOf(ran.fields, "0.85 s")] });

  await lab.from("full", async () => {
    const media = [{ porosity: 0.5, permeability: 1e-10, region: slab(1, 0, 38 * MM) }];
    const edge = { ...race, grid: gridOf(100, 20, 1, 2 * MM), fluid: RESIN, media, solids: [], stop: { time: 10 } };
    await runSketch(
      lab,
      { ...edge, boundaries: { ...race.boundaries, xMin: { pressure: 1e5 } } },
      "an edge channel",
      400_000,
    );
  });
}

/** Only a look at every cell finds a streak of one cell in 200. */
function hiddenStreak(lab: Lab): void {
  const [top, bottom] = [199, 0].map((row) => {
    const media = [
      { porosity: 0.5, permeability: 2e-10 },
      { region: slab(1, row * MM, (row + 1) * MM), porosity: 1, permeability: 6.6e-8 },
    ];
    const boundaries = { xMin: { pressure: 2e5 }, xMax: "vent", ...WALLS_IN_Y } as const;
    return loadSketch({
      grid: gridOf(302, 200, 3, MM),
      fluid: RESIN,
      media,
      boundaries,
      liquid: [],
      stop: { steps: 300 },
    }).scales.time;
  });
  lab.invariant.within("a streak at the top: time step, against its mirror image's", top, bottom, { relative: 1e-9 });
}

async function layerOnBoard(lab: Lab): Promise<void> {
  const name = "an open layer pressed into a board";
  const layer: Sketch = {
    grid: gridOf(1, 2, 40, MM / 10),
    fluid: { dynamicViscosity: 2, density: 1100 },
    boundaries: { zMin: "vent", zMax: { pressure: 5e5 } },
    media: [{ region: slab(2, 0, 3 * MM), porosity: 0.6, permeability: 1e-14 }],
    liquid: [slab(2, 3 * MM, 4 * MM)],
    stop: { time: 300 },
  };
  const { depth } = await runSketch(lab, layer, name, 20_000);
  lab.within(`${name}: depth`, depth, frontDepth(1e-14, 0.6, (5e5 * 300) / 2), { relative: 0.02 });
}

export default defineStudy({
  title: "Everyday free surfaces in SI",
  claim:
    "Tanks, wicks, moulds, drops and capillaries, written as a user would, give the right answer in a bounded number of steps, or say what is amiss.",
  oracle: "Free fall, Jurin's height, the square-root law and Washburn's; finite volumes for the gap.",
  formulas: [String.raw`L^2 = \frac{2K\,\Delta p\,t}{\varepsilon\mu}`, String.raw`h = \frac{p_\text{suction}}{\rho g}`],
  method:
    "Each case chooses its own clock. The bounds on steps are budgets, and check's estimate of them must be right to a factor of 3. Washburn's law leaves out the meniscus's own friction, which is why a capillary 3 widths long gets 15 %.",
  evidence: "oracle",
  equations: [20, 22],
  inQuick: false,
  seconds: 14,
  async run(lab) {
    await vents(lab);
    await layerOnBoard(lab);
    await lab.from("default", async () => {
      await freeLiquid(lab);
      await raceTracking(lab);
      hiddenStreak(lab);
    });
  },
});
