/** Runs a case from its start to its files. */

import { warningsAbout } from "../assessment.js";
import type { Fields } from "../fields.js";
import { type Observer, type RunOptions, run } from "../run.js";
import { type Options, Simulation } from "../simulation.js";
import { inFile, type LoadedCase } from "./case.js";
import { History, type HistoryState } from "./history.js";
import { claimFolder, RunFolder } from "./run-folder.js";
import { type Summary, summarise } from "./summary.js";

export interface CaseOptions extends Options, Omit<RunOptions, "observers"> {
  /** Without it nothing is written. */
  readonly out?: string;
  readonly overwrite?: boolean;
  /** Gets warnings about the case, and word of a slower back end. */
  readonly onNotice?: (text: string) => void;
}

export interface CaseResult {
  readonly summary: Summary;
  /** After a divergence, the last good fields. */
  readonly fields: Fields;
  readonly history: HistoryState;
}

export async function runCase(loaded: LoadedCase, options: CaseOptions = {}): Promise<CaseResult> {
  const { problem, stop, path, source } = loaded;
  const { out, onNotice } = options;
  const simulation = await inFile(path, () => Simulation.create(problem, options));
  for (const warning of warningsAbout(problem)) onNotice?.(`warning: ${warning}`);
  try {
    if (simulation.notice) onNotice?.(simulation.notice);
    if (out !== undefined) claimFolder(out, options.overwrite);
    const folder = out === undefined ? undefined : new RunFolder(out, loaded);
    const history = new History(problem);
    const observers: Observer[] = [history];
    const every = source.output?.every;
    if (folder && every) observers.push({ every, observe: (fields) => folder.writeSnapshot(fields) });

    const initial = simulation.advance(0);
    for (const observer of observers) observer.observe(initial);
    const outcome = await run(simulation, stop, { ...options, observers });
    const summary = summarise(loaded, simulation, outcome, history.state.entries[0]);
    const whole = history.endingWith(outcome.fields);
    folder?.writeResults(outcome.fields, whole, summary);
    return { summary, fields: outcome.fields, history: whole };
  } finally {
    await simulation.close();
  }
}
