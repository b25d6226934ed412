import { cosDegrees, exp, log, log1p, power, sinDegrees } from "../../../solver/kernel/portable.js";
import { AXES, dot, triple } from "../../../solver/lattice.js";
import { principalAxes } from "../../../solver/medium.js";
import { cureAt, exposure, timeOfCure } from "../../../solver/stages/harden.js";
import { timeToSet } from "../../../workbench/materials/adhesive.js";
import type { Lab } from "../../lab.js";
import { largest, mean, range } from "../../numerics.js";
import { rotatedTensor } from "../../oracles/darcy.js";
import { seededRandom } from "../../random.js";
import { defineStudy } from "../../study.js";

type Of = (x: number) => number;

const evenly = (from: number, to: number, count = 241): number[] =>
  range(count).map((k) => from + ((to - from) * k) / (count - 1));
const radians = (degrees: number): number => (degrees * Math.PI) / 180;

function functions(lab: Lab): void {
  const pairs: [string, Of, Of, number[]][] = [
    ["exp", exp, Math.exp, [...evenly(-1.01, 1), ...evenly(-700, 700)]],
    ["log", log, Math.log, [...evenly(0.011, 3), ...evenly(-690, 691).map(Math.exp)]],
    ["log1p", log1p, Math.log1p, [...evenly(-0.9, 0.91), 1e-20, -1e-9]],
    ["power", (x) => power(1.7, x), (x) => 1.7 ** x, evenly(-12, 12)],
    ["2 + cos", (x) => 2 + cosDegrees(x), (x) => 2 + Math.cos(radians(x)), evenly(-600, 600)],
    ["2 + sin", (x) => 2 + sinDegrees(x), (x) => 2 + Math.sin(radians(x)), evenly(-600, 600)],
  ];
  for (const [name, own, exact, places] of pairs)
    lab.atMost(`${name}: greatest relative error`, largest(places.map((x) => own(x) / exact(x) - 1)), 1e-12);
}

function principalValues(lab: Lab): void {
  const random = seededRandom(9);
  const errors = range(30).flatMap((k) => {
    const given = [1, k % 5 === 0 ? 1 : 2 + random(), 10 ** (1 + 3 * random())];
    const matrix = rotatedTensor(
      given,
      triple(() => random() - 0.5),
      6 * random(),
    );
    const { values, axes } = principalAxes(matrix);
    return [
      ...values.toSorted((a, b) => a - b).map((value, n) => value / given[n] - 1),
      ...axes.flatMap((axis, n) => AXES.map((a) => (dot(matrix[a], axis) - values[n] * axis[a]) / given[2])),
      ...axes.flatMap((axis, n) => axes.map((other, m) => dot(axis, other) - Number(m === n))),
    ];
  });
  lab.atMost("principal values and axes of turned tensors: greatest error", largest(errors), 1e-10);
}

function cure(lab: Lab): void {
  for (const law of [
    { a: 0.003, alpha: 0.04, beta: 0 },
    { a: 0.5, alpha: 2e-7, beta: 0 },
  ]) {
    const factor: Of = (time) => 1 + law.a * Math.exp(law.alpha * time);
    const summed = (from: number, to: number): number =>
      (to - from) * mean(range(4000).map((k) => 1 / factor(from + ((to - from) * (k + 0.5)) / 4000)));
    const [name, end] = [`α = ${law.alpha}`, timeToSet(law)];
    lab.within(`${name}: the cure`, cureAt(law, 170), factor(170), { relative: 1e-12 });
    lab.within(`${name}: its inverse`, timeOfCure(law, factor(170)), 170, { relative: 1e-8 });
    lab.within(`${name}: ∫dt/ν`, exposure(law, 30, 250), summed(30, 250), { relative: 1e-6 });
    lab.within(`${name}: the share of it that is left once set`, summed(end, 3 * end) / summed(0, 3 * end), 1e-5, {
      relative: 1e-3,
    });
  }
}

export default defineStudy({
  title: "The solver's own small functions",
  claim: "The functions that are written out, so as to round alike everywhere, have their true values.",
  oracle:
    "JavaScript's Math; tensors that are made from their principal axes; the midpoint rule for the hardening law.",
  method: "Each over its whole range.",
  evidence: "oracle",
  seconds: 0,
  run(lab) {
    functions(lab);
    principalValues(lab);
    cure(lab);
  },
});
