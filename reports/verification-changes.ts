/** What moved since an earlier run of verify, as a page and as text. */
import { type Change, type Changes, MOVES, type Move } from "../verification/changes.js";
import type { Figure } from "../verification/figures.js";
import { type Gate, shareUsed } from "../verification/gates.js";
import type { Results } from "../verification/results.js";
import { describeRevision } from "../workbench/formats/provenance.js";
import { formatCell, formatShare, textTable } from "./format.js";
import { badge, type Content, facts, markup, page } from "./html.js";
import { plotAll } from "./plot.js";
import { foldedTable } from "./verification-study.js";

const COLUMNS = ["change", "study", "gate", "computed", "error", "allowed", "share used"];
const ALARMING: readonly Move[] = ["now fails", "loosened", "removed", "worse"];
const MOST_LINES = 20;

function allowed({ kind, expected, tolerance }: Gate): string {
  if (kind === "at most" || kind === "at least") return `${kind === "at most" ? "≤" : "≥"} ${formatCell(expected, 3)}`;
  return `${formatCell(tolerance, 3)}${kind === "relative" ? " rel." : ""}`;
}

function changeRow({ study, name, move, before, after }: Change): string[] {
  const both = (show: (gate: Gate) => string): string =>
    [...new Set([before, after].flatMap((gate) => (gate ? show(gate) : [])))].join(" → ");
  const title = move === "relabelled" ? `${name} (${both(({ evidence }) => String(evidence))})` : name;
  const digits =
    [4, 7, 10].find((n) => formatCell(before?.computed ?? null, n) !== formatCell(after?.computed ?? null, n)) ?? 4;
  return [
    move,
    study,
    title,
    both(({ computed }) => formatCell(computed, digits)),
    both(({ error }) => formatCell(error, 2)),
    both(allowed),
    both((gate) => formatShare(shareUsed(gate))),
  ];
}

function describe({ revision, project, level, backend, date }: Results): string {
  const code = project
    ? `${project.name}${project.commit ? `, commit ${project.commit.slice(0, 12)}` : ""}`
    : describeRevision(revision);
  return `${code}; ${level} level, ${backend}, ${date.slice(0, 10)}`;
}

export function changesOverview({ gates, pairs, verdicts }: Changes): string {
  const counts = MOVES.map((move) => [gates.filter((each) => each.move === move).length, move] as const)
    .filter(([count]) => count > 0)
    .map(([count, move]) => `${count} ${move}`);
  const same = pairs.length - gates.filter(({ before, after }) => before && after).length;
  return `Gates since the earlier run: ${[...counts, `${same} unchanged`].join(", ")}. Studies that are new, gone or of another verdict: ${verdicts.length}.`;
}

export function changesText(changes: Changes): string {
  const rows = changes.gates
    .filter(({ move }) => move !== "new")
    .slice(0, MOST_LINES)
    .map(changeRow);
  return [rows.length > 0 && textTable([COLUMNS, ...rows]), changesOverview(changes)].filter(Boolean).join("\n");
}

function shareFigure({ pairs }: Changes): Figure {
  const points = pairs.map(({ before, after }) => [before, after].map((gate) => 100 * (shareUsed(gate) ?? Number.NaN)));
  return {
    name: "changes",
    caption: "The share of its tolerance that each gate uses. A point above the line is closer to failing than it was.",
    x: { label: "before, %" },
    y: { label: "now, %" },
    series: [
      { label: "gates", points },
      { label: "no change", style: "dashed", colour: 7, points: [0, 100].map((share) => [share, share]) },
    ],
  };
}

export async function changesPage(changes: Changes, now: Results, out: string): Promise<string> {
  const { earlier, gates, verdicts } = changes;
  const listed = (heading: string, wanted: (change: Change) => boolean, isOpen = true): Content => {
    const rows = gates
      .filter(wanted)
      .map((change) => [
        badge(change.move, ALARMING.includes(change.move) ? "bad" : change.move === "better" ? "good" : "neutral"),
        ...changeRow(change).slice(1),
      ]);
    return rows.length > 0 && markup`<h2>${heading}</h2>${foldedTable("Before → now", COLUMNS, rows, isOpen)}`;
  };
  const studies = (heading: string, isNew: boolean): Content => {
    const rows = verdicts
      .filter(({ before }) => (before === undefined) === isNew)
      .map(({ study, before, after }) => [study, before ?? null, after ?? "gone"]);
    return (
      rows.length > 0 && markup`<h2>${heading}</h2>${foldedTable("Verdicts", ["study", "before", "now"], rows, !isNew)}`
    );
  };
  const isValue = ({ move }: Change): boolean => ["worse", "moved", "better"].includes(move);
  const isOrder = ({ name }: Change): boolean => /\border\b/.test(name.slice(name.lastIndexOf(":") + 1));
  return page("What moved", [
    markup`<p>${changesOverview(changes)} <a href="index.html">The whole report</a></p>`,
    facts([
      ["Before", describe(earlier)],
      ["Now", describe(now)],
      ["Note", earlier.level !== now.level && "The levels differ, so only the gates that both runs have are compared."],
    ]),
    studies("Studies that are gone, or have another verdict", false),
    listed("Gates that fail, allow more, or are gone", ({ move }) =>
      ["now fails", "loosened", "removed"].includes(move),
    ),
    listed("Orders", (change) => isValue(change) && isOrder(change)),
    listed("Errors", (change) => isValue(change) && !isOrder(change)),
    await plotAll([shareFigure(changes)], out),
    listed(
      "Gates that pass again, allow less, or have another label",
      ({ move }) => ["now passes", "tightened", "relabelled"].includes(move),
      false,
    ),
    studies("New studies", true),
    listed("New gates", ({ move }) => move === "new", false),
  ]);
}
