/** Runs a case from its start, or from a checkpoint, to its files. */

import { InputError } from "../../solver/errors.js";
import type { Fields } from "../../solver/fields.js";
import type { Precision } from "../../solver/kernel/arena.js";
import { ALONE } from "../../solver/kernel/ranks.js";
import { type Observer, type RunOptions, run, startWatch } from "../../solver/running/run.js";
import { Simulation } from "../../solver/simulation.js";
import type { Options } from "../../solver/state/layout.js";
import { warningsAbout } from "../case/assessment.js";
import { inFile, interpretCase, type LoadedCase } from "../case/case.js";
import { checkpointSettings, loadCheckpoint, saveCheckpoint } from "./checkpoint.js";
import { RunFolder, requireAvailable, withFolder } from "./folder.js";
import { History, type HistoryState } from "./history.js";
import { type Summary, summarise } from "./summary.js";

export interface CaseOptions extends Options, Pick<RunOptions, "onProgress" | "signal"> {
  /** Without it nothing is written. */
  readonly out?: string;
  readonly overwrite?: boolean;
  /** Goes on from the newest sound checkpoint in `out`. */
  readonly resume?: boolean;
  /** Gets warnings about the case, and word of a slower back end. */
  readonly onNotice?: (text: string) => void;
}

export interface CaseResult {
  /** The case as it ran: a resumed one keeps the time step that it began with. */
  readonly loaded: LoadedCase;
  readonly summary: Summary;
  /** After a divergence, the last good fields. */
  readonly fields: Fields;
  readonly history: HistoryState;
  /** The checkpoint of the last step. A run that is aborted writes this and nothing else. */
  readonly checkpoint?: string;
}

async function runIn(simulation: Simulation, loaded: LoadedCase, options: CaseOptions): Promise<CaseResult> {
  const { out, onNotice = () => {} } = options;
  const resumed = options.resume && out !== undefined ? loadCheckpoint(out, loaded, simulation, onNotice) : undefined;
  if (resumed) onNotice(`Resuming at step ${simulation.time}.`);
  const watch = resumed?.watch ?? startWatch(simulation);
  const history = new History(loaded.problem, resumed?.history);
  const folder = out === undefined ? undefined : new RunFolder(out, loaded, simulation.time);
  const { every, checkpointEvery } = loaded.source.output ?? {};

  const observers: Observer[] = [history];
  if (folder && every) observers.push({ every, observe: (fields) => folder.writeSnapshot(fields) });
  if (!resumed) for (const observer of observers) observer.observe(watch.latest);
  let saved: { step: number; path: string } | undefined;
  const save = (): string | undefined => {
    if (out !== undefined && saved?.step !== simulation.time)
      saved = {
        step: simulation.time,
        path: saveCheckpoint(out, loaded, simulation, { watch, history: history.state }),
      };
    return saved?.path;
  };
  if (checkpointEvery) observers.push({ every: checkpointEvery, observe: save });

  const outcome = await run(simulation, loaded.stop, { ...options, observers, watch });
  const { fields, reason } = outcome;
  const checkpoint = reason === "aborted" || (checkpointEvery && reason !== "diverged") ? save() : undefined;
  const summary = summarise(loaded, simulation, outcome, history.state.entries[0]);
  const whole = history.endingWith(fields);
  if (reason !== "aborted") folder?.writeResults(fields, whole, summary);
  return { loaded, summary, fields, history: whole, checkpoint };
}

/** The case and the precision with which the checkpoint was begun. */
function asBegun(
  loaded: LoadedCase,
  { out, overwrite, precision, ranks = ALONE }: CaseOptions,
): { loaded: LoadedCase; precision: Precision } {
  if (out === undefined || overwrite) throw new InputError("--resume needs --out, and cannot go with --overwrite.");
  const begun = checkpointSettings(out, loaded, ranks);
  if (precision && precision !== begun.precision)
    throw new InputError(`The checkpoint in ${out} is in ${begun.precision}. Resume without --precision.`);
  const { source, path, scales } = loaded;
  const isRetimed = begun.scales.time !== scales.time && source.grid.timeStep === undefined;
  return {
    precision: begun.precision as Precision,
    loaded: isRetimed
      ? interpretCase({ ...source, grid: { ...source.grid, timeStep: begun.scales.time } }, path)
      : loaded,
  };
}

export async function runCase(given: LoadedCase, options: CaseOptions = {}): Promise<CaseResult> {
  const { out, onNotice, ranks = ALONE } = options;
  const earlier = options.resume ? "keep" : options.overwrite ? "replace" : "refuse";
  if (out !== undefined) requireAvailable(out, earlier);
  const { loaded, precision } = options.resume
    ? asBegun(given, options)
    : { loaded: given, precision: options.precision };
  const simulation = await inFile(loaded.path, () => Simulation.create(loaded.problem, { ...options, precision }));
  try {
    if (simulation.notice) onNotice?.(simulation.notice);
    if (onNotice) for (const warning of warningsAbout(loaded.problem)) onNotice(`warning: ${warning}`);
    const work = (): Promise<CaseResult> => runIn(simulation, loaded, options);
    return await (out === undefined ? work() : withFolder(out, earlier, ranks, work));
  } finally {
    await simulation.close();
  }
}
