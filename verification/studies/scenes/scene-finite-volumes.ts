import type { Lab } from "../../lab.js";
import { type Agreement, agreementOf, VERDICTS } from "../../scenes/agreement.js";
import { creepingScene } from "../../scenes/creeping.js";
import { tryScenes } from "../../scenes/trials.js";
import { defineStudy } from "../../study.js";

/** Among fewer, chance alone can make more than a fifth warn. */
const ENOUGH_TO_COUNT = 100;

function sumUp(lab: Lab, findings: readonly Agreement[]): void {
  const { length } = findings;
  const kinds = Object.entries({ saturated: false, "with a front": true }).map(([label, hasFront]) => ({
    label,
    scenes: findings.filter((each) => each.hasFront === hasFront).toSorted((a, b) => a.greatest - b.greatest),
  }));
  const warning = (scenes: readonly Agreement[]): number => scenes.filter(({ warnings }) => warnings.length > 0).length;
  lab.atMost(
    `of ${length} scenes, those that are wrong`,
    findings.filter(({ verdict }) => verdict === "wrong").length,
    0,
  );
  if (length >= ENOUGH_TO_COUNT) {
    const excused = findings.filter(({ verdict }) => verdict === "off, and warned").length;
    lab.regression.atMost(`of ${length} scenes, the share that pass only by a warning`, excused / length, 0.2);
    lab.regression.atMost(
      `NOT MET, of ${length} scenes, the share with any warning (0.2 is the aim)`,
      warning(findings) / length,
      0.3,
    );
  }
  lab.table(
    `How ${length} scenes came out`,
    ["scenes", ...VERDICTS, "with a warning", "median error", "greatest error without a warning"],
    kinds.map(({ label, scenes }) => [
      label,
      ...VERDICTS.map((each) => scenes.filter(({ verdict }) => verdict === each).length),
      warning(scenes),
      scenes[scenes.length >> 1]?.greatest ?? null,
      scenes.findLast(({ warnings }) => warnings.length === 0)?.greatest ?? null,
    ]),
  );
  const series = kinds
    .filter(({ scenes }) => scenes.length > 1)
    .map(({ label, scenes }) => ({
      label,
      points: scenes.map(({ greatest }, k) => [Math.max(100 * greatest, 0.01), (k + 1) / scenes.length]),
    }));
  if (series.length === 0) return;
  lab.figure({
    name: `errors-${length}`,
    caption: `The errors of ${length} scenes on their own coarse grids, against the limit of the finite volumes.`,
    x: { label: "error (%)", log: true },
    y: { label: "share of the scenes within it", range: [0, 1.05] },
    series: [
      ...series,
      {
        label: "3 %",
        style: "dashed",
        points: [
          [3, 0],
          [3, 1],
        ],
      },
    ],
  });
}

export default defineStudy({
  title: "Random creeping scenes against finite volumes",
  claim:
    "A creeping flow or front in SI is within 3 %, or within the grid error that refinement shows, or carries a warning.",
  oracle: "Staggered finite volumes for the same equations, on two to four grids, taken to their limit.",
  formulas: [
    String.raw`\nabla p = \nabla\cdot\left[\mu_L(\nabla V + \nabla V^T)\right] - \mu K^{-1}V + \rho g, \quad \nabla\cdot V = 0`,
  ],
  method:
    "Blocks of media, open fluid and solids, 3 or 4 cells to the smallest. Compared are the mean velocity and, under a set inflow, the mean pressure; or the liquid that a front takes up, and its first moments. A scene that is further off than 3 % without a warning is run again on a grid twice as fine, and if need be four times.",
  evidence: "oracle",
  inQuick: false,
  seconds: 12,
  run: (lab) =>
    tryScenes(lab, {
      name: "scene-finite-volumes",
      counts: { quick: 5, default: 12, full: 100 },
      draw: creepingScene,
      test: (scene) => agreementOf(scene, lab),
      sumUp: (findings) => sumUp(lab, findings),
    }),
});
