/** The faces, patches and sides of a glue line through which liquid can pass or be dragged, in one numbered list. */

import { all, any, bits, type Expr, lift, load, shifted, Vector } from "../kernel/index.js";
import type { Triple } from "../lattice.js";
import { FACE_NAMES, facesOf, type OpenFace, type Problem, restPressureOf } from "../problem.js";
import { OPEN, WALL } from "../stages/stream/index.js";

export interface Opening {
  readonly name: string;
  /** The face that it lies in, or whose inward direction it shares. */
  readonly side: number;
  /** A sliding wall has a velocity, but lets nothing through. */
  readonly kind: "reservoir" | "vent" | "inflow" | "sliding";
  /** Above the rest pressure. */
  readonly pressure: number;
  readonly ramp?: readonly (readonly [number, number])[];
  readonly velocity: Triple;
  readonly concentration?: number;
}

/** A link's code has eight bits for each opening that it crosses. */
export const MOST_OPENINGS = 255;
export const GLUE_LINE_SIDES = ["glueLine.low", "glueLine.high"] as const;

/** +1 at the low end of an axis, −1 at the high end. */
export const inwardSign = (side: number): number => (side & 1 ? -1 : 1);
export const setsPressure = ({ kind }: Opening): boolean => kind === "reservoir" || kind === "vent";

/** The open faces in their order, then the patches, then the low and the high side of a glue line. */
export function openingsOf(problem: Omit<Problem, "cells" | "viscosity">): Opening[] {
  const { patches = [], glueLine, liquid } = problem;
  const rest = restPressureOf(problem);
  function opening(name: string, side: number, face: OpenFace): Opening {
    const { concentration } = face;
    if ("velocity" in face) {
      const kind = face.velocity[side >> 1] === 0 ? "sliding" : "inflow";
      return { name, side, kind, pressure: 0, velocity: face.velocity, concentration };
    }
    const ramp = face.ramp?.map(([time, pressure]) => [time, pressure - rest] as const);
    const kind = face.vent && liquid ? "vent" : "reservoir";
    return { name, side, kind, pressure: face.pressure - rest, ramp, velocity: [0, 0, 0], concentration };
  }
  return [
    ...facesOf(problem).flatMap((face, side) =>
      typeof face === "object" ? [opening(FACE_NAMES[side], side, face)] : [],
    ),
    ...patches.map((patch) => opening(patch.name, FACE_NAMES.indexOf(patch.face), patch)),
    ...(glueLine ? GLUE_LINE_SIDES.map((name, high) => opening(name, 2 * glueLine.axis + 1 - high, glueLine)) : []),
  ];
}

export function pressureOf({ pressure, ramp }: Pick<Opening, "pressure" | "ramp">, time: number): number {
  if (!ramp) return pressure;
  const next = ramp.findIndex(([at]) => at > time);
  if (next <= 0) return ramp[next < 0 ? ramp.length - 1 : 0][1];
  const [[t0, p0], [t1, p1]] = [ramp[next - 1], ramp[next]];
  return p0 + ((p1 - p0) * (time - t0)) / (t1 - t0);
}

/** Whether it sends liquid into a dry cell: by its velocity, by `push`, its pressure and the cell's draw, or by letting it fall in. */
export function feeds({ kind, side, velocity }: Opening, push: number, gravity: ArrayLike<number>): boolean {
  if (kind === "inflow") return inwardSign(side) * velocity[side >> 1] > 0;
  return kind === "reservoir" && (push > 0 || (push === 0 && inwardSign(side) * gravity[side >> 1] > 0));
}

/** What kernels can look up. The pressure is that of the step at hand. `holds` is of a wall that holds a concentration. */
function rowOf(opening: Opening) {
  const {
    pressure,
    concentration = 0,
    side,
    velocity: [u, v, w],
    kind,
  } = opening;
  const truths = { setsPressure: setsPressure(opening), isVent: kind === "vent", isSliding: kind === "sliding" };
  const holds = truths.isSliding && opening.concentration !== undefined;
  return { pressure, concentration, axis: side >> 1, u, v, w, ...truths, holds };
}
const BLANK = rowOf({ name: "", side: 0, kind: "inflow", pressure: 0, velocity: [0, 0, 0] });
const COLUMNS = Object.keys(BLANK) as (keyof typeof BLANK)[];
type TracedOpening = Record<keyof typeof BLANK | "number", Expr> & { readonly velocity: Vector };

export function openingTable(openings: readonly Opening[]): { values: Float64Array; setTime(time: number): void } {
  const values = new Float64Array(new SharedArrayBuffer(8 * COLUMNS.length * (openings.length + 1)));
  values.set(openings.flatMap((opening) => Object.values(rowOf(opening)).map(Number)));
  const setTime = (time: number): void => {
    for (let n = 0; n < openings.length; n++) values[COLUMNS.length * n] = pressureOf(openings[n], time);
  };
  return { values, setTime };
}

/** A truth that holds of all openings, or of none, is a constant, and so leaves the rules of other kinds out of a kernel. */
function tracedOpening([first = BLANK, ...others]: readonly (typeof BLANK)[], number: Expr): TracedOpening {
  const entries = COLUMNS.map((name, k) => {
    const isConstant = typeof first[name] === "boolean" && others.every((other) => other[name] === first[name]);
    return [name, isConstant ? lift(first[name]) : load("openings", 0, number.times(COLUMNS.length).plus(k))];
  });
  const row = Object.fromEntries(entries);
  return { ...row, number, velocity: Vector.from([row.u, row.v, row.w]) };
}

/** Of a link: whether it passes an opening, and the two that it then passes, which are the same but at an edge. */
export type Crossing = Record<"isOpen" | "isVent" | "isWall", Expr> & Record<"first" | "second", TracedOpening>;

export function crossed(openings: readonly Opening[], code: Expr): Crossing {
  const [isOpen, both] = [all(openings.length > 0, code.below(WALL)), lift(OPEN).minus(code.atMost(OPEN))];
  const numbers = [bits(both, 255), shifted(both, 8).choose(shifted(both, 8).minus(1), bits(both, 255))];
  const [first, second] = numbers.map((number) => tracedOpening(openings.map(rowOf), number));
  const isWall = any(code.equals(WALL), all(isOpen, first.isSliding, second.isSliding));
  return { isOpen, first, second, isWall, isVent: all(isOpen, any(first.isVent, second.isVent)) };
}
