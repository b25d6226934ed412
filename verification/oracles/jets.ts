/** Forward automatic differentiation in three variables. Jets nest, which gives derivatives of any order. */

/** A number, or a value with its derivative along one direction. */
export type Jet = number | { readonly value: Jet; readonly slope: Jet };
export type Function3 = (point: readonly Jet[]) => Jet;

const plainOf = (a: Jet): Jet => (typeof a === "number" ? a : a.value);
const slopeOf = (a: Jet): Jet => (typeof a === "number" ? 0 : a.slope);

function plus(a: Jet, b: Jet): Jet {
  if (typeof a === "number") return typeof b === "number" ? a + b : plus(b, a);
  return { value: plus(a.value, plainOf(b)), slope: typeof b === "number" ? a.slope : plus(a.slope, b.slope) };
}

function times(a: Jet, b: Jet): Jet {
  if (typeof a === "number") return typeof b === "number" ? a * b : times(b, a);
  if (typeof b === "number") return { value: times(a.value, b), slope: times(a.slope, b) };
  return { value: times(a.value, b.value), slope: plus(times(a.value, b.slope), times(a.slope, b.value)) };
}

export const add = (...terms: Jet[]): Jet => terms.reduce(plus);
export const mul = (...factors: Jet[]): Jet => factors.reduce(times);

function elementary(plain: (x: number) => number, derivative: (x: Jet) => Jet): (a: Jet) => Jet {
  const f = (a: Jet): Jet =>
    typeof a === "number" ? plain(a) : { value: f(a.value), slope: times(derivative(a.value), a.slope) };
  return f;
}

export const sin: (a: Jet) => Jet = elementary(Math.sin, (x) => cos(x));
export const cos: (a: Jet) => Jet = elementary(Math.cos, (x) => times(-1, sin(x)));
export const exp: (a: Jet) => Jet = elementary(Math.exp, (x) => exp(x));
export const reciprocal: (a: Jet) => Jet = elementary(
  (x) => 1 / x,
  (x) => times(-1, reciprocal(times(x, x))),
);

/** A number that is not varied is a constant at every depth. A jet must be wrapped, or two directions would be confused. */
const varied = (point: readonly Jet[], axis: number): Jet[] =>
  point.map((value, k) => (k !== axis && typeof value === "number" ? value : { value, slope: Number(k === axis) }));

/** ∂f/∂x for the given axis. */
export function derivative(f: Function3, axis: number): Function3 {
  return (point) => slopeOf(f(varied(point, axis)));
}
