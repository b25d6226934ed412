/** The fields as they are written out: named, and in the case's units. */
import type { CellValues } from "../../solver/fields.js";
import { type Scales, unitOf } from "../case/units.js";

export interface Column {
  readonly name: string;
  /** The names of its components in a table. */
  readonly headings: readonly string[];
  value(cell: CellValues, component: number): number;
}

/** −1 where the liquid has not been. */
export function wetTimeColumn({ time }: Scales): Column {
  return { name: "wetTime", headings: ["wetTime"], value: ({ wetTime = -1 }) => (wetTime < 0 ? -1 : wetTime * time) };
}

export function columnsFor(scales: Scales): Column[] {
  const [pressure, velocity] = [unitOf("pressure", scales), unitOf("velocity", scales)];
  const scalar = (name: string, value: (cell: CellValues) => number): Column => ({ name, headings: [name], value });
  return [
    scalar("porosity", (cell) => cell.porosity),
    scalar("fill", (cell) => cell.fill),
    scalar("pressure", (cell) => cell.pressure * pressure),
    { name: "velocity", headings: ["vx", "vy", "vz"], value: (cell, axis) => cell.velocity[axis] * velocity },
    scalar("concentration", (cell) => cell.concentration),
  ];
}
