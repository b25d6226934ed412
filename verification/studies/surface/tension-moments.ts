import Fraction from "fraction.js";
import { Vector } from "../../../solver/kernel/algebra.js";
import { parameter } from "../../../solver/kernel/expression.js";
import { AXES, type Axis } from "../../../solver/lattice.js";
import { coefficients } from "../../../solver/model.js";
import { tensionTerm } from "../../../solver/stages/tension/stress.js";
import { quantitiesOf } from "../../../solver/state/quantities.js";
import { delta, Identities, rationalPoint, ZERO } from "../../exact.js";
import { defineStudy } from "../../study.js";

/** Gradients, each with its length, which is rational. */
const GRADIENTS = [
  [1, 2, 2, 3],
  [2, -3, 6, 7],
  [-4, 4, 7, 9],
  [8, 1, -4, 9],
  [0, 3, 4, 5],
];

export default defineStudy({
  title: "Moments of the paper's tension term",
  claim: "The term adds no mass and no momentum, and exactly the paper's stress.",
  oracle: "The second moment is εS, with the paper's tensor S.",
  formulas: [
    String.raw`\mathsf{S} = \frac{2A\tau}{9\,|\mathbf{F}|}\left(\mathbf{F}\mathbf{F} - |\mathbf{F}|^2\,\mathsf{I}\right)`,
  ],
  method: "The solver's own expression in rational arithmetic, at five gradients and seeded random A, ν and ε.",
  evidence: "oracle",
  equations: [3, 12, 13],
  seconds: 1,
  run(lab) {
    const identities = new Identities();
    const { physics } = quantitiesOf({
      cells: [1, 1, 1],
      model: "paper",
      viscosity: 1,
      medium: { porosity: 0.5, permeability: 1 },
    });
    const term = tensionTerm(
      Vector.of((axis) => parameter(`F${axis}`)),
      coefficients(physics),
    );
    for (const [seed, parts] of GRADIENTS.entries()) {
      const F = parts.map((part) => new Fraction(part, 11));
      const { input, value } = rationalPoint(seed, {
        leastViscosity: ZERO,
        ...Object.fromEntries(AXES.map((axis) => [`F${axis}`, F[axis]])),
      });
      const tau = input("viscosity").mul(input("viscosityRatio")).mul(3).add(0.5);
      const factor = input("porosity").mul(input("tensionParameter")).mul(tau).mul(2).div(9).div(F[3]);
      const stress = ([a, b]: Axis[]): Fraction => factor.mul(F[a].mul(F[b]).sub(F[3].pow(2).mul(delta(a, b))));
      identities.moments("tension", term.map(value), [() => ZERO, () => ZERO, stress]);
    }
    identities.gate(lab);
  },
});
