/** What moved between two runs of verify. */
import { existsSync, statSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../solver/errors.js";
import { parseJson, validated } from "../workbench/formats/json.js";
import { readText } from "../workbench/formats/text.js";
import { type Gate, shareUsed } from "./gates.js";
import { fullName, type Results, ResultsSchema, type StudyResult } from "./results.js";

/** In the order in which a reader should meet them. */
export const MOVES = [
  "now fails",
  "loosened",
  "removed",
  "worse",
  "moved",
  "better",
  "now passes",
  "tightened",
  "relabelled",
  "new",
] as const;
export type Move = (typeof MOVES)[number];

export interface Change {
  readonly study: string;
  readonly name: string;
  readonly move: Move;
  readonly before?: Gate;
  readonly after?: Gate;
}

export interface Changes {
  readonly earlier: Results;
  /** Studies whose verdict differs, or that only one of the runs has. */
  readonly verdicts: { study: string; before?: string; after?: string }[];
  readonly gates: Change[];
  /** Every gate that both runs have, moved or not. */
  readonly pairs: { before: Gate; after: Gate }[];
}

/** As in the golden files: maths libraries differ by less. */
const [SAME, ROUND_OFF] = [1e-6, 1e-12];

export function readResults(given: string): Results {
  const path = existsSync(given) && statSync(given).isDirectory() ? join(given, "results.json") : given;
  const value = parseJson(readText(path), path);
  if (!Array.isArray((value as Partial<Results> | null)?.studies))
    throw new InputError(`${path}: it lists no studies. Give --against the results.json of an earlier verify.`);
  return validated(ResultsSchema, value, path);
}

function differ(a: number | null, b: number | null, floor = 0): boolean {
  if (a === null || b === null) return Number.isFinite(a) || Number.isFinite(b);
  return !(Math.abs(a - b) <= Math.max(SAME * Math.abs(a), floor));
}

/** How much a gate allows, and how far from good its value is. Larger is looser, and worse. */
function measuresOf({ kind, expected, computed, error, tolerance }: Gate): [number | null, number | null] {
  const sign = kind === "at least" ? -1 : 1;
  return kind.startsWith("at") ? [expected && sign * expected, computed && sign * computed] : [tolerance, error];
}

function moveOf(before: Gate, after: Gate): Move | undefined {
  if (before.passed && !after.passed) return "now fails";
  const [[allowed, off], [nowAllowed, nowOff]] = [before, after].map(measuresOf);
  const isRedrawn = before.kind === after.kind && differ(allowed, nowAllowed);
  if (isRedrawn && Number(nowAllowed) > Number(allowed)) return "loosened";
  if (after.passed && !before.passed) return "now passes";
  if (before.kind !== after.kind) return "moved";
  const floor = after.kind === "relative" ? 0 : Math.min(ROUND_OFF, Math.abs(Number(allowed)) / 10);
  if (
    differ(before.computed, after.computed, floor) ||
    (!after.kind.startsWith("at") && differ(before.expected, after.expected, floor))
  )
    return differ(off, nowOff, after.kind === "relative" ? ROUND_OFF : floor)
      ? Number(nowOff) > Number(off)
        ? "worse"
        : "better"
      : "moved";
  if (isRedrawn) return "tightened";
  return before.evidence && before.evidence !== after.evidence ? "relabelled" : undefined;
}

/** Gates that share a name are told apart by their turn. */
function byName({ gates }: StudyResult): Map<string, Gate> {
  const named = new Map<string, Gate>();
  for (const gate of gates) {
    let name = gate.name;
    for (let n = 2; named.has(name); n++) name = `${gate.name} (${n})`;
    named.set(name, gate);
  }
  return named;
}

/** With `isWhole`, an earlier study that is missing now has been removed, and not merely left out of this run. */
export function changesSince(earlier: Results, now: Results, isWhole: boolean): Changes {
  // One other solver is the same solver in both runs, however its command was written.
  const isSingle = [earlier, now].every(
    ({ studies }) => new Set(studies.map(({ solver }) => solver)).size === 1 && studies[0].solver,
  );
  const [old, current] = [earlier, now].map(
    ({ studies }) => new Map(studies.map((study) => [isSingle ? study.name : fullName(study), study])),
  );
  const changes: Changes = { earlier, verdicts: [], gates: [], pairs: [] };
  for (const study of new Set([...current.keys(), ...(isWhole ? old.keys() : [])])) {
    const [was, is] = [old.get(study), current.get(study)];
    if (was?.verdict !== is?.verdict) changes.verdicts.push({ study, before: was?.verdict, after: is?.verdict });
    if (!was || !is || was.verdict === "not run" || is.verdict === "not run") continue;
    const [befores, afters] = [was, is].map(byName);
    for (const name of new Set([...afters.keys(), ...befores.keys()])) {
      const [before, after] = [befores.get(name), afters.get(name)];
      if (before && after) changes.pairs.push({ before, after });
      // A level has gates that the levels below it lack.
      else if (earlier.level !== now.level) continue;
      const move = before && after ? moveOf(before, after) : before ? "removed" : "new";
      if (move) changes.gates.push({ study, name, move, before, after });
    }
  }
  const shift = ({ before, after }: Change): number =>
    Math.abs(((after && shareUsed(after)) ?? 0) - ((before && shareUsed(before)) ?? 0)) || 0;
  changes.gates.sort((a, b) => MOVES.indexOf(a.move) - MOVES.indexOf(b.move) || shift(b) - shift(a));
  return changes;
}
