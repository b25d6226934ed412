/** Runs each study once on the sound code, with probes: what it gives, what it costs, and which mutants it could notice. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Entry } from "../catalogue.js";
import { withCopy } from "../faults/copy.js";
import { withGolden } from "../golden/compare.js";
import type { Settings } from "../lab.js";
import { range } from "../numerics.js";
import { inParallel } from "../runner.js";
import { DIFFERS, takeLog, withProbes } from "./probes.js";
import { type Mutant, sourceOf } from "./sample.js";
import { type Reply, Session } from "./session.js";
import type { Tools } from "./tools.js";

/** More probes in each mutant's file, which show how much of that file a study uses. */
const LANDMARKS = 12;
const MOST_SECONDS = 600;

export interface Rig {
  readonly tools: Tools;
  readonly settings: Settings;
  readonly jobs: number;
  /** The folder of compiled kernels. */
  readonly cache: string;
  readonly say: (text: string) => void;
}

export interface Control {
  readonly entry: Entry;
  readonly verdict: "passed" | "failed" | "not run";
  readonly fingerprint?: string;
  readonly seconds: number;
  /** Whether it has golden files, and meets them. */
  readonly isGolden: boolean;
  readonly reaches: ReadonlySet<Mutant>;
  /** The mutants whose expression would have had another value at some time. */
  readonly feels: ReadonlySet<Mutant>;
}

export const compiledPath = (root: string, file: string): string => join(root, "dist", file.replace(/ts$/, "js"));

export function withLandmarks(mutants: readonly Mutant[], all: readonly Mutant[]): Mutant[] {
  const landmarks = [...new Set(mutants.map(({ file }) => file))].flatMap((file) => {
    const inside = all.filter((each) => each.file === file && each.inFunction);
    return range(LANDMARKS).flatMap((k) => inside[Math.floor(((k + 0.5) * inside.length) / LANDMARKS)] ?? []);
  });
  return [...new Set([...mutants, ...landmarks])];
}

function controlOf(
  entry: Entry,
  reply: Reply | undefined,
  log: Map<number, number>,
  probed: readonly Mutant[],
): Control {
  const report = reply?.report;
  return {
    entry,
    verdict: report?.verdict ?? "failed",
    fingerprint: reply?.fingerprint,
    // A study that has the machine to itself does its work in other processes.
    seconds: (entry.study.alone ? report?.seconds : reply?.seconds) ?? 0,
    isGolden: entry.shipped && report !== undefined && withGolden(report, "quick").verdict === "passed",
    reaches: new Set(probed.filter((_, id) => log.has(id))),
    feels: new Set(probed.filter((_, id) => log.get(id) === DIFFERS)),
  };
}

export async function survey(entries: readonly Entry[], probed: readonly Mutant[], rig: Rig): Promise<Control[]> {
  const controls: Control[] = [];
  const waiting = entries.toSorted((a, b) => (a.study.seconds ?? 0) - (b.study.seconds ?? 0));
  await inParallel(range(rig.jobs), rig.jobs, () =>
    withCopy(async (root) => {
      const log = join(root, "probes.log");
      for (const file of new Set(probed.map((mutant) => mutant.file))) {
        const probes = new Map(probed.flatMap((mutant, id) => (mutant.file === file ? [[id, mutant.probe]] : [])));
        writeFileSync(compiledPath(root, file), withProbes(sourceOf(file), probes, log, rig.tools));
      }
      for (let entry = waiting.pop(); entry; entry = waiting.pop()) {
        // A probe speaks once in a process, so each study needs its own.
        const session = new Session(root, rig.settings, rig.cache);
        const reply = await session.run(entry, MOST_SECONDS);
        session.close();
        const control = controlOf(entry, reply, takeLog(log), probed);
        controls[entries.indexOf(entry)] = control;
        const reason = reply ? reply.report.reason : "its process died";
        rig.say(`${control.verdict.padEnd(8)}${entry.name}${reason ? `: ${reason}` : ""}`);
      }
    }),
  );
  return controls;
}
