import type { Problem } from "../../../solver/problem.js";
import { apparentPermeability } from "../../../workbench/run/summary.js";
import type { Lab } from "../../lab.js";
import { inTurn } from "../../numerics.js";
import { SPHERE_ARRAY_DRAG, sphereArrayPermeability } from "../../oracles/published.js";
import { defineStudy } from "../../study.js";

const SIDE = 48;
const radiusAt = (fraction: number): number => SIDE * Math.cbrt((3 * fraction) / (4 * Math.PI));

/** The whole cell, or the quarter of it between its planes of symmetry. */
async function permeability(lab: Lab, fraction: number, tau: number, part: "whole" | "quarter"): Promise<number> {
  const { problem: whole } = lab.example("sphere-array", {
    fluid: { kinematicViscosity: (tau - 0.5) / 3 },
    solids: [{ region: { sphere: { center: [24, 24, 24], radius: radiusAt(fraction) } } }],
  });
  const mirrors = { yMin: "symmetry", yMax: "symmetry", zMin: "symmetry", zMax: "symmetry" } as const;
  const problem: Problem =
    part === "whole" ? whole : { ...whole, cells: [SIDE, SIDE / 2, SIDE / 2], boundaries: mirrors };
  return apparentPermeability(problem, await lab.simulate(problem, { steady: 1e-4, steps: 1e5 })).x;
}

export default defineStudy({
  title: "Zick and Homsy's arrays of spheres",
  claim: "Flow resolved round solid cells gives the published permeability, whatever the relaxation time.",
  oracle: "Zick & Homsy, J. Fluid Mech. 115, 13 (1982), table 2, for the simple cubic array: k = L³/(6πaK).",
  method:
    "One sphere of the nominal radius in a periodic cell of 48³, at τ = 2. The sweep uses a quarter of the cell between symmetry " +
    "faces, and one run of the whole cell checks that. What error remains is the staircase surface's.",
  evidence: "oracle",
  equations: [2, 6],
  inQuick: false,
  seconds: 12,
  async run(lab) {
    const reference = await permeability(lab, 0.343, 2, "quarter");
    lab.invariant.within(
      "solid fraction 0.343: k at τ = 0.8 against τ = 2",
      await permeability(lab, 0.343, 0.8, "quarter"),
      reference,
      { relative: 1e-3 },
    );
    await lab.from("default", async () => {
      lab.invariant.within(
        "solid fraction 0.343: k at τ = 0.6 against τ = 2",
        await permeability(lab, 0.343, 0.6, "quarter"),
        reference,
        { relative: 1e-3 },
      );
      lab.invariant.within(
        "solid fraction 0.343: the whole cell against its quarter",
        await permeability(lab, 0.343, 2, "whole"),
        reference,
        { relative: 1e-9 },
      );
    });
    const drags = await inTurn(SPHERE_ARRAY_DRAG, async ([fraction, drag]) => {
      const [computed, published] = [
        await permeability(lab, fraction, 2, "quarter"),
        sphereArrayPermeability(SIDE, radiusAt(fraction), drag),
      ];
      lab.within(`solid fraction ${fraction}: permeability`, computed, published, { relative: 0.04 });
      return [fraction, (drag * published) / computed];
    });
    lab.figure({
      name: "drag",
      caption: "The drag on a sphere of the array, over Stokes's drag on a lone one.",
      x: { label: "solid fraction" },
      y: { label: "drag coefficient K", log: true },
      series: [
        { label: "darcylab", points: drags },
        { label: "Zick & Homsy", style: "line", points: SPHERE_ARRAY_DRAG },
      ],
    });
  },
});
