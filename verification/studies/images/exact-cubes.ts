import type { Triple } from "../../../solver/lattice.js";
import { measurePermeability } from "../../../workbench/permeability/measure.js";
import type { Lab } from "../../lab.js";
import { inTurn } from "../../numerics.js";
import { limitOf, steadyFlow } from "../../oracles/finite-volumes/flow.js";
import { cubesOf, type RockKind, rock, scanned } from "../../rocks.js";
import { defineStudy } from "../../study.js";

const SPLITS = [2, 3, 4];
/** In voxels. Flow that squeezes through single voxels comes out too slow, by up to a third. */
const WIDE = 2;

type Comparison = { name: string; limit: number; cubes: number; smooth: number };

/** K along x by finite volumes in the limit, and by darcylab with and without `cubes`. */
async function compare(lab: Lab, kind: RockKind, seed: number, side: number): Promise<Comparison> {
  const cells: Triple = [side, side, side];
  const scan = scanned(rock(kind, seed, 1.5 * side), cells);
  const sides = {
    xMin: { pressure: side },
    xMax: { pressure: 0 },
    yMin: "wall",
    yMax: "wall",
    zMin: "wall",
    zMax: "wall",
  } as const;
  const values = SPLITS.map((split) => steadyFlow({ cells, sides, solid: cubesOf(scan) }, split).meanVelocity[0]);
  const [cubic, plain] = await inTurn(
    [true, false],
    async (cubes) => (await measurePermeability(scan, { ...lab.solver, axes: [0], cubes })).axes[0],
  );
  const [name, limit, cubes, smooth] = [
    `${kind} ${seed}, ${side}³`,
    limitOf(SPLITS, values).value,
    cubic.column[0],
    plain.column[0],
  ];
  const { errorBar = 0, throatWidth = 0 } = cubic;
  if (throatWidth >= WIDE) lab.within(`${name}: K as exact cubes`, cubes, limit, { relative: 0.03 });
  else lab.within(`${name}, with narrow throats: the limit lies within the bar`, limit, cubes, { relative: errorBar });
  return { name, limit, cubes, smooth };
}

function show(lab: Lab, side: number, results: readonly Comparison[]): void {
  lab.table(
    `K of ${side}³ voxels, in voxel²`,
    ["rock", "finite volumes", "--cubes", "as a smooth shape"],
    results.map(({ name, limit, cubes, smooth }) => [name, limit, cubes, smooth]),
  );
  lab.figure({
    name: `cubes-${side}`,
    caption: `Both answers for ${side}³ voxels, over the limit of the finite volumes.`,
    x: { label: "K by finite volumes (voxel²)", log: true },
    y: { label: "ratio" },
    series: (["cubes", "smooth"] as const).map((label) => ({
      label,
      points: results.map((each) => [each.limit, each[label] / each.limit]),
    })),
  });
}

export default defineStudy({
  title: "Voxels as exact cubes",
  claim:
    "With --cubes, one solve on the image itself gives the K that splitting its voxels converges to: within 3 %, or within its bar where throats are under 2 voxels.",
  oracle:
    "Stokes flow by staggered finite volumes, with each voxel split 2, 3 and 4 times, and Richardson's limit of those.",
  method: "Generated rock, with pressure on two faces and walls on the others.",
  evidence: "oracle",
  equations: [2, 6],
  inQuick: false,
  seconds: 9,
  async run(lab) {
    show(lab, 8, [await compare(lab, "sponge", 1, 8), await compare(lab, "grains", 2, 8)]);
    await lab.from("full", async () =>
      show(lab, 10, [
        await compare(lab, "felt", 3, 10),
        await compare(lab, "grains", 5, 10),
        await compare(lab, "sponge", 6, 10),
      ]),
    );
  },
});
