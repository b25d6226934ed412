import type { Fields } from "../../../solver/fields.js";
import { MODELS, type Model, type Problem } from "../../../solver/problem.js";
import { sliceOf } from "../../../workbench/run/slice.js";
import { inTurn, largest } from "../../numerics.js";
import { cellsOf } from "../../probes.js";
import { wetCells } from "../../shapes.js";
import { defineStudy } from "../../study.js";
import { MASS_TOLERANCE } from "../../tracking.js";

const ROUND_OFF = 1e-12;
const DISC = { porosity: 0.3, permeability: 0.5 };
const OUTSIDE = { porosity: 0.7, permeability: 2 };
const inDisc = ([x, y]: readonly number[]): boolean => Math.hypot(x - 20, y - 15.3) < 8;

function roundDisc(model: Model): Problem {
  const medium: Problem["medium"] = (centre) => (inDisc(centre) ? DISC : undefined);
  return {
    cells: [48, 32, 1],
    model,
    viscosity: 0.1,
    acceleration: [2e-5, 0, 0],
    medium,
    solute: { diffusivity: 0.01, initial: () => 1 },
  };
}

/** Liquid of concentration 0.8 invades from x = 0, ahead of it a plug of the given concentration. */
function invasion(plug: number): Problem {
  return {
    cells: [48, 32, 1],
    viscosity: 0.1,
    boundaries: { xMin: { pressure: 3e-3, concentration: 0.8 }, xMax: "wall" },
    medium: (centre) => (inDisc(centre) ? DISC : OUTSIDE),
    liquid: ([x]) => Number(x < 4),
    solute: { diffusivity: 0.01, initial: () => plug },
  };
}

const departure = (fields: Fields, from: number): number =>
  largest(wetCells(fields).map(({ concentration }) => concentration - from));

export default defineStudy({
  title: "A uniform concentration stays uniform",
  claim: "In the physical model, flow through varying porosity and a moving front neither gather nor thin the solute.",
  oracle: "A constant solves the transport equation in any flow; a mixture stays between its parts.",
  formulas: [String.raw`C_{\min} \le C(\mathbf{x}, t) \le C_{\max}`],
  method:
    "Flow round and through a porous disc (ε = 0.3); then a front that invades a dry medium past that disc, once with one concentration and once behind a plug of pure solvent.",
  evidence: "invariant",
  equations: [18],
  inQuick: false,
  seconds: 4,
  async run(lab) {
    const [physical, paper] = await inTurn(MODELS, (model) => lab.simulate(roundDisc(model), { steps: 4000 }));
    lab.atMost("round a porous disc: greatest departure", departure(physical, 1), ROUND_OFF);
    const [uniform, mixed] = await inTurn([0.8, 0], (plug) => lab.simulate(invasion(plug), { steps: 6000 }));
    lab.atMost("through an invading front: greatest departure", departure(uniform, 0.8), ROUND_OFF);
    lab.atMost("behind a plug of solvent: greatest excursion beyond 0 to 0.8", departure(mixed, 0.4) - 0.4, ROUND_OFF);
    lab.within(
      "behind a plug of solvent: solute held against 0.8 of the inflow",
      mixed.soluteMass,
      0.8 * (mixed.flowed.in - mixed.flowed.out),
      { relative: ROUND_OFF },
    );
    lab.within("behind a plug of solvent: solute held against the ledger", mixed.soluteMass, mixed.flowed.solute, {
      relative: MASS_TOLERANCE,
    });
    const boundaries = { xMin: { velocity: [0.01, 0, 0], concentration: 0.8 }, xMax: { pressure: 0 } } as const;
    const rinsed = await lab.simulate({ ...invasion(0), liquid: undefined, boundaries }, { steps: 200 });
    lab.within(
      "a full medium, fed with solute: what it holds against the ledger",
      rinsed.soluteMass,
      rinsed.flowed.solute,
      {
        relative: MASS_TOLERANCE,
      },
    );
    const extremes = (fields: Fields): number[] =>
      [Math.min, Math.max].map((pick) => pick(...cellsOf(fields).map(({ concentration }) => concentration)));
    lab.table(
      "Concentration after flowing round the disc",
      ["model", "least", "greatest"],
      [
        ["physical", ...extremes(physical)],
        ["paper", ...extremes(paper)],
      ],
    );
    const frames = [physical, paper].map((fields, m) => ({
      label: MODELS[m],
      slice: sliceOf(fields, (cell) => cell.concentration),
    }));
    lab.picture({ caption: "A concentration that began at 1 everywhere, in the two models", quantity: "C", frames });
    lab.picture({
      caption: "The front, behind its plug of solvent",
      quantity: "C",
      frames: [{ label: "", slice: sliceOf(mixed, (cell) => cell.concentration) }],
    });
  },
});
