import type { CaseWood } from "../../../workbench/case/schema.js";
import { mean, range } from "../../numerics.js";
import { frontDepth } from "../../oracles/darcy.js";
import { integral } from "../../oracles/quadrature.js";
import { spruce } from "../../oracles/ringed-front.js";
import { gridOf, runSketch, type Sketch } from "../../si-cases.js";
import { defineStudy } from "../../study.js";

const [CELL, GEL_TIME, A, SPREAD] = [1e-4, 1200, 2.05e-9, 0.2 / 1300];

function press(cells: [number, number], viscosity: number, pressure: number, wood: CaseWood): Sketch {
  return {
    grid: gridOf(...cells, 1, CELL),
    fluid: { dynamicViscosity: viscosity, density: 1300, hardening: { gelTime: GEL_TIME } },
    boundaries: { yMin: "wall", yMax: { pressure, layer: "200 g/m^2" } },
    media: [{ wood }],
    liquid: [],
  };
}

/** ∫ dt/(1 + a exp(αt)). */
const unhardenedTime = (until: number): number => integral((t) => 1 / (1 + A ** (1 - t / GEL_TIME)), 0, until);
const meanOver = (from: number, value: (r: number) => number): number => integral(value, from, from + CELL, 200) / CELL;

/** The depth in a column of cells that runs along the rings, at a distance r across them. */
function alongRings(r: number, exposure: number): { depth: number; uptake: number } {
  const porosity = meanOver(r, (at) => spruce(at).porosity);
  const depth = frontDepth(
    meanOver(r, (at) => spruce(at).tangential),
    porosity,
    exposure,
  );
  return { depth, uptake: porosity * depth };
}

/** The cells down from the face at `top`, across the rings, as a front goes through them one by one. */
function acrossRings(
  top: number,
  isOver: (exposure: number, uptake: number) => boolean,
): { depth: number; exposure: number } {
  const step = CELL / 1000;
  let [depth, resistance, exposure, uptake] = [0, 0, 0, 0];
  for (let cell = 1; ; cell++) {
    const [porosity, resistivity] = [(at: number) => spruce(at).porosity, (at: number) => 1 / spruce(at).radial].map(
      (value) => meanOver(top - cell * CELL, value),
    );
    for (let k = 0; k < 1000; k++) {
      if (isOver(exposure, uptake)) return { depth, exposure };
      exposure += porosity * step * (resistance + (resistivity * step) / 2);
      [depth, resistance, uptake] = [depth + step, resistance + resistivity * step, uptake + porosity * step];
    }
  }
}

export default defineStudy({
  title: "Everyday glue in spruce",
  claim:
    "At the depths that real glue reaches, of a cell or two, the depth is right, and the densest wood takes the least.",
  oracle: "Darcy's law in one dimension with each cell's mean K, which the study integrates from the ring law.",
  formulas: [
    String.raw`\varepsilon\,\frac{\mathrm{d}L}{\mathrm{d}t} = \frac{\Delta p}{\mu(t)}\Big/\int_0^L \frac{\mathrm{d}x}{K}`,
  ],
  method:
    "200 g/m² of glue with a gel time of 20 min, on cells of 0.1 mm. Where the rings stand across the face, each column is taken to fill on its own. That leaves out the flow between columns, so the densest one gets 5 %.",
  evidence: "oracle",
  equations: [24, 25, 26, 27, 28, 29],
  seconds: 3,
  async run(lab) {
    const set = unhardenedTime(2 * GEL_TIME);
    const thick = await runSketch(lab, press([1, 33], 200, 0.8e6, { ringAngle: 0 }), "a third of a cell deep", 500);
    lab.within(
      "a third of a cell deep: depth",
      thick.depth,
      acrossRings(33 * CELL, (exposure) => exposure >= (0.8e6 * set) / 200).depth,
      { relative: 0.02 },
    );

    const lying = await runSketch(
      lab,
      press([1, 30], 2, 0.8e6, { grain: [1, 0, 0], radial: [0, 1, 0] }),
      "the grain in the plane",
      700,
    );
    const spent = acrossRings(30 * CELL, (_, uptake) => uptake >= SPREAD);
    lab.within("the grain in the plane: depth", lying.depth, spent.depth, { relative: 0.02 });
    lab.within(
      "the grain in the plane: time until the glue is used up",
      lying.summary.time,
      (2 * spent.exposure) / 0.8e6,
      { relative: 0.02 },
    );

    const columns = (exposure: number): ReturnType<typeof alongRings>[] =>
      range(29).map((x) => alongRings(-(x + 1) * CELL, exposure));
    const shallow = await runSketch(lab, press([29, 12], 20, 0.2e6, { ringAngle: 90 }), "a cell deep", 600);
    lab.within("a cell deep: mean depth", shallow.depth, mean(columns((0.2e6 * set) / 20).map(({ depth }) => depth)), {
      relative: 0.02,
    });

    const standing = await runSketch(lab, press([29, 20], 2, 0.8e6, { ringAngle: 90 }), "standing rings", 800);
    const expected = columns((SPREAD / mean(columns(1).map(({ uptake }) => uptake))) ** 2).map(
      ({ depth }) => 1000 * depth,
    );
    const depths = range(29).map((x) => 1000 * standing.wetLength(1, [x, 0, 0]));
    lab.within("standing rings: depth of the densest column in mm", Math.min(...depths), Math.min(...expected), {
      relative: 0.05,
    });
    lab.figure({
      name: "columns",
      caption: "The depth across one ring, when 200 g/m² have gone in.",
      x: { label: "x (mm)" },
      y: { label: "depth (mm)" },
      series: [
        { label: "darcylab", points: depths.map((depth, x) => [(x + 0.5) / 10, depth]) },
        { label: "each column alone", style: "line", points: expected.map((depth, x) => [(x + 0.5) / 10, depth]) },
      ],
    });

    await lab.from("default", async () => {
      for (const [name, most] of [
        ["glue-cross-section", 4000],
        ["glue-along-grain", 6000],
      ] as const)
        lab.invariant.atMost(`${name}: warnings`, (await runSketch(lab, lab.example(name), name, most)).warns(/./), 0);
    });
  },
});
