/** Runs one study, and gives its verdict. */
import { InputError } from "../solver/errors.js";
import type { Gate } from "./gates.js";
import { Lab, NotRun, type Settings } from "./lab.js";
import { StudyError } from "./misuse.js";
import { PortableLab } from "./portable/lab.js";
import type { StudyReport } from "./results.js";
import type { Study } from "./study.js";

/** The report of a study that has produced nothing. */
export function failure(name: string, study: Omit<Study, "run">, reason: string, seconds: number): StudyReport {
  const { title, claim, oracle, method, formulas } = study;
  const about = { name, title, claim, oracle, method, formulas: formulas && [...formulas] };
  return { ...about, verdict: "failed", reason, seconds, gates: [], tables: [], figures: [], pictures: [], kept: [] };
}

/** With the line of the study's own file at which it happened, if the error knows it. */
function reasonFor(error: unknown, name: string): string {
  const text = error instanceof StudyError || error instanceof InputError ? error.message : String(error);
  const frames = [...String((error as Error | null)?.stack).matchAll(/([^/\\\s]+)(\.[mc]?[jt]s):(\d+):\d+\)?$/gm)];
  const own = frames.find(
    (frame) =>
      frame[1] === encodeURI(name) &&
      !/[/\\]dist[/\\]/.test(frame.input.slice(0, frame.index).split("\n").at(-1) ?? ""),
  );
  return own ? `${name}${own[2]}, line ${own[3]}: ${text}` : text;
}

/** Runs a study in this process. `onGate` sees each gate as it is judged, and may throw to end the study there. */
export async function conduct(
  name: string,
  study: Study,
  settings: Settings,
  onGate?: (gate: Gate) => void,
): Promise<StudyReport> {
  const lab = new Lab(settings, study.evidence, onGate);
  const portable = new PortableLab(lab, name);
  const { skipped, refinements } = portable;
  const began = performance.now();
  let ending: Pick<StudyReport, "verdict" | "reason">;
  try {
    if (!settings.onlyPortable) await study.run(lab);
    else if (!study.portable) lab.notRun("it is not portable: it needs more than a case in and fields out");
    await study.portable?.(portable);
    await lab.finish();
    if (lab.gates.length === 0 && skipped.length > 0) lab.notRun(skipped.splice(0)[0].reason);
    if (lab.gates.length === 0)
      throw new StudyError("the study has no gates. Call lab.within, lab.atMost or lab.atLeast");
    ending = { verdict: "passed", reason: undefined };
  } catch (error) {
    ending =
      error instanceof NotRun
        ? { verdict: "not run", reason: error.message }
        : { verdict: "failed", reason: reasonFor(error, name) };
  }
  const { gates, tables, figures, pictures, kept, hasSimulated } = lab;
  const verdict = gates.every((gate) => gate.passed) ? ending.verdict : "failed";
  return {
    ...failure(name, study, "", (performance.now() - began) / 1000),
    ...{ ...ending, verdict, gates, tables, figures, pictures, kept, hasSimulated },
    ...(skipped.length > 0 && { skipped }),
    ...(refinements.length > 0 && { refinements }),
  };
}
