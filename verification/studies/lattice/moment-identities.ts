import type Fraction from "fraction.js";
import { Vector } from "../../../solver/kernel/algebra.js";
import { parameter } from "../../../solver/kernel/expression.js";
import { AXES, type Axis, VELOCITIES } from "../../../solver/lattice.js";
import { coefficients } from "../../../solver/model.js";
import { MODELS, type Model } from "../../../solver/problem.js";
import { equilibriumPopulations, expand, forcing, weight } from "../../../solver/stages/collide/equilibrium.js";
import { collide } from "../../../solver/stages/collide/index.js";
import { moments, populations } from "../../../solver/stages/collide/moments.js";
import { CORE } from "../../../solver/state/domain.js";
import { quantitiesOf } from "../../../solver/state/quantities.js";
import { added, delta, Identities, moment, type RationalPoint, rationalPoint, THIRD, ZERO } from "../../exact.js";
import { range } from "../../numerics.js";
import { defineStudy } from "../../study.js";

const weightsAt = ({ value }: RationalPoint): Fraction[] => VELOCITIES.map((_, i) => value(weight(i)));

function isotropy(identities: Identities): void {
  const pairings = ([a, b, c, d]: Axis[]): Fraction =>
    added([delta(a, b).mul(delta(c, d)), delta(a, c).mul(delta(b, d)), delta(a, d).mul(delta(b, c))]).div(9);
  const expected = [() => ZERO.add(1), () => ZERO, ([a, b]: Axis[]) => delta(a, b).div(3), () => ZERO, pairings];
  identities.moments("weights", weightsAt(rationalPoint(0)), expected);
}

function chapmanEnskog(identities: Identities, model: Model, point: RationalPoint): void {
  const { input, value } = point;
  const tensor = {
    porosity: 0.5,
    permeability: [
      [2, 1, 1],
      [1, 2, 1],
      [1, 1, 2],
    ],
  } as const;
  const local = coefficients(quantitiesOf({ cells: [1, 1, 1], model, viscosity: 1, medium: tensor }).physics);
  const [porosity, viscosity] = [input("porosity"), input("viscosity")];
  const inertia = porosity.pow(model === "paper" ? -1 : -2);
  const f = populations(CORE.f);
  const flow = moments(f, local);
  const before = f.map((deviation, i) => value(deviation).add(weightsAt(point)[i]));
  const density = moment(before, []);
  const V = flow.velocity.components.map(value);

  const equilibrium = equilibriumPopulations(flow, local).map((deviation, i) =>
    value(deviation).add(weightsAt(point)[i]),
  );
  const stress = ([a, b]: Axis[]): Fraction => density.mul(THIRD.mul(delta(a, b)).add(inertia.mul(V[a]).mul(V[b])));
  const third = ([a, b, c]: Axis[]): Fraction =>
    added([V[a].mul(delta(b, c)), V[b].mul(delta(a, c)), V[c].mul(delta(a, b))])
      .mul(density)
      .div(3);
  identities.moments(`${model} equilibrium`, equilibrium, [() => density, ([a]) => density.mul(V[a]), stress, third]);

  const F = AXES.map((axis) => input(`F${axis}`));
  const work = (force: Fraction[], [a, b]: Axis[]): Fraction => inertia.mul(V[a].mul(force[b]).add(V[b].mul(force[a])));
  const source = expand(
    forcing(
      Vector.of((axis) => parameter(`F${axis}`)),
      local,
    ),
    flow.velocity,
  ).map(value);
  identities.moments(`${model} forcing`, source, [() => ZERO, ([a]) => F[a], (axes) => work(F, axes)]);

  const drag = (a: Axis): Fraction =>
    added(
      AXES.map((b) =>
        input(`r${Math.min(a, b)}${Math.max(a, b)}`)
          .mul(viscosity)
          .mul(V[b]),
      ),
    );
  const force = AXES.map((a) =>
    input(`g${a}`)
      .sub(drag(a))
      .mul(density)
      .mul(model === "paper" ? porosity : 1),
  );
  const tau = viscosity
    .mul(input("viscosityRatio"))
    .mul(3)
    .div(model === "paper" ? 1 : porosity)
    .add(0.5);
  const relaxed = (axes: Axis[]): Fraction =>
    moment(before, axes)
      .add(stress(axes).sub(moment(before, axes)).div(tau))
      .add(work(force, axes).mul(tau.sub(0.5)).div(tau));
  const after = collide(f, local).map((deviation, i) => value(deviation).add(weightsAt(point)[i]));
  identities.moments(`${model} collision`, after, [() => density, ([a]) => moment(before, [a]).add(force[a]), relaxed]);
  for (const a of AXES)
    identities.equal(`${model} velocity, ρV = J + F/2`, density.mul(V[a]), moment(before, [a]).add(force[a].div(2)));
}

export default defineStudy({
  title: "Chapman–Enskog moment identities",
  claim: "The expressions that the kernels run have exactly the moments from which the flow equations follow.",
  oracle:
    "Isotropy of the weights to fourth order. For the equilibrium ρ, ρV, ρI/3 + qρVV and (ρ/3)(Vδ + Vδ + Vδ); for the forcing " +
    "0, F and q(VF + FV); for the collision kept mass, added force and relaxed stress; q is 1/ε (paper) or 1/ε² (physical). " +
    "The third moment lacks the cubic term qρVVV of a Maxwellian. That is D3Q19's known defect, since cᵢₓ³ = cᵢₓ, and it makes " +
    "the viscous stress wrong by the order of the squared Mach number.",
  formulas: [
    String.raw`\sum_i f_i^{\mathrm{eq}}\,\mathbf{c}_i\mathbf{c}_i = \frac{\rho}{3}\,\mathsf{I} + q\rho\,\mathbf{V}\mathbf{V}`,
    String.raw`\sum_i T_i\,\mathbf{c}_i\mathbf{c}_i = q\,(\mathbf{V}\mathbf{F} + \mathbf{F}\mathbf{V})`,
  ],
  method:
    "The solver's traced expressions are evaluated in rational arithmetic, with no rounding, at eight seeded random points with " +
    "ε ≠ 1 and a full tensor. Two different rational functions of this degree agree at such a point with a chance below 1e-4.",
  evidence: "oracle",
  equations: [1, 4, 5, 7, 8, 9, 10, 11, 12, 13],
  seconds: 2,
  run(lab) {
    const identities = new Identities();
    isotropy(identities);
    for (const model of MODELS)
      for (const seed of range(8))
        chapmanEnskog(identities, model, rationalPoint(seed, { leastViscosity: ZERO, convection: ZERO.add(1) }));
    identities.gate(lab);
  },
});
