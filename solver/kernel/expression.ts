/** The expression type in which per-cell physics is written. Constants are exact rationals and fold as they meet. */
import Fraction from "fraction.js";

export type Arithmetic = "add" | "sub" | "mul" | "div" | "min" | "max" | "neg" | "sqrt";
/** Only a kernel over a list of cells can decide anything. A condition is 1 or 0. */
export type Operator = Arithmetic | "below" | "has" | "among" | "choose";
export type Scalar = Expr | number;

/** One value per cell: a field (direction 0), or one direction of a set of populations. */
export interface Stream {
  readonly array: string;
  readonly direction: number;
  /** In a kernel over a list, the index of the element, if it is not the cell. */
  readonly place?: string;
}

export type Node =
  | { readonly kind: "constant"; readonly value: Fraction; readonly rounded: number }
  | { readonly kind: "parameter"; readonly name: string }
  | { readonly kind: "load"; readonly stream: Stream }
  | { readonly kind: "operation"; readonly operator: Operator; readonly operands: readonly Expr[] };

export class Expr {
  /** Whether the value differs from cell to cell. What does not is computed once, outside the kernel. */
  readonly varies: boolean;

  constructor(readonly node: Node) {
    this.varies = node.kind === "load" || (node.kind === "operation" && node.operands.some((e) => e.varies));
  }

  plus(other: Scalar): Expr {
    const b = lift(other);
    if (this.exact && b.exact) return constant(this.exact.add(b.exact));
    if (this.is(0)) return b;
    if (b.is(0)) return this;
    if (b.opposite) return operation("sub", this, b.opposite);
    if (this.opposite) return operation("sub", b, this.opposite);
    return operation("add", this, b);
  }

  minus(other: Scalar): Expr {
    return this.plus(lift(other).negated());
  }

  times(other: Scalar): Expr {
    const b = lift(other);
    if (this.exact) return b.exact ? constant(this.exact.mul(b.exact)) : b.times(this);
    if (b.is(0)) return b;
    if (b.is(1)) return this;
    if ((b.node.kind === "constant" && b.node.rounded < 0) || b.opposite) return this.times(b.negated()).negated();
    if (this.opposite) return this.opposite.times(b).negated();
    if (b.varies && !this.varies) return b.times(this);
    // Uniform factors are gathered, so that their product leaves the kernel.
    if (
      this.varies &&
      !b.varies &&
      this.node.kind === "operation" &&
      this.node.operator === "mul" &&
      !this.node.operands[1].varies
    ) {
      return this.node.operands[0].times(this.node.operands[1].times(b));
    }
    return operation("mul", this, b);
  }

  /** Always a product with the reciprocal, so that values with one divisor share one division. */
  over(other: Scalar): Expr {
    const b = lift(other);
    return this.times(b.exact ? constant(b.exact.inverse()) : operation("div", lift(1), b));
  }

  negated(): Expr {
    return this.exact ? constant(this.exact.neg()) : (this.opposite ?? operation("neg", this));
  }

  atMost(other: Scalar): Expr {
    return operation("min", this, lift(other));
  }

  atLeast(other: Scalar): Expr {
    return operation("max", this, lift(other));
  }

  sqrt(): Expr {
    return operation("sqrt", this);
  }

  below(other: Scalar): Expr {
    return operation("below", this, lift(other));
  }

  /** Whether a whole number has any of these bits. */
  has(bits: number): Expr {
    return this.is(0) ? this : operation("has", this, lift(bits));
  }

  /** Whether the bit that a whole number's lowest five bits point to is one of these. */
  isAmong(bits: number): Expr {
    return operation("among", this, lift(bits));
  }

  choose(ifSo: Scalar, otherwise: Scalar): Expr {
    return this.exact ? lift(this.is(0) ? otherwise : ifSo) : operation("choose", this, lift(ifSo), lift(otherwise));
  }

  private get exact(): Fraction | undefined {
    return this.node.kind === "constant" ? this.node.value : undefined;
  }

  private get opposite(): Expr | undefined {
    return this.node.kind === "operation" && this.node.operator === "neg" ? this.node.operands[0] : undefined;
  }

  private is(value: number): boolean {
    return this.node.kind === "constant" && this.node.rounded === value && this.node.value.d === 1n;
  }
}

function operation(operator: Operator, ...operands: Expr[]): Expr {
  return new Expr({ kind: "operation", operator, operands });
}

function constant(value: Fraction): Expr {
  return new Expr({ kind: "constant", value, rounded: value.valueOf() });
}

export function ratio(numerator: number, denominator: number): Expr {
  return constant(new Fraction(numerator).div(denominator));
}

/** A number becomes the decimal fraction that it is written as. */
export function lift(value: Scalar): Expr {
  if (value instanceof Expr) return value;
  if (Number.isSafeInteger(value)) return constant(new Fraction(value));
  const [digits, exponent = "0"] = String(value).split("e");
  return constant(new Fraction(digits).mul(new Fraction(10).pow(Number(exponent))));
}

/** A number that is the same in every cell and is given at run time. */
export function parameter(name: string): Expr {
  return new Expr({ kind: "parameter", name });
}

export function load(array: string, direction = 0, place?: string): Expr {
  return new Expr({ kind: "load", stream: { array, direction, place } });
}

/** Adds in pairs: the order is fixed, and the chain of dependent additions is short. */
export function sum(terms: readonly Expr[]): Expr {
  if (terms.length <= 1) return terms[0] ?? lift(0);
  const half = terms.length >> 1;
  return sum(terms.slice(0, half)).plus(sum(terms.slice(half)));
}
