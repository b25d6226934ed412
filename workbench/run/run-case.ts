/** Runs a case from its start, or from a checkpoint, to its files. */

import { InputError } from "../../solver/errors.js";
import type { Fields } from "../../solver/fields.js";
import type { Precision } from "../../solver/kernel/arena.js";
import { ALONE } from "../../solver/kernel/ranks.js";
import { startWatch } from "../../solver/running/watch.js";
import type { Options } from "../../solver/state/layout.js";
import { subjectOf } from "../case/assessment.js";
import { inFile, interpretCase, type LoadedCase } from "../case/case.js";
import { releasedTuning } from "../case/scales.js";
import { foreseen, textsOf } from "../case/warnings.js";
import { checkSpelling } from "../formats/spelling.js";
import { checkpointSettings, loadCheckpoint, saveCheckpoint } from "./checkpoint.js";
import { type Observer, type RunOptions, run } from "./drive.js";
import { findings } from "./findings.js";
import { RunFolder, requireAvailable, withFolder } from "./folder.js";
import { firstEvery, History, type HistoryState } from "./history.js";
import { Pockets } from "./pockets.js";
import { Series } from "./series.js";
import { Simulation } from "./simulation.js";
import { settleStart } from "./start.js";
import { type Summary, summarise } from "./summary.js";

export interface CaseOptions extends Options, Pick<RunOptions, "onProgress" | "signal" | "observers"> {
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
  /** The probes and the open faces against time, as series.ts lays them out. */
  readonly series?: readonly number[][];
  /** The checkpoint of the last step. A run that is aborted writes this and nothing else. */
  readonly checkpoint?: string;
}

const CASE_KEYS = ["out", "overwrite", "resume", "onNotice", "onProgress", "signal", "observers"];

async function runIn(simulation: Simulation, loaded: LoadedCase, options: CaseOptions): Promise<CaseResult> {
  const { out, onNotice = () => {} } = options;
  const { problem, source, timing, interval, slips = [] } = loaded;
  const subject = subjectOf(loaded);
  const expected = foreseen(subject);
  for (const warning of [...slips, ...textsOf(expected)]) onNotice(`warning: ${warning}`);
  const resumed = options.resume && out !== undefined ? loadCheckpoint(out, loaded, simulation, onNotice) : undefined;
  if (resumed) onNotice(`Resuming at step ${simulation.time}.`);
  else await settleStart(simulation, loaded, options);

  const watch = resumed?.watch ?? startWatch(simulation);
  const history = new History(
    problem,
    resumed?.history ?? { every: firstEvery(subject.stop), entries: [], frames: [] },
  );
  const series = new Series(loaded, resumed?.records.series);
  const pockets = new Pockets(subject, history, resumed?.records.pockets);
  const drift = resumed ? resumed.records.drift : problem.surfaceTension ? watch.latest.meanVelocity : undefined;
  const folder =
    out === undefined ? undefined : new RunFolder(out, loaded, simulation.time, resumed?.records.snapshotTimes);
  const { every, checkpointEvery } = source.output ?? {};

  const observers: Observer[] = [history, series, pockets, ...(options.observers ?? [])];
  if (folder && (every || interval))
    observers.push({ every: every ?? 2 ** 31, interval, observe: (fields) => folder.writeSnapshot(fields) });
  if (!resumed) for (const observer of observers) observer.observe(watch.latest);
  let saved: { step: number; path: string } | undefined;
  const save = (): string | undefined => {
    const records = { series: series.state, pockets: pockets.state, snapshotTimes: folder?.times, drift };
    if (out !== undefined && saved?.step !== simulation.time)
      saved = {
        step: simulation.time,
        path: saveCheckpoint(out, loaded, simulation, { watch, history: history.state, records }),
      };
    return saved?.path;
  };
  if (checkpointEvery) observers.push({ every: checkpointEvery, observe: save });

  const outcome = await run(simulation, subject.stop, { ...options, observers, watch, clock: timing?.clock });
  const { fields, reason } = outcome;
  const checkpoint = reason === "aborted" || (checkpointEvery && reason !== "diverged") ? save() : undefined;
  const found = { ...findings(loaded, { subject, simulation, outcome, watch, drift }), gas: pockets.warningAt(fields) };
  for (const warning of reason === "aborted" ? [] : textsOf(found)) onNotice(`warning: ${warning}`);
  const [whole, rows] = [history.endingWith(fields), series.endingWith(fields)];
  const summary = summarise(loaded, simulation, outcome, whole.entries, [
    ...slips,
    ...textsOf({ ...expected, ...found }),
  ]);
  if (reason !== "aborted") folder?.writeResults(fields, whole, rows, summary);
  return { loaded, summary, fields, history: whole, series: rows, checkpoint };
}

/** The case on the clock, and in the precision, with which the checkpoint was begun. */
function asBegun(
  loaded: LoadedCase,
  { out, overwrite, precision, ranks = ALONE }: CaseOptions,
): { loaded: LoadedCase; precision: Precision } {
  if (out === undefined || overwrite) throw new InputError("--resume needs --out, and cannot go with --overwrite.");
  const begun = checkpointSettings(out, loaded, ranks);
  if (precision && precision !== begun.precision)
    throw new InputError(`The checkpoint in ${out} is in ${begun.precision}. Resume without --precision.`);
  const { source, path, problem, scales } = loaded;
  const { time: timeStep, inertia, density } = begun.scales;
  const heaviness = inertia / density;
  const timing = begun.timing ?? {
    name: heaviness > 1 ? "long" : "true",
    timeStep,
    heaviness,
    tuning: releasedTuning(problem, heaviness),
  };
  // A step that the case now pins otherwise is refused when the checkpoint is read.
  const keepsClock =
    JSON.stringify(timing) === JSON.stringify(loaded.timing) ||
    (source.grid.timeStep !== undefined && scales.time !== timeStep);
  return {
    precision: begun.precision as Precision,
    loaded: keepsClock ? loaded : interpretCase(source, path, 1, timing),
  };
}

export async function runCase(given: LoadedCase, options: CaseOptions = {}): Promise<CaseResult> {
  checkSpelling(options, "The options", CASE_KEYS);
  const { out, onNotice, ranks = ALONE } = options;
  const earlier = options.resume ? "keep" : options.overwrite ? "replace" : "refuse";
  if (out !== undefined) requireAvailable(out, earlier);
  const { loaded, precision } = options.resume
    ? asBegun(given, options)
    : { loaded: given, precision: options.precision };
  const simulation = await inFile(loaded.path, () => Simulation.create(loaded.problem, { ...options, precision }));
  try {
    if (simulation.notice) onNotice?.(simulation.notice);
    const work = (): Promise<CaseResult> => runIn(simulation, loaded, { ...options, precision });
    return await (out === undefined ? work() : withFolder(out, earlier, ranks, work));
  } finally {
    await simulation.close();
  }
}
