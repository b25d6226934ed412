import { median } from "../../../benchmarks/statistics.js";
import { measurePermeability, type Specimen } from "../../../workbench/permeability/measure.js";
import type { Lab } from "../../lab.js";
import { cubesOf, ROCK_KINDS, rock, scanned } from "../../rocks.js";
import { defineStudy } from "../../study.js";

interface Trial {
  /** The bar, and the true error, as shares of the K that was given. */
  readonly bar: number;
  readonly error: number;
}

/** The bars' constants were set on seeds below 2000. */
const FIRST_SEEDS = { default: 3000, full: 4000 };
/** At which K converges round the edges of cubes. */
const EDGE_ORDER = 4 / 3;

async function solve(lab: Lab, sample: Specimen, cubes: boolean): Promise<{ k: number; bar: number }> {
  const [{ column, errorBar = 0 }] = (
    await measurePermeability(sample, { ...lab.solver, axes: [0], cubes, tolerance: 3e-3 })
  ).axes;
  return { k: column[0], bar: errorBar };
}

async function trials(
  lab: Lab,
  first: number,
  count: number,
  side: number,
  fineness: number,
): Promise<Record<"smooth" | "cubes", Trial[]>> {
  const [smooth, cubes] = [[] as Trial[], [] as Trial[]];
  const size = [side, side, side] as const;
  for (let seed = first; smooth.length < count; seed++) {
    const shape = rock(ROCK_KINDS[seed % ROCK_KINDS.length], seed, side);
    const scan = scanned(shape, size);
    const plain = await solve(lab, scan, false);
    if (plain.k === 0) continue;
    const sharper = (await solve(lab, scanned(shape, size, fineness), false)).k / fineness ** 2;
    smooth.push({ bar: plain.bar, error: Math.abs(sharper / plain.k - 1) });
    const cubic = await solve(lab, scan, true);
    const split = (await solve(lab, scanned(cubesOf(scan), size, fineness), true)).k / fineness ** 2;
    const limit = split + (split - cubic.k) / (fineness ** EDGE_ORDER - 1);
    cubes.push({ bar: cubic.bar, error: Math.abs(limit / cubic.k - 1) });
  }
  return { smooth, cubes };
}

async function coverage(lab: Lab, first: number, count: number, side: number, fineness: number): Promise<void> {
  const kinds = Object.entries(await trials(lab, first, count, side, fineness));
  const name = `${count} samples of ${side}³`;
  const rows = kinds.map(([kind, all]) => {
    const held = all.filter(({ bar, error }) => error <= bar).length;
    const [bar, error] = [median(all.map(({ bar }) => bar)), median(all.map(({ error }) => error))];
    lab.invariant.atLeast(`${name}, ${kind}: the share of the bars that hold`, held / count, 0.9);
    lab.regression.atMost(`${name}, ${kind}: the median bar over the median error`, bar / error, 5);
    return [kind, held, bar, error];
  });
  lab.table(name, ["against", "bars that hold", "median bar", "median error"], rows);
  lab.figure({
    name: `coverage-${side}`,
    caption: `${name}. A bar holds where its point lies below the line.`,
    x: { label: "error bar", log: true },
    y: { label: "true error", log: true },
    series: [
      ...kinds.map(([label, all]) => ({ label, points: all.map(({ bar, error }) => [bar, Math.max(1e-3, error)]) })),
      { label: "error = bar", style: "line", points: [0.02, 1].map((bar) => [bar, bar]) },
    ],
  });
}

export default defineStudy({
  title: "The error bars of an image's permeability",
  claim: "Each of the two bars holds the true K of at least 90 % of generated rocks that it was not fitted on.",
  oracle:
    "The same smooth shape, scanned 3 or 4 times as finely; and for exact cubes, the limit of splitting each voxel. Both are by this solver, which exact-cubes holds to finite volumes.",
  method:
    "Grains, sponges, felts and bundles of fibres along the flow, in turn, with random sizes and porosities. Samples that do not percolate are passed over.",
  evidence: "invariant",
  equations: [2, 6],
  inQuick: false,
  seconds: 25,
  async run(lab) {
    await coverage(lab, FIRST_SEEDS.default, 32, 12, 3);
    await lab.from("full", () => coverage(lab, FIRST_SEEDS.full, 32, 16, 4));
  },
});
