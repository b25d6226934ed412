import type { Fields } from "../../../solver/fields.js";
import type { Model } from "../../../solver/problem.js";
import type { Lab } from "../../lab.js";
import { curve, inTurn } from "../../numerics.js";
import { segmentAngle } from "../../oracles/capillarity.js";
import { centroid, volumeOf } from "../../shapes.js";
import { defineStudy } from "../../study.js";
import { frameOf } from "../../tracking.js";

const ANGLES = [45, 90, 135];

/** The wall is the lower face, or a slab of solid cells `floor` thick. */
async function settle(
  lab: Lab,
  contactAngle: number,
  floor: number,
  model: Model = "physical",
): Promise<{ angle: number; fields: Fields }> {
  const { problem, stop } = lab.example("sessile-drop", {
    model,
    fluid: { kinematicViscosity: 0.2 / 3, surfaceTension: model === "paper" ? 0.003 : 0.01, contactAngle },
    solids: floor > 0 ? [{ region: { box: { min: [0, 0, 0], max: [120, floor, 1] } } }] : [],
    liquid: [{ sphere: { center: [60.3, floor, 0.5], radius: 20 } }],
  });
  const fields = await lab.simulate(problem, stop);
  return { angle: segmentAngle(volumeOf(fields), centroid(fields)[1] - floor), fields };
}

export default defineStudy({
  title: "A sessile drop",
  claim: "A drop on a wall, or on solid cells, settles at the contact angle that it is given.",
  oracle:
    "Without gravity the drop is a circular segment, whose angle follows from its area and the height of its centroid.",
  formulas: [
    String.raw`A = R^2\,(\theta - \sin\theta\cos\theta)`,
    String.raw`\bar y = \frac{2R^3\sin^3\theta}{3A} - R\cos\theta`,
  ],
  method:
    "A half disc of R = 20 at τ = 0.7 and γ = 0.01, after 10,000 steps. The paper's model has no contact angle of its own; with the same wall rule it shows the trend only.",
  evidence: "oracle",
  equations: [3],
  inQuick: false,
  seconds: 12,
  async run(lab) {
    lab.within("on solid cells, 135°", (await settle(lab, 135, 3)).angle, 135, { absolute: 5 });
    await lab.from("default", async () => {
      const drops = await inTurn(ANGLES, (angle) => settle(lab, angle, 0));
      for (const [k, { angle }] of drops.entries())
        lab.within(`on a wall, ${ANGLES[k]}°`, angle, ANGLES[k], { absolute: 5 });
      lab.figure({
        name: "angles",
        caption: "The angle at which the drop settles, less the angle that it was given. The gate is dashed.",
        x: { label: "contact angle in degrees", range: [30, 150] },
        y: { label: "error in degrees", range: [-6, 6] },
        series: [
          { label: "", style: "joined", points: drops.map(({ angle }, k) => [ANGLES[k], angle - ANGLES[k]]) },
          ...[-5, 5].map((error) => ({
            label: "",
            style: "dashed" as const,
            colour: 7,
            points: curve(30, 150, () => error, 1),
          })),
        ],
      });
      lab.picture({
        caption: "The drops at rest",
        frames: drops.map(({ fields }, k) => frameOf(fields, `${ANGLES[k]}°`)),
      });
      lab.regression.atMost("paper model, 45°: it wets", (await settle(lab, 45, 0, "paper")).angle, 85);
      lab.regression.atLeast("paper model, 135°: it is hydrophobic", (await settle(lab, 135, 0, "paper")).angle, 100);
    });
  },
});
