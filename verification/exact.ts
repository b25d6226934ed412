/** Moments of the solver's expressions in rational arithmetic. */
import Fraction from "fraction.js";
import type { Arithmetic, Expr } from "../solver/kernel/expression.js";
import { AXES, type Axis, VELOCITIES } from "../solver/lattice.js";
import type { Lab } from "./lab.js";
import { seededRandom } from "./random.js";

export const ZERO: Fraction = new Fraction(0);
export const THIRD: Fraction = new Fraction(1, 3);

export const delta = (a: Axis, b: Axis): Fraction => new Fraction(Number(a === b));
export const added = (terms: readonly Fraction[]): Fraction => terms.reduce((all, term) => all.add(term), ZERO);

const RATIONALS: Record<Arithmetic, (a: Fraction, b: Fraction) => Fraction> = {
  add: (a, b) => a.add(b),
  sub: (a, b) => a.sub(b),
  mul: (a, b) => a.mul(b),
  div: (a, b) => a.div(b),
  min: (a, b) => (b.lt(a) ? b : a),
  max: (a, b) => (a.lt(b) ? b : a),
  neg: (a) => a.neg(),
  sqrt: (a) => {
    const [top, bottom] = [a.n, a.d].map((part) => BigInt(Math.round(Math.sqrt(Number(part)))));
    const root = new Fraction(top, bottom);
    if (!root.mul(root).equals(a)) throw new Error(`${a.toFraction()} has no rational root`);
    return root;
  },
};

/** `input` is asked for each parameter by its name, and for each load as "array[direction]". */
function exactly(input: (name: string) => Fraction): (expr: Expr) => Fraction {
  const known = new Map<Expr, Fraction>();
  return function evaluate(expr): Fraction {
    const { node } = expr;
    if (node.kind === "constant") return node.value;
    if (node.kind === "load") return input(`${node.stream.array}[${node.stream.direction}]`);
    if (node.kind !== "operation") return input(node.name);
    if (!known.has(expr)) {
      const [a, b] = node.operands.map(evaluate);
      known.set(expr, RATIONALS[node.operator as Arithmetic](a, b));
    }
    return known.get(expr) as Fraction;
  };
}

/** Every list of `order` axes. */
function indices(order: number): Axis[][] {
  return order === 0 ? [[]] : indices(order - 1).flatMap((rest) => AXES.map((axis) => [...rest, axis]));
}

/** Σ fᵢ cᵢₐ cᵢᵦ … */
export function moment(f: readonly Fraction[], axes: readonly Axis[]): Fraction {
  return added(f.map((value, i) => axes.reduce((product, axis) => product.mul(VELOCITIES[i][axis]), value)));
}

export interface RationalPoint {
  /** The value of a parameter or a load: a seeded random fraction in (0, 1), unless it was given. */
  input(name: string): Fraction;
  value(expr: Expr): Fraction;
}

export function rationalPoint(seed: number, given: Record<string, Fraction> = {}): RationalPoint {
  const random = seededRandom(seed);
  const known = new Map(Object.entries(given));
  const input = (name: string): Fraction => {
    const value = known.get(name) ?? new Fraction(1 + Math.floor(random() * 1_000_000), 1_000_003);
    known.set(name, value);
    return value;
  };
  return { input, value: exactly(input) };
}

/** Counts, for each named identity, the components that are not exactly equal. */
export class Identities {
  private readonly unequal = new Map<string, number>();

  equal(name: string, computed: Fraction, expected: Fraction): void {
    this.unequal.set(name, (this.unequal.get(name) ?? 0) + Number(!computed.equals(expected)));
  }

  moments(name: string, f: readonly Fraction[], expected: readonly ((axes: Axis[]) => Fraction)[]): void {
    for (const [order, value] of expected.entries()) {
      for (const axes of indices(order)) this.equal(`${name}, moment ${order}`, moment(f, axes), value(axes));
    }
  }

  gate(lab: Lab): void {
    for (const [name, count] of this.unequal) lab.atMost(`${name}: unequal components`, count, 0);
  }
}
