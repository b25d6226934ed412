/**
 * A digest of all that a study's runs produce, whether or not the study looks at it: the last fields of each simulation,
 * each summary, and each file that is written. It patches the process, and so is for a process of its own.
 */
import { createHash } from "node:crypto";
import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import type { Fields } from "../../solver/fields.js";
import { PARTIAL_SUFFIX } from "../../workbench/formats/files.js";
import { Simulation } from "../../workbench/run/simulation.js";
import { Lab } from "../lab.js";

const TIMINGS = /"(seconds|mlups)": ?[^,}\n]+/g;

let hash = createHash("sha1");

export function include(result: unknown): void {
  hash.update(JSON.stringify(result).replace(TIMINGS, ""));
}

/** Of all since the last call. */
export function takeFingerprint(): string {
  const digest = hash.digest("hex");
  hash = createHash("sha1");
  return digest;
}

export function watchResults(): void {
  const latest = new WeakMap<Simulation, Fields>();
  const [{ sampled, close }, { run }, { renameSync }] = [Simulation.prototype, Lab.prototype, fs];
  Simulation.prototype.sampled = function (this: Simulation): Fields {
    const fields = sampled.call(this);
    latest.set(this, fields);
    return fields;
  };
  Simulation.prototype.close = function (this: Simulation): Promise<void> {
    const { step, flowed, sample = {} } = latest.get(this) ?? {};
    include([step, flowed]);
    for (const values of Object.values<Float64Array>(sample)) hash.update(values);
    return close.call(this);
  };
  Lab.prototype.run = async function (this: Lab, ...given): ReturnType<Lab["run"]> {
    const result = await run.apply(this, given);
    include(result.summary);
    return result;
  };
  fs.renameSync = (from, to): void => {
    // A lock and a checkpoint are no results, and a page shows how long its run took.
    if (`${from}`.endsWith(PARTIAL_SUFFIX) && !/\.(running|bin|html)$/.test(`${to}`))
      hash.update(fs.readFileSync(from, "latin1").replace(TIMINGS, ""));
    renameSync(from, to);
  };
  syncBuiltinESMExports();
}
