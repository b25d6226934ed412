/** Runs the studies on faulty copies of the solver, to measure what they can catch. */
import { availableParallelism } from "node:os";
import { join } from "node:path";
import type { Entry } from "../catalogue.js";
import type { Settings } from "../lab.js";
import type { FaultResult, StudyReport } from "../results.js";
import { inParallel } from "../runner.js";
import { type StudyProcess, withStudyProcess } from "../study-process.js";
import { inCopy, seeded, withFault } from "./copy.js";
import type { Fault } from "./list.js";
import { isProof } from "./proof.js";

/** Once a fault is caught, further studies are run for about this long, quickest first, to fill in the matrix. */
const SECONDS_FOR_MATRIX = 8;

/** Only a gate against an oracle or an invariant counts. A crash, a hang or a module that does not load shows nothing. */
function outcomeOf({ gates, reason }: StudyReport): FaultResult["outcomes"][string] {
  if (gates.some((gate) => !gate.passed && isProof(gate))) return "caught";
  return reason === undefined ? "passed" : "broke";
}

async function tryFault(
  fault: Fault,
  root: string,
  host: StudyProcess,
  candidates: readonly (Entry & { seconds: number })[],
  settings: Settings,
): Promise<FaultResult> {
  const outcomes: FaultResult["outcomes"] = {};
  const isCaught = (): boolean => Object.values(outcomes).includes("caught");
  const deadline = performance.now() + 1000 * SECONDS_FOR_MATRIX;
  for (const entry of candidates.toSorted(
    (a, b) => Number(b.name === fault.first) - Number(a.name === fault.first) || a.seconds - b.seconds,
  )) {
    if (isCaught() && performance.now() + 1000 * entry.seconds > deadline) break;
    const timeout = Math.ceil((isCaught() ? 3 : 20) + 4 * entry.seconds);
    outcomes[entry.name] = outcomeOf(await host.run({ ...entry, path: inCopy(root, entry.path) }, settings, timeout));
  }
  return { name: fault.name, file: `${fault.file}.ts`, caught: isCaught(), outcomes };
}

/** `controls` are the reports on the sound solver: only studies that pass there can be witnesses. */
export async function tryFaults(
  faults: readonly Fault[],
  entries: readonly Entry[],
  controls: readonly StudyReport[],
  settings: Settings,
  onResult: (result: FaultResult) => void,
): Promise<FaultResult[]> {
  for (const fault of faults) seeded(fault);
  const isWitness = ({ name, study }: Entry): boolean =>
    study.equations !== undefined || faults.some(({ first }) => first === name);
  const candidates = entries.flatMap((entry, k) =>
    entry.shipped && isWitness(entry) && controls[k].verdict === "passed"
      ? [{ ...entry, seconds: controls[k].seconds }]
      : [],
  );
  const results: FaultResult[] = [];
  await inParallel(faults, availableParallelism(), async (fault) => {
    const result = await withFault(fault, (root) =>
      withStudyProcess(
        (host) => tryFault(fault, root, host, candidates, settings),
        join(root, "dist", "verification", "child.js"),
      ),
    );
    results[faults.indexOf(fault)] = result;
    onResult(result);
  });
  return results;
}
