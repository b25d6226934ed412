import { availableParallelism } from "node:os";
import { join } from "node:path";
import { mutantLine, mutantsPage, mutantsText } from "../reports/mutants-page.js";
import type { Entry } from "../verification/catalogue.js";
import type { Settings } from "../verification/lab.js";
import { mutate } from "../verification/mutants/index.js";
import { MutationSchema } from "../verification/mutants/score.js";
import { makeFolder, writeAtomically } from "../workbench/formats/files.js";
import { writeJson } from "../workbench/formats/json.js";
import { answer, tell } from "./options.js";

interface Flags {
  readonly mutants?: number;
  readonly seed?: number;
  readonly out: string;
  readonly json?: boolean;
}

/** A sample is a measurement and no gate: the status is 1 only if a study fails on the sound code. */
export async function verifyMutants(entries: readonly Entry[], settings: Settings, flags: Flags): Promise<number> {
  const { mutants: count = 0, seed = 1, out } = flags;
  makeFolder(out);
  const say = flags.json ? tell : console.log;
  const mutation = await mutate(entries, {
    count,
    seed,
    settings,
    jobs: Math.max(1, Math.floor(availableParallelism() / (settings.threads ?? 1))),
    say,
    onResult: (result) => say(mutantLine(result)),
  });
  writeJson(MutationSchema, join(out, "mutants.json"), mutation);
  writeAtomically(join(out, "mutants.html"), mutantsPage(mutation));
  answer(flags, mutation, `\n${mutantsText(mutation)}\nReport: ${join(out, "mutants.html")}`);
  return mutation.studies.some(({ verdict }) => verdict === "failed") ? 1 : 0;
}
