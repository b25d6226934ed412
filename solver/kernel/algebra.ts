/** Vectors and symmetric tensors of expressions. */
import { AXES, type Axis, type Triple, VELOCITIES } from "../lattice.js";
import { type Expr, lift, type Scalar, sum } from "./expression.js";
import { total } from "./per-link.js";

export class Vector {
  private constructor(readonly components: readonly Expr[]) {}

  static of(component: (axis: Axis) => Scalar): Vector {
    return new Vector(AXES.map((axis) => lift(component(axis))));
  }

  static from(values: Triple): Vector {
    return Vector.of((axis) => values[axis]);
  }

  at(axis: Axis): Expr {
    return this.components[axis];
  }

  plus(other: Vector): Vector {
    return Vector.of((axis) => this.at(axis).plus(other.at(axis)));
  }

  minus(other: Vector): Vector {
    return Vector.of((axis) => this.at(axis).minus(other.at(axis)));
  }

  times(factor: Scalar): Vector {
    return Vector.of((axis) => this.at(axis).times(factor));
  }

  over(divisor: Scalar): Vector {
    return Vector.of((axis) => this.at(axis).over(divisor));
  }

  dot(other: Vector): Expr {
    return sum(AXES.map((axis) => this.at(axis).times(other.at(axis))));
  }

  /** cᵢ·v. */
  along(i: number): Expr {
    return this.dot(Vector.from(VELOCITIES[i]));
  }

  onlyIf(condition: Expr): Vector {
    return Vector.of((axis) => condition.choose(this.at(axis), 0));
  }
}

export const ZERO: Vector = Vector.from([0, 0, 0]);
/** Over a cell's links. */
export const totalOf = (terms: Vector): Vector => Vector.of((axis) => total(terms.at(axis)));

export class Symmetric {
  constructor(readonly at: (row: Axis, column: Axis) => Expr) {}

  times(factor: Scalar): Symmetric {
    return new Symmetric((row, column) => this.at(row, column).times(factor));
  }

  on(v: Vector): Vector {
    return Vector.of((row) => v.dot(Vector.of((column) => this.at(row, column))));
  }

  plusIdentity(): Symmetric {
    return new Symmetric((row, column) => this.at(row, column).plus(row === column ? 1 : 0));
  }

  /** Solves A x = b by LDLᵀ, which keeps its digits at contrasts where Cramer's rule loses them. */
  solve(b: Vector): Vector {
    const d0 = this.at(0, 0);
    const l10 = this.at(1, 0).over(d0);
    const l20 = this.at(2, 0).over(d0);
    const d1 = this.at(1, 1).minus(l10.times(this.at(1, 0)));
    const a21 = this.at(2, 1).minus(l20.times(this.at(1, 0)));
    const l21 = a21.over(d1);
    const d2 = this.at(2, 2)
      .minus(l20.times(this.at(2, 0)))
      .minus(l21.times(a21));
    const y1 = b.at(1).minus(l10.times(b.at(0)));
    const y2 = b
      .at(2)
      .minus(l20.times(b.at(0)))
      .minus(l21.times(y1));
    const x2 = y2.over(d2);
    const x1 = y1.over(d1).minus(l21.times(x2));
    const x0 = b.at(0).over(d0).minus(l10.times(x1)).minus(l20.times(x2));
    return Vector.of((axis) => [x0, x1, x2][axis]);
  }
}
