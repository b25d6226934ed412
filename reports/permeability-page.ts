/** A sample's permeability, as text and as a page with slices, the flow and the convergence. */
import { AXIS_NAMES } from "../solver/lattice.js";
import type { Figure } from "../verification/study.js";
import type { Permeability } from "../workbench/permeability/measure.js";
import type { PermeabilitySummary } from "../workbench/permeability/summary.js";
import { formatCell, formatNumber, formatPercent, textTable } from "./format.js";
import { facts, markup, page, table } from "./html.js";
import { picture } from "./picture.js";
import { plotAll } from "./plot.js";

const COLUMNS = ["axis", "connected porosity", "K (voxel²)", "K (m²)", "K (mD)", "iteration error", "steps"];

function rowsOf(summary: PermeabilitySummary): string[][] {
  return AXIS_NAMES.filter((axis) => axis in summary.steps).map((axis) => [
    axis,
    ...[summary.connectedPorosity, summary.permeabilityVoxel2, summary.permeabilityM2, summary.permeabilityMD].map(
      (values) => formatCell(values?.[axis] ?? null, 4),
    ),
    summary.connectedPorosity[axis] ? formatPercent(summary.estimatedError[axis] ?? 0, 1) : "does not percolate",
    `${summary.steps[axis]}`,
  ]);
}

function factsOf({
  shape,
  solid,
  voxel,
  porosity,
  definition,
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
    ["Porosity", formatNumber(porosity, 6)],
    ["Definition", definition],
    ["Principal values (voxel²)", principal?.join("; ")],
    ["As a medium, lattice units", tensorVoxel2 && pasted(tensorVoxel2)],
    ["As a medium, SI", tensorM2 && pasted(tensorM2)],
  ];
  return rows.filter((row): row is [string, string] => row[1] !== undefined);
}

export function permeabilityText(summary: PermeabilitySummary): string {
  return `${textTable(factsOf(summary))}\n\n${textTable([COLUMNS, ...rowsOf(summary)])}`;
}

export async function permeabilityPage(
  summary: PermeabilitySummary,
  { axes }: Permeability,
  out: string,
): Promise<string> {
  const flows = axes.flatMap(({ axis, slice }) =>
    slice
      ? [
          picture({
            caption: `Flow along ${AXIS_NAMES[axis]}, with closed pores shown as solid`,
            quantity: "speed over ⟨V⟩",
            frames: [{ label: "", slice }],
          }),
        ]
      : [],
  );
  const convergence: Figure = {
    name: "convergence",
    caption: "How far each estimate was from the last.",
    x: { label: "step" },
    y: { label: "|K / K_final − 1|", log: true },
    series: axes.map(({ axis, column, trail = [] }) => ({
      label: `along ${AXIS_NAMES[axis]}`,
      style: "joined",
      points: trail.map(({ step, permeability }) => [step, Math.abs(permeability / column[axis] - 1)]),
    })),
  };
  return page(`Permeability of ${summary.image}`, [
    facts(factsOf(summary)),
    table(
      COLUMNS,
      rowsOf(summary),
      "The iteration error is an estimate, and says nothing of whether the image resolves the pores.",
    ),
    markup`<div class="figures">${flows}</div>`,
    flows.length > 0 && (await plotAll([convergence], out)),
  ]);
}
