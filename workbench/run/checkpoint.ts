/** Saves a run and takes it up again. The two newest checkpoints are kept, so that one damaged file loses little. */

import { createHash } from "node:crypto";
import { existsSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../solver/errors.js";
import { Fields } from "../../solver/fields.js";
import { bytesIn } from "../../solver/kernel/arena.js";
import { gather, type Ranks } from "../../solver/kernel/ranks.js";
import type { LoadedCase } from "../case/case.js";
import { isDamped } from "../case/settling-clock.js";
import { reading } from "../formats/files.js";
import { Damage, type Header, PartReader, type Records, writePart } from "./checkpoint-file.js";
import type { Entry, HistoryState } from "./history.js";
import { copyPopulations, type Populations } from "./rescale.js";
import type { Watch } from "./settle.js";
import type { Simulation } from "./simulation.js";
import { packFrames, unpackFrames } from "./stored-frames.js";

export const CHECKPOINT_FILE: RegExp = /^checkpoint-(\d+)(?:\.part\d+of(\d+))?\.bin$/;

export interface RunState {
  readonly watch: Watch;
  readonly history: HistoryState;
  readonly records: Records;
}

function caseHash({ source }: LoadedCase): string {
  const { title: _title, notes: _notes, $schema: _schema, stop: _stop, output: _output, grid, ...physics } = source;
  const sorted = (_: string, value: unknown): unknown =>
    typeof value === "object" && value !== null && !Array.isArray(value)
      ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
      : value;
  return createHash("sha256")
    .update(JSON.stringify([physics, grid.cells, grid.spacing], sorted))
    .digest("hex");
}

/** The checkpoints that have all their parts, newest first, each as its files; and the files of those that have not. */
function survey(folder: string): { whole: string[][]; broken: string[] } {
  const sets = new Map<string, { step: number; parts: number; files: string[] }>();
  for (const name of existsSync(folder) ? reading(folder, () => readdirSync(folder)) : []) {
    const [, step, parts = "1"] = CHECKPOINT_FILE.exec(name) ?? [];
    if (step === undefined) continue;
    const set = sets.get(`${step} ${parts}`) ?? { step: Number(step), parts: Number(parts), files: [] };
    sets.set(`${step} ${parts}`, { ...set, files: [...set.files, join(folder, name)] });
  }
  const all = [...sets.values()].sort((a, b) => b.step - a.step);
  const isWhole = ({ files, parts }: (typeof all)[number]): boolean => files.length === parts;
  return {
    whole: all.filter(isWhole).map(({ files }) => files),
    broken: all.filter((set) => !isWhole(set)).flatMap(({ files }) => files),
  };
}

function samplesOf(
  { latest, checked, midway }: Pick<Watch, "latest" | "checked" | "midway">,
  layer: number,
): Uint8Array[] {
  const { layerStart, first } = latest.grid;
  const samples = [latest, checked].flatMap(({ sample }) =>
    Object.values(sample).map((values) => values.subarray(layerStart[layer], layerStart[layer + 1])),
  );
  return [...samples, ...(midway?.[layer - first] ?? [])].map(bytesIn);
}

export function saveCheckpoint(
  folder: string,
  loaded: LoadedCase,
  simulation: Simulation,
  { watch, history, records }: RunState,
): string {
  const {
    snapshots,
    time,
    layout: { grid },
  } = simulation;
  const { ranks, first, last } = grid;
  const bytesOfLayer = (index: number): Uint8Array[] => [
    snapshots.geometry(first + index),
    ...snapshots.read(first + index, time).map(bytesIn),
    ...samplesOf(watch, first + index),
  ];
  const { latest: _, midway: _midway, checked, remaining, ...plain } = watch;
  const frames = packFrames(history.frames);
  const header: Header = {
    version: 2,
    caseHash: caseHash(loaded),
    title: loaded.title,
    precision: simulation.domain.precision,
    scales: { ...loaded.scales },
    step: time,
    axes: grid.axes.toReversed(),
    firstLayer: first + grid.layerOffset,
    layerBytes: Array.from(
      { length: last - first },
      (_, index) =>
        snapshots.bytes(first + index) + samplesOf(watch, first + index).reduce((all, { length }) => all + length, 0),
    ),
    arrays: snapshots.names,
    timing: loaded.timing,
    gear: simulation.gearbox.gear,
    records: ranks.rank === 0 ? records : undefined,
    tallies: simulation.tallies,
    watch: {
      ...plain,
      remaining,
      checked: { step: checked.step, flowed: checked.flowed, time: checked.time, passages: [...checked.passages] },
    },
    history:
      ranks.rank === 0
        ? { every: history.every, entries: history.entries.map((entry) => ({ ...entry })), frames }
        : undefined,
  };
  const path = join(
    folder,
    `checkpoint-${String(time).padStart(8, "0")}${ranks.size > 1 ? `.part${ranks.rank + 1}of${ranks.size}` : ""}.bin`,
  );
  writePart(path, header, bytesOfLayer);

  // Older ones go only once every rank has written its part of this one.
  gather(ranks, true);
  if (ranks.rank === 0) {
    const { whole, broken } = survey(folder);
    const own = whole.findIndex((files) => files.includes(path));
    for (const file of [...broken, ...whole.filter((_, k) => k !== own && k !== own + 1).flat()]) rmSync(file);
  }
  gather(ranks, true);
  return path;
}

/** Tries the checkpoints from the newest. A rank reads only its own layers, so all must agree on which is sound. */
function newestSound<T>(
  folder: string,
  ranks: Ranks,
  warn: (text: string) => void,
  use: (parts: PartReader[]) => T,
): T {
  const { whole } = survey(folder);
  if (whole.length === 0)
    throw new InputError(
      `--resume: ${folder} holds no checkpoint. Run without --resume, and set output.checkpointEvery.`,
    );
  for (let k = 0; ; k++) {
    let [result, damage]: [T?, string?] = [];
    try {
      result = use(whole[k].map((path) => new PartReader(path)));
    } catch (error) {
      if (!(error instanceof Damage)) throw error;
      damage = error.message;
    }
    const found = gather(ranks, damage).find(Boolean);
    if (!found) return result as T;
    if (k === whole.length - 1)
      throw new InputError(
        `${found}. There is no earlier checkpoint: restore a copy, or start again with --overwrite.`,
      );
    warn(`warning: ${found}. The checkpoint before it is used.`);
  }
}

function requireSameCase({ header, path }: PartReader, loaded: LoadedCase): void {
  if (header.caseHash === caseHash(loaded)) return;
  throw new InputError(
    `${path} is from another case ("${header.title}"), or ${loaded.path} has changed in more than its stop and output. Resume with that case, or choose another --out.`,
  );
}

/** What a resumed run must take over before it is set up. */
export function checkpointSettings(
  folder: string,
  loaded: LoadedCase,
  ranks: Ranks,
): Pick<Header, "precision" | "scales" | "timing"> {
  return newestSound(
    folder,
    ranks,
    () => {},
    (parts) => {
      requireSameCase(parts[0], loaded);
      return parts[0].header;
    },
  );
}

function restore(
  parts: readonly PartReader[],
  loaded: LoadedCase,
  simulation: Simulation,
): { header: Header; checked: Fields; midway?: Populations } {
  for (const part of parts) requireSameCase(part, loaded);
  const { header, path } = parts.find((part) => part.header.history) ?? parts[0];
  const {
    snapshots,
    layout: { grid },
  } = simulation;
  const changed = (what: string): InputError =>
    new InputError(
      `${path} was saved with ${what}. Resume with the case and the files that it had, or choose another --out.`,
    );
  if (
    Object.entries(loaded.scales).some(([name, scale]) => !(Math.abs(header.scales[name] / scale - 1) < 1e-12)) ||
    `${header.axes}` !== `${grid.axes.toReversed()}`
  )
    throw changed("another time step or layout");
  const latest = simulation.sampled();
  const [checked, { domain }] = [latest.copy(), simulation];
  const midway = header.watch.sweeping && isDamped(domain.openings) ? copyPopulations(grid, domain) : undefined;
  for (let layer = grid.first; layer < grid.last; layer++) {
    const stored = parts.map((part) => part.layer(layer + grid.layerOffset)).find(Boolean);
    if (!stored) throw new Damage(`${path} lacks layer ${layer + grid.layerOffset}`);
    const geometry = snapshots.geometry(layer);
    if (Buffer.compare(geometry, stored.subarray(0, geometry.length)) !== 0) throw changed("other solids or media");
    snapshots.write(layer, header.step, (state) => {
      let at = geometry.length;
      const names = [...state.slice(snapshots.names.length).map(() => undefined), ...snapshots.names];
      const kept = state.filter((_, k) => names[k] === undefined || header.arrays.includes(names[k]));
      for (const target of [...kept.map(bytesIn), ...samplesOf({ latest, checked, midway }, layer)]) {
        target.set(stored.subarray(at, at + target.length));
        at += target.length;
      }
    });
  }
  return { header, checked, midway };
}

export function loadCheckpoint(
  folder: string,
  loaded: LoadedCase,
  simulation: Simulation,
  warn: (text: string) => void,
): RunState {
  const { header, checked, midway } = newestSound(folder, simulation.layout.grid.ranks, warn, (parts) =>
    restore(parts, loaded, simulation),
  );
  if (header.gear) simulation.gearbox.shift(header.gear);
  simulation.resumeAt(header.step, header.tallies);
  const { watch, history = { every: 1, entries: [], frames: [] } } = header;
  const frames = unpackFrames(history.frames);
  return {
    watch: {
      ...watch,
      remaining: watch.remaining ?? Number.POSITIVE_INFINITY,
      latest: simulation.sampled(),
      midway,
      checked: new Fields(
        checked.setting,
        watch.checked.step,
        checked.sample,
        watch.checked.flowed,
        watch.checked.time,
        watch.checked.passages,
      ),
    },
    history: { every: history.every, entries: history.entries as unknown as Entry[], frames },
    records: header.records ?? {},
  };
}
