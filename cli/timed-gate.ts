/** The timed gate as a part of `verify --full`. */
import { ALLOWED_LOSS, compare } from "../benchmarks/compare.js";
import { readHistory } from "../benchmarks/history.js";
import { SUITES } from "../benchmarks/suite.js";
import { OWN_SOLVER } from "../benchmarks/timer.js";
import { withCommit } from "../benchmarks/worktree.js";
import { COMPARISON_COLUMNS, comparisonRow } from "../reports/bench-page.js";
import { defineStudy, type Study } from "../verification/study.js";
import { git } from "../workbench/formats/provenance.js";
import { chosen, HISTORY } from "./bench.js";
import { tell } from "./options.js";

/** The last release tag, or else the last recorded commit that git still has. */
function baseline(): string | undefined {
  const recorded = readHistory(HISTORY, tell)
    .filter(({ dirty }) => !dirty)
    .sort((a, b) => b.depth - a.depth);
  const candidates = new Set([
    git(["describe", "--tags", "--abbrev=0", "--match", "v[0-9]*", "--match", "[0-9]*"]),
    ...recorded.map(({ commit }) => commit),
  ]);
  return [...candidates].flatMap(
    (ref) => (ref && git(["rev-parse", "--verify", "--quiet", "--end-of-options", `${ref}^{commit}`])) || [],
  )[0];
}

export const timedGate: Study = defineStudy({
  title: "Speed against the last release",
  claim: `No benchmark is more than ${100 * ALLOWED_LOSS} % slower than in the last release, or the last recorded commit.`,
  oracle: "That commit, built and timed turn about with this tree.",
  method: "As bench --against, after all other studies have ended.",
  async run(lab) {
    const commit =
      baseline() ?? lab.notRun("there is no release tag or recorded commit in a git checkout to compare with");
    const comparisons = await withCommit(commit, (path) =>
      compare(chosen([], SUITES.gate, {}), { baseline: path, candidate: OWN_SOLVER }),
    );
    lab.table(`Against ${commit.slice(0, 12)}`, COMPARISON_COLUMNS, comparisons.map(comparisonRow));
    for (const { name, verdict } of comparisons)
      if (verdict !== "not run") lab.atMost(`${name}: is slower (${verdict})`, Number(verdict === "slower"), 0);
  },
});
