import { ANSWERS } from "../../../benchmarks/answers.js";
import { interpretCase } from "../../../workbench/case/case.js";
import { measurePermeability } from "../../../workbench/permeability/measure.js";
import { runCase } from "../../../workbench/run/run-case.js";
import type { Lab } from "../../lab.js";
import { defineStudy } from "../../study.js";

/** About a tenth above what each takes. */
const BUDGETS: Record<keyof typeof ANSWERS, number> = {
  "glue-answer": 2500,
  "droplet-answer": 2100,
  "rock-answer": 230,
};

async function count(lab: Lab, name: keyof typeof ANSWERS): Promise<number> {
  const { error, steps } = await ANSWERS[name].reach({ interpretCase, runCase, measurePermeability }, lab.solver);
  const gates = name === "rock-answer" ? lab.invariant : lab.oracle;
  gates.atMost(`${name}: error`, error, ANSWERS[name].tolerance);
  lab.atMost(`${name}: steps`, steps, BUDGETS[name]);
  return steps;
}

export default defineStudy({
  title: "Steps to an answer",
  claim: "Glue, a droplet and a rock reach answers of known accuracy within a budget of steps.",
  oracle: "Darcy's law in series; ½gt²; for the rock, the limit of plain steps on the same voxels.",
  method: "The three answers that bench times. Their steps are counted, which needs no clock.",
  evidence: "regression",
  inQuick: false,
  seconds: 3,
  async run(lab) {
    const names = Object.keys(BUDGETS) as (keyof typeof BUDGETS)[];
    const used: number[][] = [];
    for (const [k, name] of names.entries()) used.push([k, (await count(lab, name)) / BUDGETS[name]]);
    lab.figure({
      name: "budgets",
      caption: "The steps that each answer takes, over its budget.",
      x: { label: "answer", range: [-0.5, 2.5], ticks: names.map((name, k) => [k, name]) },
      y: { label: "share of the budget", range: [0, 1.2] },
      series: [
        { label: "taken", points: used },
        {
          label: "budget",
          style: "dashed",
          points: [
            [-0.5, 1],
            [2.5, 1],
          ],
        },
      ],
    });
  },
});
