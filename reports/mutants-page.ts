/** The result of automatic mutants, as text and as a page. */
import {
  MEANINGS,
  type MutantResult,
  type Mutation,
  OUTCOMES,
  type Score,
  scoreOf,
} from "../verification/mutants/score.js";
import { formatDuration, textTable } from "./format.js";
import { facts, markup, page, table } from "./html.js";

const percent = (share: number | null): string => (share === null ? "–" : `${Math.round(100 * share)} %`);

function short(code: string): string {
  const line = code.replace(/\s+/g, " ");
  return line.length > 90 ? `${line.slice(0, 55)} … ${line.slice(-32)}` : line;
}

const replacement = ({ kind, to }: MutantResult): string => (kind === "statement" ? "(removed)" : short(to));

export function mutantLine(mutant: MutantResult): string {
  const { outcome, file, line, from, study } = mutant;
  return `${outcome.padEnd(10)}${file}:${line}  ${short(from)}  →  ${replacement(mutant)}${study ? `  [${study}]` : ""}`;
}

function sentences({ score: { counts, caught, changing, share, interval }, mutants, studies }: Mutation): string[] {
  const cutShort = mutants.filter(({ outcome, tried, candidates }) => outcome === "silent" && tried < candidates);
  const failed = studies.filter(({ verdict }) => verdict === "failed").map(({ name }) => name);
  return [
    failed.length > 0 && `FAILED on the sound code, and so left out: ${failed.join(", ")}.`,
    changing === 0
      ? "No mutant changed a result."
      : `An oracle or an invariant caught ${caught} of the ${changing} mutants that changed a result: ${percent(share)} (95 % interval: ${interval.map(percent).join(" to ")}).`,
    changing < mutants.length &&
      `The ${counts.silent} silent and ${counts.unreached} unreached may change the results of other inputs; if all do, it is ${percent(caught / mutants.length)}.`,
    cutShort.length > 0 &&
      `${cutShort.length} of the silent met only the likeliest of the studies that could notice them.`,
  ].filter((sentence) => sentence !== false);
}

const countRows = ({ counts }: Score): (string | number)[][] =>
  OUTCOMES.map((name) => [name, counts[name], MEANINGS[name]]);

export function mutantsText(mutation: Mutation): string {
  return [textTable(countRows(mutation.score)), "", ...sentences(mutation)].join("\n");
}

export function mutantsPage(mutation: Mutation): string {
  const { mutants, seed, population, date, backend, seconds, score } = mutation;
  const roomOf = ({ file }: MutantResult): string => file.split("/").slice(0, -1).slice(0, 2).join("/");
  const rooms = [...new Set(mutants.map(roomOf))].sort().map((room) => {
    const { counts, share } = scoreOf(mutants.filter((mutant) => roomOf(mutant) === room));
    return [room, ...OUTCOMES.map((name) => counts[name]), percent(share)];
  });
  const lists = (["missed", "golden", "crash", "unreached", "silent", "invariant", "oracle"] as const).map((name) => {
    const rows = mutants
      .filter(({ outcome }) => outcome === name)
      .sort((a, b) => a.file.localeCompare(b.file) || a.line - b.line)
      .map((mutant) => [
        `${mutant.file}:${mutant.line}`,
        short(mutant.from),
        replacement(mutant),
        `${mutant.tried} of ${mutant.candidates}`,
        [mutant.study, mutant.detail].filter(Boolean).join(": "),
      ]);
    return (
      rows.length > 0 && [
        markup`<h2>${name}: ${MEANINGS[name]}</h2>`,
        table(["place", "was", "became", "studies run", "seen in"], rows),
      ]
    );
  });
  return page("Automatic mutants", [
    sentences(mutation).map((sentence) => markup`<p>${sentence}</p>`),
    table(["outcome", "mutants", "meaning"], countRows(score)),
    facts([
      ["Sample", `${mutants.length} of ${population} mutants of solver/ and workbench/`],
      [
        "Repeat it",
        markup`<code>darcylab verify --mutants ${mutants.length} --seed ${seed}</code>, on the same sources`,
      ],
      ["Run", `${date.slice(0, 10)}, ${backend} back end, ${formatDuration(seconds)}`],
    ]),
    table(["folder", ...OUTCOMES, "caught"], rooms, "By folder."),
    lists,
  ]);
}
