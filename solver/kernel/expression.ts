/** The expression type in which per-cell physics is written. Constants are exact rationals and fold as they meet. */
import Fraction from "fraction.js";

export type Arithmetic = "add" | "sub" | "mul" | "div" | "min" | "max" | "neg" | "sqrt";
/** Only a kernel over a list of cells can count, or decide anything. A condition holds unless it is 0. */
type Logic = "below" | "equal" | "and" | "or" | "choose" | "bits" | "shift" | "single";
export type Operator = Arithmetic | Logic | "list" | "pick" | "total" | "greatest";
export type Scalar = Expr | number;

/** One value per cell: a field (direction 0), or one direction of a set of populations. Over a list, any element. */
export type Stream = Readonly<{ array: string; direction: number; index?: Expr }>;
/** In a kernel over a list, it may have a condition, and may add to what is there. */
export type Store = Stream & Readonly<{ value: Expr; when?: Expr; adds?: boolean }>;

export type Node =
  | { readonly kind: "constant"; readonly value: Fraction; readonly rounded: number }
  | { readonly kind: "parameter"; readonly name: string }
  | { readonly kind: "counter"; readonly name: string }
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
    return this.exact ? constant(this.exact.neg()) : (this.opposite ?? operation("neg", this));
  }

  atMost(other: Scalar): Expr {
    return operation("min", this, other);
  }

  atLeast(other: Scalar): Expr {
    return operation("max", this, other);
  }

  sqrt(): Expr {
    return operation("sqrt", this);
  }

  below(other: Scalar): Expr {
    const b = lift(other);
    return this.exact && b.exact ? lift(this.exact.lt(b.exact)) : operation("below", this, b);
  }

  above(other: Scalar): Expr {
    return lift(other).below(this);
  }

  equals(other: Scalar): Expr {
    return operation("equal", this, other);
  }

  choose(ifSo: Scalar, otherwise: Scalar = 0): Expr {
    const [a, b] = [lift(ifSo), lift(otherwise)];
    return this.exact || a === b ? (this.is(0) ? b : a) : operation("choose", this, a, b);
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

function operation(operator: Operator, ...operands: Scalar[]): Expr {
  return new Expr({ kind: "operation", operator, operands: operands.map(lift) });
}

const constant = (value: Fraction): Expr => new Expr({ kind: "constant", value, rounded: value.valueOf() });
export const ratio = (numerator: number, denominator: number): Expr => lift(numerator).over(denominator);
const lifted = new Map<number | boolean, Expr>();

/** A number becomes the decimal fraction that it is written as. */
export function lift(value: Scalar | boolean): Expr {
  if (value instanceof Expr) return value;
  if (!lifted.has(value)) {
    const [digits, exponent = "0"] = String(Number(value)).split("e");
    lifted.set(value, constant(new Fraction(digits).mul(new Fraction(10).pow(Number(exponent)))));
  }
  return lifted.get(value) as Expr;
}

/** A number that is the same in every cell and is given at run time; and a whole number that a kernel's loop gives. */
export const parameter = (name: string): Expr => new Expr({ kind: "parameter", name });
export const counter = (name: string): Expr => new Expr({ kind: "counter", name });
export const load = (array: string, direction = 0, index?: Expr): Expr =>
  new Expr({ kind: "load", stream: { array, direction, index } });

/** Adds in pairs: the order is fixed, and the chain of dependent additions is short. */
export function sum(terms: readonly Expr[]): Expr {
  if (terms.length <= 1) return terms[0] ?? lift(0);
  const half = terms.length >> 1;
  return sum(terms.slice(0, half)).plus(sum(terms.slice(half)));
}

function joined(operator: Operator, decisive: boolean, conditions: readonly (Expr | boolean)[]): Expr {
  const open = conditions.map(lift).filter((condition) => !condition.exact || condition.is(0) !== decisive);
  if (open.length === 0 || open.some(({ exact }) => exact)) return lift(open.length === 0 ? !decisive : decisive);
  return open.reduce((a, b) => operation(operator, a, b));
}
export const all = (...conditions: (Expr | boolean)[]): Expr => joined("and", false, conditions);
export const any = (...conditions: (Expr | boolean)[]): Expr => joined("or", true, conditions);
export const not = (...conditions: Expr[]): Expr => any(...conditions).choose(0, 1);

export const bits = (whole: Expr, mask: number): Expr => operation("bits", whole, mask);
export const shifted = (whole: Scalar, down: Scalar): Expr => operation("shift", whole, down);
/** As single precision would store it. */
export const single = (value: Expr): Expr => operation("single", value);
export const pick = (items: readonly Scalar[], index: Expr): Expr =>
  index.exact ? lift(items[index.exact.valueOf()]) : operation("pick", operation("list", ...items), index);

/** The direction of each of a cell's 18 links in turn. What depends on it is worked out in a loop, which keeps a kernel small. */
export const EACH: Expr = counter("i");
export const overLinks = (value: Expr): Expr => (value.is(0) ? value : operation("total", value));
export const greatest = (value: Expr): Expr => (value.exact ? value : operation("greatest", value));
export const some = (condition: Expr): Expr => greatest(condition.choose(1));
/** The value that another link has. */
export const atLink = (value: Expr, i: Scalar): Expr => (value.exact ? value : operation("pick", value, i));
