/** The expression type in which per-cell physics is written. Constants are exact rationals and fold as they meet. */
import Fraction from "fraction.js";

export type Arithmetic = "add" | "sub" | "mul" | "div" | "min" | "max" | "neg" | "sqrt";
/** Only a kernel over a list of cells can count, or decide anything. A condition holds unless it is 0. */
type Logic = "below" | "equal" | "and" | "or" | "choose" | "bits" | "shift" | "single";
export type Operator = Arithmetic | Logic | "list" | "pick" | "total" | "greatest";
export type Scalar = Expr | number;

/** One value per cell: a field (direction 0), or one direction of a set of populations. */
export interface Stream {
  readonly array: string;
  readonly direction: number;
  /** In a kernel over a list, the element, if it is not the cell's own. */
  readonly index?: Expr;
}

export interface Store extends Stream {
  readonly value: Expr;
  /** In a kernel over a list, it may have a condition, and may add to what is there. */
  readonly when?: Expr;
  readonly adds?: boolean;
}

export type Node =
  | { readonly kind: "constant"; readonly value: Fraction; readonly rounded: number }
  | { readonly kind: "parameter" | "counter"; readonly name: string }
  | { readonly kind: "load"; readonly stream: Stream }
  | { readonly kind: "operation"; readonly operator: Operator; readonly operands: readonly Expr[] };

export class Expr {
  /** Whether the value differs from cell to cell. What does not is computed once, outside the kernel. */
  readonly varies: boolean;

  constructor(readonly node: Node) {
    this.varies =
      node.kind === "operation" ? node.operands.some((e) => e.varies) : node.kind === "load" || node.kind === "counter";
  }

  plus(other: Scalar): Expr {
    const b = lift(other);
    if (this.is(0) || b.is(0)) return this.is(0) ? b : this;
    if (this.exact && b.exact) return constant(this.exact.add(b.exact));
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
    const [first, second] = this.operandsOf("mul");
    if (this.varies && !b.varies && second && !second.varies) return first.times(second.times(b));
    return operation("mul", this, b);
  }

  /** Always a product with the reciprocal, so that values with one divisor share one division. */
  over(other: Scalar): Expr {
    const b = lift(other);
    return this.times(b.exact ? constant(b.exact.inverse()) : operation("div", lift(1), b));
  }

  /** A true division, which rounds once. */
  dividedBy(other: Expr): Expr {
    return operation("div", this, other);
  }

  negated(): Expr {
    if (this.is(0)) return this;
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
    const b = lift(other);
    return this.exact && b.exact ? lift(Number(this.exact.lt(b.exact))) : operation("below", this, b);
  }

  above(other: Scalar): Expr {
    return lift(other).below(this);
  }

  equals(other: Scalar): Expr {
    return operation("equal", this, lift(other));
  }

  and(other: Expr): Expr {
    return this.exact ? this.choose(other, 0) : other.exact ? other.and(this) : operation("and", this, other);
  }

  or(other: Expr): Expr {
    return this.exact ? this.choose(1, other) : other.exact ? other.or(this) : operation("or", this, other);
  }

  not(): Expr {
    return this.choose(0, 1);
  }

  choose(ifSo: Scalar, otherwise: Scalar): Expr {
    const [a, b] = [lift(ifSo), lift(otherwise)];
    return this.exact || a === b ? (this.is(0) ? b : a) : operation("choose", this, a, b);
  }

  /** Those of these bits that a whole number has. */
  bits(mask: number): Expr {
    return operation("bits", this, lift(mask));
  }

  shifted(down: Scalar): Expr {
    return operation("shift", this, lift(down));
  }

  /** As single precision would store it. */
  single(): Expr {
    return operation("single", this);
  }

  is(value: number): boolean {
    return this.node.kind === "constant" && this.node.rounded === value && this.node.value.d === 1n;
  }

  get exact(): Fraction | undefined {
    return this.node.kind === "constant" ? this.node.value : undefined;
  }

  private get opposite(): Expr | undefined {
    return this.operandsOf("neg")[0];
  }

  private operandsOf(operator: Operator): readonly Expr[] {
    return this.node.kind === "operation" && this.node.operator === operator ? this.node.operands : [];
  }
}

export const operation = (operator: Operator, ...operands: Expr[]): Expr =>
  new Expr({ kind: "operation", operator, operands });
const constant = (value: Fraction): Expr => new Expr({ kind: "constant", value, rounded: value.valueOf() });
export const ratio = (numerator: number, denominator: number): Expr => lift(numerator).over(denominator);

const lifted = new Map<number, Expr>();

/** A number becomes the decimal fraction that it is written as. */
export function lift(value: Scalar): Expr {
  if (value instanceof Expr) return value;
  if (!lifted.has(value)) {
    const [digits, exponent = "0"] = String(value).split("e");
    lifted.set(value, constant(new Fraction(digits).mul(new Fraction(10).pow(Number(exponent)))));
  }
  return lifted.get(value) as Expr;
}

/** A number that is the same in every cell and is given at run time. */
export const parameter = (name: string): Expr => new Expr({ kind: "parameter", name });
/** A whole number that the loop round a kernel gives it. */
export const counter = (name: string): Expr => new Expr({ kind: "counter", name });
export const load = (array: string, direction = 0, index?: Expr): Expr =>
  new Expr({ kind: "load", stream: { array, direction, index } });

export const all = (...conditions: Expr[]): Expr => conditions.reduce((a, b) => a.and(b), lift(1));
export const any = (...conditions: Expr[]): Expr => conditions.reduce((a, b) => a.or(b), lift(0));

/** Adds in pairs: the order is fixed, and the chain of dependent additions is short. */
export function sum(terms: readonly Expr[]): Expr {
  if (terms.length <= 1) return terms[0] ?? lift(0);
  const half = terms.length >> 1;
  return sum(terms.slice(0, half)).plus(sum(terms.slice(half)));
}
