/** The timed gate as a part of `verify --full`. */
import { ALLOWED_LOSS, compare, isPass } from "../benchmarks/compare.js";
import { readHistory } from "../benchmarks/history.js";
import { SUITES } from "../benchmarks/suite.js";
import { withCommit } from "../benchmarks/worktree.js";
import { COMPARISON_COLUMNS, comparisonRow } from "../reports/bench-tables.js";
import { ROOT } from "../solver/root.js";
import { defineStudy, type Study } from "../verification/study.js";
import { git } from "../workbench/formats/provenance.js";
import { chosen, historyOf } from "./bench-modes.js";
import { tell } from "./options.js";

/** The last release tag, or else the last recorded commit that git still has. */
function baseline(): string | undefined {
  const recorded = readHistory(historyOf(ROOT), tell)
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
  evidence: "regression",
  async run(lab) {
    const commit =
      baseline() ?? lab.notRun("there is no release tag or recorded commit in a git checkout to compare with");
    const comparisons = await withCommit(commit, (path) =>
      compare(chosen([], SUITES.gate, {}), { baseline: path, candidate: ROOT }),
    );
    lab.table(`Against ${commit.slice(0, 12)}`, COMPARISON_COLUMNS, comparisons.map(comparisonRow));
    for (const { name, verdict } of comparisons)
      if (verdict !== "not run")
        lab.atLeast(`${name}: is shown not to be slower (${verdict})`, Number(isPass(verdict)), 1);
    if (lab.gates.length === 0) lab.notRun("the baseline can run none of the benchmarks");
  },
});
