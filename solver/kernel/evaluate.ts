/** Evaluates expressions directly: in exact rationals for proofs, and in doubles for a kernel's uniform terms. */

import Fraction from "fraction.js";
import type { Arithmetic, Expr, Node } from "./expression.js";

type Leaf = Exclude<Node, { kind: "operation" }>;
type Rules<T> = Record<Arithmetic, (a: T, b: T) => T> & { below?(a: T, b: T): T };
export type Parameters = Readonly<Record<string, number>>;

function evaluator<T>(arithmetic: Rules<T>, leaf: (node: Leaf) => T): (expr: Expr) => T {
  const known = new Map<Expr, T>();
  return function evaluate(expr): T {
    const { node } = expr;
    if (node.kind !== "operation") return leaf(node);
    if (!known.has(expr)) {
      const [a, b] = node.operands.map(evaluate);
      known.set(expr, arithmetic[node.operator as Arithmetic](a, b));
    }
    return known.get(expr) as T;
  };
}

const DOUBLES: Rules<number> = {
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  mul: (a, b) => a * b,
  div: (a, b) => a / b,
  min: (a, b) => (b < a ? b : a),
  max: (a, b) => (a < b ? b : a),
  neg: (a) => -a,
  sqrt: Math.sqrt,
  below: (a, b) => Number(a < b),
};

const RATIONALS: Rules<Fraction> = {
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

function nameOf(node: Exclude<Leaf, { kind: "constant" }>): string {
  return node.kind === "parameter" ? node.name : `${node.stream.array}[${node.stream.direction}]`;
}

export function evaluateUniforms(uniforms: readonly Expr[], parameters: Parameters): number[] {
  return uniforms.map(
    evaluator(DOUBLES, (node) => {
      const value = node.kind === "constant" ? node.rounded : parameters[nameOf(node)];
      if (value === undefined) throw new Error(`no value for ${JSON.stringify(node)}`);
      return value;
    }),
  );
}

/** `input` is asked for each parameter by its name, and for each load as "array[direction]". */
export function exactly(input: (name: string) => Fraction): (expr: Expr) => Fraction {
  return evaluator(RATIONALS, (node) => (node.kind === "constant" ? node.value : input(nameOf(node))));
}
