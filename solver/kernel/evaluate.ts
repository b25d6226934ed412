/** Evaluates expressions directly, in any arithmetic: here in doubles, for a kernel's uniform terms. */

import type { Arithmetic, Expr, Node } from "./expression.js";

type Leaf = Exclude<Node, { kind: "operation" }>;
export type Rules<T> = Record<Arithmetic, (a: T, b: T) => T> & { below?(a: T, b: T): T };
export type Parameters = Readonly<Record<string, number>>;

export function evaluator<T>(arithmetic: Rules<T>, leaf: (node: Leaf) => T): (expr: Expr) => T {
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

export function nameOf(node: Exclude<Leaf, { kind: "constant" }>): string {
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
