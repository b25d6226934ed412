/**
 * Sound code with probes in it. One run of a study then tells, for every mutant at once, whether the study reaches it,
 * and whether the mutated expression would ever have had another value. If not, the mutant cannot change that study.
 */
import { existsSync, readFileSync, rmSync } from "node:fs";
import type { Probe } from "./operators.js";
import type { Tools } from "./tools.js";

export const [REACHED, DIFFERS] = [1, 2];

/** Threads and MPI ranks have probes too, so each appends what it finds to the file `log`. */
function preamble(count: number, log: string): string {
  return `import { appendFileSync as $append } from "node:fs"; const $seen = new Uint8Array(${count});
function $note(place, id, level) { if (level > $seen[place]) $append(${JSON.stringify(log)}, id + " " + ($seen[place] = level) + "\\n"); }`;
}

/** `probes` are by the numbers under which they are logged. */
export function withProbes(source: string, probes: ReadonlyMap<number, Probe>, log: string, tools: Tools): string {
  const spots = new Map<string, { probe: Probe; notes: string[] }>();
  for (const [place, [id, probe]] of [...probes].entries()) {
    const key = `${probe.start} ${probe.end} ${probe.value}`;
    const note = `if ($seen[${place}] < ${DIFFERS}) $note(${place}, ${id}, (${probe.differs}) ? ${DIFFERS} : ${REACHED});`;
    spots.set(key, { probe, notes: [...(spots.get(key)?.notes ?? []), note] });
  }
  const size = ({ start, end, takesOver }: Probe): number => end - start - (takesOver ? 0.5 : 0);
  const innermostFirst = [...spots.values()].sort((a, b) => size(a.probe) - size(b.probe));
  const text = new tools.MagicString(source);
  const functions = innermostFirst.map(({ probe: { start, end, takesOver, value }, notes }, k) => {
    const isCall = takesOver?.what === "callee";
    if (takesOver) text.update(takesOver.start, takesOver.end, isCall ? `$probe${k}` : ", ");
    if (!isCall) text.prependRight(start, ` $probe${k}(`).appendLeft(end, ")");
    return `function $probe${k}(${isCall ? "...all" : "a, b"}) { const value = ${value}; ${notes.join(" ")} return value; }`;
  });
  return [preamble(probes.size, log), ...functions, tools.strip(text.toString())].join("\n");
}

/** How far each probe got. The log is then emptied. */
export function takeLog(log: string): Map<number, number> {
  const lines = existsSync(log) ? readFileSync(log, "utf8").trim().split("\n") : [];
  rmSync(log, { force: true });
  const entries = lines.map((line) => line.split(" ").map(Number));
  return new Map(entries.sort((a, b) => a[1] - b[1]).map(([id, level]) => [id, level]));
}
