/** Tries one mutant on the studies that could notice it, until one catches it. */
import { writeFileSync } from "node:fs";
import { withCopy } from "../faults/copy.js";
import { isProof } from "../faults/proof.js";
import { withGolden } from "../golden/compare.js";
import { type Mutant, mutated, sourceOf } from "./sample.js";
import type { MutantResult, Outcome } from "./score.js";
import { type Reply, Session } from "./session.js";
import { type Control, compiledPath, type Rig } from "./survey.js";

/** No study is begun after this many seconds of them, unless something has changed: then after twice as many. */
const PATIENCE = 15;
/** A mutant that crashes mostly does so everywhere. One that hangs counts as four crashes. */
const MOST_CRASHES = 8;

/** From the strongest evidence to the weakest. */
const RANKING: readonly Outcome[] = ["oracle", "invariant", "golden", "crash", "missed", "silent"];

const limitFor = ({ seconds }: Control): number => 3 + 3 * seconds;

/** Cheap studies that use much of the mutant's file come first. */
function likeliestFirst(mutant: Mutant, controls: readonly Control[]): Control[] {
  const used = ({ feels }: Control): number =>
    [...feels].filter(({ file, inFunction }) => file === mutant.file && inFunction).length;
  const most = Math.max(1, ...controls.map(used));
  // A long study has more gates, and stops at the first that fails.
  const cost = (control: Control): number => Math.sqrt(0.2 + control.seconds) / (0.02 + (used(control) / most) ** 3);
  return controls.toSorted((a, b) => cost(a) - cost(b));
}

/** Whether a study's digest is the same each time. One that holds a date or a path would show a change for every mutant. */
const repeatable = new WeakMap<Control, boolean>();

async function hasChanged(fingerprint: string, control: Control, rig: Rig): Promise<boolean> {
  if (fingerprint === control.fingerprint) repeatable.set(control, true);
  if (!repeatable.has(control))
    await withCopy(async (root) => {
      const session = new Session(root, rig.settings, rig.cache);
      const again = await session.run(control.entry, limitFor(control));
      session.close();
      // In doubt, a change counts against the studies.
      repeatable.set(control, !again || again.fingerprint === control.fingerprint);
      if (!repeatable.get(control)) rig.say(`The digest of ${control.entry.name} does not repeat, and is not used.`);
    });
  return fingerprint !== control.fingerprint && repeatable.get(control) === true;
}

async function outcomeOf(
  reply: Reply | undefined,
  control: Control,
  rig: Rig,
): Promise<{ outcome: Outcome; detail?: string }> {
  if (!reply) return { outcome: "crash", detail: "its process died or hung" };
  const { report, fingerprint } = reply;
  const failed = report.gates.filter(({ passed }) => !passed);
  const proof = failed.find(isProof);
  if (proof) return { outcome: proof.evidence === "invariant" ? "invariant" : "oracle", detail: proof.name };
  if (report.reason !== undefined) return { outcome: "crash", detail: report.reason.slice(0, 200) };
  const departure =
    failed[0]?.name ?? (control.isGolden ? withGolden(report, "quick").golden?.[0]?.quantity : undefined);
  if (departure) return { outcome: "golden", detail: departure };
  return { outcome: (await hasChanged(fingerprint, control, rig)) ? "missed" : "silent" };
}

/** `root` is a sound copy of the package, and is so again afterwards. */
export async function tryMutant(
  mutant: Mutant,
  controls: readonly Control[],
  root: string,
  rig: Rig,
): Promise<MutantResult> {
  const { file, line, kind, from, to } = mutant;
  const witnesses = controls.filter(({ verdict }) => verdict === "passed");
  const candidates = likeliestFirst(
    mutant,
    witnesses.filter(({ feels }) => feels.has(mutant)),
  );
  const outcome = witnesses.some(({ reaches }) => reaches.has(mutant)) ? "silent" : "unreached";
  let result: MutantResult = {
    file,
    line,
    kind,
    from,
    to,
    outcome,
    candidates: candidates.length,
    tried: 0,
    seconds: 0,
  };
  if (candidates.length === 0) return result;

  writeFileSync(compiledPath(root, file), rig.tools.strip(mutated(mutant)));
  const session = new Session(root, rig.settings, rig.cache);
  let crashes = 0;
  for (const control of candidates) {
    const limit = limitFor(control);
    const reply = await session.run(control.entry, limit);
    const found = await outcomeOf(reply, control, rig);
    if (RANKING.indexOf(found.outcome) < RANKING.indexOf(result.outcome))
      result = { ...result, detail: undefined, ...found, study: control.entry.name };
    result.tried++;
    result.seconds += (control.entry.study.alone ? reply?.report.seconds : reply?.seconds) ?? limit;
    if (found.outcome === "crash") crashes += reply ? 1 : 4;
    const isCaught = found.outcome === "oracle" || found.outcome === "invariant";
    if (isCaught || crashes >= MOST_CRASHES || result.seconds > PATIENCE * (result.outcome === "silent" ? 1 : 2)) break;
  }
  session.close();
  writeFileSync(compiledPath(root, file), rig.tools.strip(sourceOf(file)));
  return result;
}
