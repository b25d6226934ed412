/** Vectors and symmetric tensors of expressions. */
import { AXES, type Axis } from "../lattice.js";
import { type Expr, lift, type Scalar, sum } from "./expression.js";

export class Vector {
  private constructor(readonly components: readonly Expr[]) {}

  static of(component: (axis: Axis) => Scalar): Vector {
    return new Vector(AXES.map((axis) => lift(component(axis))));
  }

  static from(values: readonly Scalar[]): Vector {
    return Vector.of((axis) => values[axis]);
  }

  at(axis: Axis): Expr {
    return this.components[axis];
  }

  map(change: (component: Expr, axis: Axis) => Scalar): Vector {
    return Vector.of((axis) => change(this.at(axis), axis));
  }

  plus(other: Vector): Vector {
    return this.map((own, axis) => own.plus(other.at(axis)));
  }

  minus(other: Vector): Vector {
    return this.map((own, axis) => own.minus(other.at(axis)));
  }

  times(factor: Scalar): Vector {
    return this.map((own) => own.times(factor));
  }

  over(divisor: Scalar): Vector {
    return this.map((own) => own.over(divisor));
  }

  dot(other: Vector): Expr {
    return sum(this.map((own, axis) => own.times(other.at(axis))).components);
  }

  get squared(): Expr {
    return this.dot(this);
  }
}

export const ZERO: Vector = Vector.from([0, 0, 0]);

export class Symmetric {
  constructor(readonly at: (row: Axis, column: Axis) => Expr) {}

  times(factor: Scalar): Symmetric {
    return new Symmetric((row, column) => this.at(row, column).times(factor));
  }

  plus(other: Symmetric): Symmetric {
    return new Symmetric((row, column) => this.at(row, column).plus(other.at(row, column)));
  }

  on(v: Vector): Vector {
    return Vector.of((row) => v.dot(Vector.of((column) => this.at(row, column))));
  }

  /** Solves A x = b by LDLᵀ, which keeps its digits at contrasts where Cramer's rule loses them. */
  solve({ components: [b0, b1, b2] }: Vector): Vector {
    const [d0, a10, a20, a22] = [this.at(0, 0), this.at(1, 0), this.at(2, 0), this.at(2, 2)];
    const [l10, l20] = [a10.over(d0), a20.over(d0)];
    const [d1, a21] = [this.at(1, 1).minus(l10.times(a10)), this.at(2, 1).minus(l20.times(a10))];
    const l21 = a21.over(d1);
    const d2 = a22.minus(l20.times(a20)).minus(l21.times(a21));
    const y1 = b1.minus(l10.times(b0));
    const x2 = b2.minus(l20.times(b0)).minus(l21.times(y1)).over(d2);
    const x1 = y1.over(d1).minus(l21.times(x2));
    return Vector.from([b0.over(d0).minus(l10.times(x1)).minus(l20.times(x2)), x1, x2]);
  }
}

export const IDENTITY: Symmetric = new Symmetric((row, column) => lift(row === column));
