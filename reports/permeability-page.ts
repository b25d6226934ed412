/** A sample's permeability, as a page with slices, the flow and the convergence. */
import { AXIS_NAMES } from "../solver/lattice.js";
import type { Figure } from "../verification/study.js";
import type { Permeability } from "../workbench/permeability/measure.js";
import type { PermeabilitySummary } from "../workbench/permeability/summary.js";
import { badge, facts, markup, page, table } from "./html.js";
import { COLUMNS, factsOf, rowsOf } from "./permeability-text.js";
import { picture } from "./picture.js";
import { plotAll } from "./plot.js";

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
    summary.warnings?.map((text) => markup`<p>${badge("warning", "bad")} ${text}</p>`),
    facts(factsOf(summary)),
    table(
      COLUMNS,
      rowsOf(summary),
      "The error bar leaves out the choice of threshold, and whether the sample is large enough.",
    ),
    markup`<div class="figures">${flows}</div>`,
    axes.some(({ trail = [] }) => trail.length > 1) && (await plotAll([convergence], out)),
  ]);
}
