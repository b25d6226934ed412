import type { Command } from "commander";
import { formatNumber, textTable } from "../reports/format.js";
import { formatBytes } from "../solver/kernel/arena.js";
import { assess } from "../workbench/case/assessment.js";
import { inFile, loadCase } from "../workbench/case/case.js";
import { addCommand, answer, type CommonFlags, SOLVER_FLAGS, tell } from "./options.js";

function check(path: string, flags: CommonFlags): void {
  const loaded = loadCase(path);
  const { scales, source } = loaded;
  const assessment = inFile(path, () => assess(loaded, flags));
  const { cells, fluidCells, lattice, memory, expectedSteps, warnings } = assessment;
  const span = (values: readonly number[]): string =>
    [...new Set(values.map((value) => formatNumber(value, 4)))].join(" to ");
  const [step, heaviness] = [formatNumber(scales.time, 4), formatNumber(scales.inertia / scales.density, 2)];
  const clock = {
    true: `${step} s, on the true clock`,
    long: `${step} s, on the long clock (inertia × ${heaviness})`,
    adaptive: `about ${step} s, on a long clock that adapts (inertia × ${heaviness} at that step)`,
    steady: "steps without a length: only the steady state is sought",
  }[assessment.clock];
  const rows = [
    ["grid", `${cells.join(" × ")}, ${fluidCells} cells that are not solid`],
    ["model", assessment.model],
    ...(source.units === "SI" ? [["cell and step", `${formatNumber(scales.length, 4)} m and ${clock}`]] : []),
    ["lattice viscosity ν", span([lattice.viscosity])],
    ["relaxation time τ", span(lattice.tau)],
    ["porosity of the cells", span(lattice.porosity)],
    ["drag σ per step", span(lattice.drag)],
    ["density difference Δρ", span([lattice.densityDifference])],
    ["lattice speed", `of the order of ${formatNumber(lattice.speed, 2)}`],
    ["memory", `${formatBytes(memory.total)}, of which ${formatBytes(memory.stepping)} for stepping`],
    [
      "expected steps",
      expectedSteps.exact ? `${expectedSteps.steps}` : `of the order of ${formatNumber(expectedSteps.steps, 1)}`,
    ],
  ];
  answer(flags, { valid: true, ...assessment, scales }, `${path} is valid.\n${textTable(rows, "  ")}`);
  for (const warning of warnings) tell(`warning: ${warning}`);
}

export function addCheck(program: Command): void {
  addCommand(program, "check <case>", {
    summary: "validate a case, and print its lattice numbers, memory and expected steps",
    example: "check channel.json",
    flags: SOLVER_FLAGS,
  }).action(check);
}
