import { interpretCase } from "../../../workbench/case/case.js";
import { type Convergence, gridConvergence } from "../../gci.js";
import { type Draw, FAMILIES } from "../../known-cases.js";
import type { Lab } from "../../lab.js";
import { inTurn, range } from "../../numerics.js";
import { quantityNamed } from "../../quantities.js";
import { seededRandom } from "../../random.js";
import { climb, judge } from "../../refinement.js";
import { defineStudy } from "../../study.js";

/** The rule was set on the seed 1, and without the families over a bed and between plates. */
const SEED = 2;
const CASES_EACH = 6;

interface Verdict {
  readonly family: string;
  readonly grids: number;
  readonly exact: number;
  /** With what is known of the case, and from the values alone. */
  readonly converge: Convergence;
  readonly gci: Convergence;
}

const errorOf = ({ grids }: Convergence, exact: number): number => Math.abs(grids[0].value - exact);

/** One case of each family, judged on its first three grids and on all. */
async function round(lab: Lab, between: Draw, mostLevels: number): Promise<Verdict[]> {
  const verdicts = await inTurn(Object.entries(FAMILIES), async ([family, { draw, levels }]) => {
    const { source, quantity, exact } = draw(between);
    const loaded = interpretCase(source, `${family}.json`);
    const rungs = await climb(loaded, quantityNamed(quantity, loaded), Math.min(levels, mostLevels), 2, lab.solver);
    return range(rungs.length - 2).map((more): Verdict => {
      const converge = judge(rungs.slice(0, 3 + more));
      return { family, grids: 3 + more, exact, converge, gci: gridConvergence(converge.grids) };
    });
  });
  return verdicts.flat();
}

function tally(verdicts: readonly Verdict[], by: "converge" | "gci"): { reliable: number; held: number } {
  const reliable = verdicts.filter((verdict) => verdict[by].reliable);
  const held = reliable.filter((verdict) => errorOf(verdict[by], verdict.exact) <= Number(verdict[by].errorBar));
  return { reliable: reliable.length, held: held.length };
}

function gate(lab: Lab, name: string, verdicts: readonly Verdict[]): void {
  const { reliable, held } = tally(verdicts, "converge");
  const smooth = verdicts.filter(({ family }) => FAMILIES[family].smooth);
  lab.atLeast(`${name}: share of the reliable bars that hold`, held / reliable, 0.95);
  lab.atLeast(
    `${name}: share of the smooth cases that earn one`,
    tally(smooth, "converge").reliable / smooth.length,
    0.75,
  );
}

function show(lab: Lab, verdicts: readonly Verdict[]): void {
  const row = (name: string, some: readonly Verdict[]): (string | number)[] => [
    name,
    some.filter(({ grids }) => grids === 3).length,
    some.length,
    ...(["converge", "gci"] as const).flatMap((by) => Object.values(tally(some, by))),
  ];
  lab.table(
    "gci sees only the values, so it cannot know of a shape that the grid does not follow.",
    ["family", "cases", "verdicts", "converge: reliable", "of those, hold", "gci: reliable", "of those, hold"],
    [
      ...Object.keys(FAMILIES).map((name) =>
        row(
          name,
          verdicts.filter(({ family }) => family === name),
        ),
      ),
      row("all", verdicts),
    ],
  );
  const points = (reliable: boolean): number[][] =>
    verdicts
      .filter(({ converge }) => converge.reliable === reliable && converge.errorBar !== null)
      .map(({ converge, exact }) => [Number(converge.errorBar) / exact, errorOf(converge, exact) / exact]);
  lab.figure({
    name: "coverage",
    caption: "The true error against the error bar of converge. A bar holds below the line.",
    x: { label: "error bar, relative", log: true },
    y: { label: "true error, relative", log: true },
    series: [
      { label: "reliable", points: points(true) },
      { label: "not reliable", points: points(false) },
      { label: "error = bar", style: "dashed", points: [1e-6, 1].map((size) => [size, size]) },
    ],
  });
}

export default defineStudy({
  title: "How often an error bar holds",
  claim: "At least 95 % of the bars that converge calls reliable hold the true value, and smooth cases earn one.",
  oracle:
    "Closed forms of channels, ducts, slabs, layers and fronts; Sangani & Acrivos (1982) for cylinders, and Zick & Homsy (1982) for spheres.",
  method: `${CASES_EACH} cases are drawn from each of ${Object.keys(FAMILIES).length} families, on grids of 3 to 20 cells across, and each is judged on three grids and on four. The rule was set on other draws.`,
  evidence: "oracle",
  inQuick: false,
  seconds: 15,
  async run(lab) {
    const random = seededRandom(SEED);
    const between: Draw = (low, high) => low + (high - low) * random();
    gate(lab, "one case of each family", await round(lab, between, 3));
    await lab.from("default", async () => {
      const verdicts = (await inTurn(range(CASES_EACH), () => round(lab, between, 4))).flat();
      for (const grids of [3, 4])
        gate(
          lab,
          `${grids} grids`,
          verdicts.filter((verdict) => verdict.grids === grids),
        );
      show(lab, verdicts);
    });
  },
});
