import type Fraction from "fraction.js";
import { Vector } from "../../../solver/kernel/algebra.js";
import { parameter } from "../../../solver/kernel/expression.js";
import type { Axis } from "../../../solver/lattice.js";
import { coefficients } from "../../../solver/model.js";
import { MODELS } from "../../../solver/problem.js";
import { equilibriumPopulations } from "../../../solver/stages/collide/equilibrium.js";
import { collide } from "../../../solver/stages/collide/index.js";
import { moments, populations } from "../../../solver/stages/collide/moments.js";
import { carriers, collideSolute, SOLUTE } from "../../../solver/stages/solute/index.js";
import { CORE } from "../../../solver/state/domain.js";
import { quantitiesOf } from "../../../solver/state/quantities.js";
import { delta, Identities, moment, rationalPoint, ZERO } from "../../exact.js";
import { range } from "../../numerics.js";
import { defineStudy } from "../../study.js";

export default defineStudy({
  title: "Moments of the solute's equilibrium",
  claim:
    "The solute's equilibrium has exactly the moments of each model's transport equation, and its collision keeps the solute.",
  oracle: "For unit C: ε, εV + D∇ε and εI/3 (paper); ρ − 1 + ε, ρV and (θ + ρ − 1)I/3 + ρVV/ε² (physical).",
  formulas: [
    String.raw`\sum_i h_i^{\mathrm{eq}} = (\rho - 1 + \varepsilon)\,C`,
    String.raw`\sum_i h_i^{\mathrm{eq}}\,\mathbf{c}_i = \rho\,\mathbf{V}C`,
  ],
  method:
    "The solver's own expressions in rational arithmetic, at six seeded random points, with the fluid in equilibrium.",
  evidence: "oracle",
  equations: [15, 16, 17],
  seconds: 1,
  run(lab) {
    const identities = new Identities();
    for (const model of MODELS) {
      const { physics } = quantitiesOf({
        cells: [1, 1, 1],
        model,
        viscosity: 1,
        medium: () => undefined,
        solute: { diffusivity: 1 },
      });
      const local = coefficients(physics);
      const f = equilibriumPopulations(
        { excessDensity: parameter("excess"), velocity: Vector.of((axis) => parameter(`V${axis}`)) },
        local,
      );
      for (const seed of range(6)) {
        const { input, value } = rationalPoint(seed, { convection: ZERO.add(1) });
        const [porosity, excess] = [input("porosity[0]"), input("excess")];
        const flux = (a: Axis): Fraction => excess.add(1).mul(input(`V${a}`));
        const paper = [
          () => porosity,
          ([a]: Axis[]) =>
            porosity
              .mul(value(moments(f, local).velocity.at(a)))
              .add(input("diffusivity").mul(input(`porositySlope${a}[0]`))),
          ([a, b]: Axis[]) => porosity.mul(delta(a, b)).div(3),
        ];
        const physical = [
          () => excess.add(porosity),
          ([a]: Axis[]) => flux(a),
          ([a, b]: Axis[]) =>
            input("leastPorosity")
              .add(excess)
              .mul(delta(a, b))
              .div(3)
              .add(
                flux(a)
                  .mul(input(`V${b}`))
                  .div(porosity.pow(2)),
              ),
        ];
        identities.moments(
          `${model} equilibrium`,
          carriers(physics, f, local).map(value),
          model === "paper" ? paper : physical,
        );
        const [any, h] = [populations(CORE.f), populations(SOLUTE.h)];
        const after = collideSolute(physics, h, any, collide(any, local), local);
        identities.equal(
          `${model} collision, change of solute`,
          moment(after.map(value), []).sub(moment(h.map(value), [])),
          ZERO,
        );
      }
    }
    identities.gate(lab);
  },
});
