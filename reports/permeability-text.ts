/** A sample's permeability, as rows of text. */
import { AXIS_NAMES } from "../solver/lattice.js";
import type { PermeabilitySummary } from "../workbench/permeability/summary.js";
import { formatCell, formatNumber, formatPercent, textTable } from "./format.js";

export const COLUMNS = [
  "axis",
  "connected porosity",
  "K (voxel²)",
  "K (m²)",
  "K (mD)",
  "error bar",
  "iteration error",
  "steps",
];

export function rowsOf(summary: PermeabilitySummary): string[][] {
  return AXIS_NAMES.filter((axis) => axis in summary.steps).map((axis) => [
    axis,
    ...[summary.connectedPorosity, summary.permeabilityVoxel2, summary.permeabilityM2, summary.permeabilityMD].map(
      (values) => formatCell(values?.[axis] ?? null, 4),
    ),
    summary.connectedPorosity[axis] ? `± ${formatPercent(summary.errorBar?.[axis] ?? 0, 2)}` : "–",
    summary.connectedPorosity[axis] ? formatPercent(summary.estimatedError[axis] ?? 0, 1) : "does not percolate",
    `${summary.steps[axis]}`,
  ]);
}

export function factsOf({
  shape,
  solid,
  voxel,
  porosity,
  definition,
  cubes,
  mask,
  tensorVoxel2,
  tensorM2,
  principalVoxel2,
  principalAxes,
}: PermeabilitySummary): [string, string][] {
  const list = (values: readonly number[], digits: number): string =>
    `[${values.map((value) => formatNumber(value, digits)).join(", ")}]`;
  const pasted = (rows: number[][]): string =>
    `{ "porosity": ${formatNumber(porosity, 6)}, "permeability": [${rows.map((row) => list(row, 6)).join(", ")}] }`;
  const principal = principalVoxel2?.map(
    (value, k) =>
      `${formatNumber(value, 4)} along ${list(principalAxes?.[k].map((part) => Number(part.toFixed(3))) ?? [], 3)}`,
  );
  const rows: [string, string | undefined][] = [
    ["Sample", `${shape.join(" × ")} voxels${voxel ? ` of ${formatNumber(voxel)} m` : "; give --voxel for m² and mD"}`],
    ["Solid", solid],
    ["Mask", mask],
    ["Porosity", formatNumber(porosity, 6)],
    ["Definition", definition],
    [
      "Error bar",
      `From the resolution, against ${cubes ? "the voxels as exact cubes" : "the smooth shape that the voxels sample"}.`,
    ],
    ["Principal values (voxel²)", principal?.join("; ")],
    ["As a medium, lattice units", tensorVoxel2 && pasted(tensorVoxel2)],
    ["As a medium, SI", tensorM2 && pasted(tensorM2)],
  ];
  return rows.filter((row): row is [string, string] => row[1] !== undefined);
}

export function permeabilityText(summary: PermeabilitySummary): string {
  return `${textTable(factsOf(summary))}\n\n${textTable([COLUMNS, ...rowsOf(summary)])}`;
}
