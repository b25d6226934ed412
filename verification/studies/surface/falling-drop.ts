import type { Problem } from "../../../solver/problem.js";
import type { Lab } from "../../lab.js";
import { curve, inTurn, largest, type Point, range } from "../../numerics.js";
import { segmentAngle } from "../../oracles/capillarity.js";
import { centroid, volumeOf } from "../../shapes.js";
import { defineStudy, type Picture } from "../../study.js";
import { frameOf, MASS_TOLERANCE, track } from "../../tracking.js";

const [GRAVITY, UNDERSIDE] = [1e-6, 56.18];

interface Fall {
  readonly drift: Point[];
  readonly worstDrift: number;
  /** [step, distance fallen]. */
  readonly path: Point[];
  /** When liquid first reaches the wall: the cell at the wall under it is more than half full. */
  readonly impact: number;
  readonly frames: Picture["frames"];
  readonly finalAngle: number;
}

async function fall(lab: Lab, problem: Problem, steps: number, interval: number): Promise<Fall> {
  const frames: Picture["frames"][number][] = [];
  const [nx, , nz] = problem.cells;
  const { samples, ...mass } = await track(lab, problem, steps, interval, (fields) => {
    if (fields.step % (steps / 4) === 0) frames.push(frameOf(fields));
    const touches = range(nx * nz).some((k) => fields.at(k % nx, 0, Math.floor(k / nx)).fill > 0.5);
    return { step: fields.step, height: centroid(fields)[1], touches, volume: volumeOf(fields) };
  });
  const [first, last] = [samples[0], samples[samples.length - 1]];
  const path = samples.map(({ step, height }): Point => [step, first.height - height]);
  return {
    ...mass,
    path,
    frames,
    impact: samples.find(({ touches }) => touches)?.step ?? Number.NaN,
    finalAngle: segmentAngle(last.volume, last.height),
  };
}

function gate(
  lab: Lab,
  name: string,
  { path, worstDrift }: Fall,
  gravity: number,
  step: number,
  tolerance: number,
): void {
  lab.invariant.atMost(`${name}: mass drift`, worstDrift, MASS_TOLERANCE);
  const distance = path.find(([at]) => at === step)?.[1] ?? Number.NaN;
  lab.within(`${name}: distance at step ${step}`, distance, (gravity * step ** 2) / 2, { relative: tolerance });
}

async function papersDrop(lab: Lab, radius: number, offset: number, model: "paper" | "physical"): Promise<Fall> {
  const liquid = [
    { sphere: { center: [70 + offset, UNDERSIDE + radius + offset / 2, 0.5] as [number, number, number], radius } },
  ];
  const result = await fall(lab, lab.example("falling-drop", { liquid, model }).problem, 20000, 50);
  const name = `${model}, R = ${radius}, offset ${offset}`;
  gate(lab, name, result, GRAVITY, 10000, 0.015);
  lab.within(`${name}: step of impact`, result.impact, 10600, { absolute: 150 });
  return result;
}

export default defineStudy({
  title: "The paper's falling drop",
  claim:
    "A drop falls freely, strikes the wall on time, and keeps its mass to round-off, where the paper keeps it to 1 %.",
  oracle: "Free fall, gt²/2, and the conservation of mass.",
  formulas: [String.raw`s = \tfrac{1}{2}\,g t^2`],
  method:
    "140 × 140 cells, τ = 0.7, g = 1e-6, 20,000 steps, sampled every 50, at several radii and offsets within a cell; the mass is " +
    "summed from the fields. Then a drop in three dimensions, and one of R = 16 with surface tension on a wall of 150°.",
  evidence: "oracle",
  equations: [19, 20, 21, 22],
  seconds: 9,
  async run(lab) {
    const drops = [await papersDrop(lab, 8, 0, "paper")];
    await lab.from("default", async () => {
      await inTurn(
        [
          [8, 0],
          [8, 0.3],
          [8, 0.5],
          [12, 0.2],
          [16, 0.4],
        ],
        async ([radius, offset]) => drops.push(await papersDrop(lab, radius, offset, "physical")),
      );
      gate(lab, "3D, R = 8", await fall(lab, lab.example("falling-drop-3d").problem, 3200, 200), 1e-5, 2400, 0.015);
      const tense = await fall(lab, lab.example("hydrophobic-wall").problem, 20000, 500);
      gate(lab, "with tension, R = 16", tense, GRAVITY, 10000, 0.03);
      lab.regression.atLeast("with tension: it stays a bead, of apparent angle", tense.finalAngle, 120);
      lab.picture({ caption: "With surface tension, on a hydrophobic wall", frames: tense.frames });
      lab.table("All of the drops", ["greatest mass drift"], [[largest(drops.map(({ worstDrift }) => worstDrift))]]);
    });
    const [{ drift, path, frames }] = drops;
    lab.picture({ caption: "The paper's drop, which has no surface tension", frames });
    lab.figure({
      name: "mass",
      caption: "Mass against time, as in the paper's figure. The impact is at step 10,600.",
      x: { label: "step" },
      y: { label: "relative change of mass", range: [-2e-15, 2e-15] },
      series: [{ label: "", style: "line", points: drift }],
    });
    lab.figure({
      name: "fall",
      caption: "The distance that the centroid has fallen.",
      x: { label: "step" },
      y: { label: "cells" },
      series: [
        { label: "darcylab", points: path.filter(([step]) => step % 500 === 0) },
        { label: "gt²/2", style: "line", points: curve(0, 11000, (t) => (GRAVITY * t * t) / 2) },
      ],
    });
  },
});
