import { MODELS } from "../../../solver/problem.js";
import { inTurn } from "../../numerics.js";
import { defineStudy } from "../../study.js";
import { frameOf, MASS_TOLERANCE } from "../../tracking.js";

export default defineStudy({
  title: "The paper's spruce sample, in both models",
  claim:
    "The paper's application runs whole: the glue follows the early wood, is conserved, and comes to rest as it hardens. The two models differ in how much goes in.",
  oracle:
    "Conservation of mass and solute, and a front at rest. The paper's figure has no numbers, and no measured depths are known, so the depths are shown and not gated.",
  method: "The shipped cases spruce-physical and spruce-paper, whose notes state each value that the paper leaves out.",
  evidence: "invariant",
  inQuick: false,
  seconds: 12,
  async run(lab) {
    const runs = await inTurn(MODELS, (model) => lab.run(lab.example(`spruce-${model}`)));
    for (const [m, { summary, history }] of runs.entries()) {
      const { mass, solute } = summary;
      lab.within(
        `${MODELS[m]}: mass gained against the ledger`,
        mass.final ?? Number.NaN,
        mass.initial + (mass.inflow ?? 0),
        { relative: MASS_TOLERANCE },
      );
      lab.within(
        `${MODELS[m]}: solute gained against the ledger`,
        solute?.final ?? Number.NaN,
        (solute?.initial ?? 0) + (solute?.inflow ?? 0),
        { relative: MASS_TOLERANCE },
      );
      const [before, last] = [-4, -1].map((k) => history.entries.at(k)?.meanDepth ?? Number.NaN);
      lab.regression.within(`${MODELS[m]}: the front has stopped`, before, last, { relative: 1e-4 });
    }
    lab.picture({
      caption: "The paper's penetration figure, from both models",
      frames: runs.map(({ fields }, m) => frameOf(fields, MODELS[m])),
    });
    lab.figure({
      name: "uptake",
      caption:
        "Glue that has entered the wood. The paper's model fills the whole cell where it should fill the pores, and so takes up about 1/ε too much.",
      x: { label: "step" },
      y: { label: "inflow for each cell of the face" },
      series: runs.map(({ history }, m) => ({
        label: MODELS[m],
        style: "line",
        points: history.entries.map(({ step, inflow }) => [step, inflow / 90]),
      })),
    });
  },
});
