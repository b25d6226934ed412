/** Runs one study, and gives its verdict. */
import { Lab, NotRun, type Settings } from "./lab.js";
import { Misuse } from "./misuse.js";
import type { StudyReport } from "./results.js";
import type { Study } from "./study.js";

/** The report of a study that has produced nothing. */
export function failure(name: string, study: Omit<Study, "run">, reason: string, seconds: number): StudyReport {
  const { title, claim, oracle, method, formulas } = study;
  return {
    name,
    title,
    claim,
    oracle,
    method,
    formulas: formulas && [...formulas],
    verdict: "failed",
    reason,
    seconds,
    gates: [],
    tables: [],
    figures: [],
    pictures: [],
    kept: [],
  };
}

/** Runs a study in this process. */
export async function conduct(name: string, study: Study, settings: Settings): Promise<StudyReport> {
  const lab = new Lab(settings, study.evidence);
  const began = performance.now();
  let ending: Pick<StudyReport, "verdict" | "reason">;
  try {
    await study.run(lab);
    if (lab.gates.length === 0) throw new Error("the study has no gates");
    ending = { verdict: "passed", reason: undefined };
  } catch (error) {
    ending =
      error instanceof NotRun
        ? { verdict: "not run", reason: error.message }
        : { verdict: "failed", reason: error instanceof Misuse ? error.message : String(error) };
  }
  const { gates, tables, figures, pictures, kept } = lab;
  const verdict = gates.every((gate) => gate.passed) ? ending.verdict : "failed";
  const seconds = (performance.now() - began) / 1000;
  return { ...failure(name, study, "", seconds), ...ending, verdict, gates, tables, figures, pictures, kept };
}
