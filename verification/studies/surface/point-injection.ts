import { coverage } from "../../../workbench/case/coverage.js";
import { inTurn } from "../../numerics.js";
import { rotatedTensor } from "../../oracles/darcy.js";
import { liquidMean } from "../../shapes.js";
import { defineStudy } from "../../study.js";
import { frameOf } from "../../tracking.js";

const [SIDE, EASY] = [80, 1e-2];

export default defineStudy({
  title: "Injection at a point into an inclined tensor",
  claim: "Liquid that is injected at a point spreads as an ellipse along the tensor's axes.",
  oracle: "The ellipse has the axis ratio √(K₁/K₂), and lies along the easy axis.",
  method:
    "A source in the four middle cells of 80 × 80, with ε = 0.5, σ = 0.2 and the easy axis at 45°, for 15,000 steps. The axes come from the second moments of the fill.",
  evidence: "oracle",
  equations: [9, 20],
  inQuick: false,
  seconds: 3,
  async run(lab) {
    const frames = await inTurn([4, 10], async (ratio) => {
      const cells = [SIDE, SIDE, 1] as const;
      const fields = await lab.simulate(
        {
          cells,
          viscosity: 0.2 * EASY,
          medium: { porosity: 0.5, permeability: rotatedTensor([EASY, EASY / ratio, EASY], [0, 0, 1], Math.PI / 4) },
          liquid: coverage([{ sphere: { center: [SIDE / 2, SIDE / 2, 0], radius: 2.5 } }], cells),
          massSource: ([x, y]) => (Math.abs(x - SIDE / 2) < 1 && Math.abs(y - SIDE / 2) < 1 ? 0.006 : 0),
        },
        { steps: 15000 },
      );
      const [xx, yy, xy] = [
        [0, 0],
        [1, 1],
        [0, 1],
      ].map(([a, b]) => liquidMean(fields, ({ centre }) => (centre[a] - SIDE / 2) * (centre[b] - SIDE / 2)));
      const spread = Math.hypot(xx - yy, 2 * xy);
      lab.within(`K₁/K₂ = ${ratio}: axis ratio`, Math.sqrt((xx + yy + spread) / (xx + yy - spread)), Math.sqrt(ratio), {
        relative: 0.05,
      });
      lab.within(`K₁/K₂ = ${ratio}: direction in degrees`, (90 / Math.PI) * Math.atan2(2 * xy, xx - yy), 45, {
        absolute: 2,
      });
      return frameOf(fields, `K₁/K₂ = ${ratio}`);
    });
    lab.picture({ caption: "The wetted ellipses", frames });
  },
});
