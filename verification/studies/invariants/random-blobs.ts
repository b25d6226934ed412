import { AXES, type Triple, triple, VELOCITIES } from "../../../solver/lattice.js";
import { FACE_NAMES, type Face, MODELS, type Problem } from "../../../solver/problem.js";
import { view } from "../../../solver/state/arrays.js";
import { GAS, LIQUID, SURFACE } from "../../../solver/state/surface.js";
import { coverage } from "../../../workbench/case/coverage.js";
import { inside, type Region } from "../../../workbench/case/regions.js";
import type { Simulation } from "../../../workbench/run/simulation.js";
import type { Lab } from "../../lab.js";
import { inTurn, largest, range, total } from "../../numerics.js";
import { seededRandom } from "../../random.js";
import { bitsThatDiffer, listBackends } from "../../sameness.js";
import { defineStudy } from "../../study.js";
import { MASS_TOLERANCE } from "../../tracking.js";

function scene(seed: number): Problem {
  const random = seededRandom(seed);
  const cells: Triple = seed % 3 === 2 ? [17, 13, 11] : [37, 29, 1];
  const ball = (least: number): Region => ({
    sphere: { center: triple((axis) => random() * cells[axis]), radius: least + 3 * random() },
  });
  const obstacles = range(3).map(() => inside(ball(1), cells));
  const inMedium = inside(ball(5), cells);
  const medium = { porosity: 0.6, permeability: 2, suction: 2e-3 };
  const sides: Face[][] = [
    ["periodic", "periodic"],
    ["wall", "symmetry"],
    ["periodic", "periodic"],
    [{ pressure: 2e-3, concentration: 0.7 }, { pressure: 0 }],
    [{ velocity: [0.01, 0, 0] }, "wall"],
  ];
  const faces = [...sides[seed % 5], ...sides[seed % 2]];
  const hasGlue = seed % 4 >= 2;
  return {
    cells,
    model: MODELS[seed % 7 < 5 ? 0 : 1],
    viscosity: 0.05,
    acceleration: triple((axis) => (cells[axis] > 1 ? 1.5e-4 * (random() - 0.5) : 0)),
    boundaries: Object.fromEntries(faces.map((face, index) => [FACE_NAMES[index], face])),
    solid: (centre) => obstacles.some((covers) => covers(centre)),
    liquid: coverage(
      range(4).map(() => ball(3)),
      cells,
    ),
    initial: ([x, y]) => ({ velocity: [0.04 * Math.sin(y / 5), 0.04 * Math.cos(x / 6), 0] }),
    surfaceTension: seed % 4 === 3 ? 0 : 0.004,
    contactAngle: 30 + 120 * random(),
    ...(hasGlue && {
      medium: (centre) => (inMedium(centre) ? medium : undefined),
      solute: { diffusivity: 0.02, initial: ([x]) => x / cells[0] },
      hardening: { a: 0.01, alpha: 0.01, beta: 0.5 },
    }),
  };
}

/** The result counts the pairs of liquid and gas that are neighbours, by the grid's coordinates and not by the solver's links. */
function contactsIn({ layout: { grid }, domain }: Simulation): () => number {
  const kind = view(domain, SURFACE.kind);
  const cellAt = (at: Triple): number => grid.cellAt(...triple((a) => (at[a] + grid.cells[a]) % grid.cells[a]));
  const pairs: number[][] = [];
  grid.forEachCell((cell, centre) => {
    for (const c of VELOCITIES) {
      const next = triple((axis) => Math.floor(centre[axis]) + c[axis]);
      if (next.some((x, axis) => (x < 0 || x >= grid.cells[axis]) && grid.faces[2 * axis] !== "periodic")) continue;
      const flanks = AXES.filter((axis) => c[axis] !== 0).map((axis) =>
        cellAt(triple((a) => (a === axis ? next[a] : Math.floor(centre[a])))),
      );
      // Two solid cells that share an edge keep apart the cells on either side of it.
      if (flanks.some((flank) => flank >= 0)) pairs.push([cell, cellAt(next)]);
    }
  });
  return () => pairs.filter((pair) => kind[pair[0]] === LIQUID && kind[pair[1]] === GAS).length;
}

async function gate(lab: Lab, first: number, count: number, compared: number): Promise<void> {
  const seeds = range(count).map((k) => first + k);
  const samples = await inTurn(seeds, (seed) =>
    lab.using(scene(seed), (simulation) => {
      const { mass: initial, soluteMass: dissolved } = simulation.advance(0);
      const contacts = contactsIn(simulation);
      return range(40).map(() => {
        const { mass, soluteMass, flowed } = simulation.advance(15);
        return [
          (mass - initial - flowed.in + flowed.out) / initial,
          (soluteMass - dissolved - flowed.solute) / initial,
          contacts(),
        ];
      });
    }),
  );
  const column = (k: number): number[] => samples.flat().map((sample) => sample[k]);
  const name = `seeds ${first} to ${first + count - 1}`;
  lab.atMost(`${name}: mass not in the ledger`, largest(column(0)), MASS_TOLERANCE);
  lab.atMost(`${name}: solute not in the ledger`, largest(column(1)), MASS_TOLERANCE);
  lab.atMost(`${name}: liquid cells that touch gas`, total(column(2)), 0);
  lab.figure({
    name: `ledger-${first}`,
    caption: `The mass that is missing from the ledger, for ${name}. The gate is 1e-12.`,
    x: { label: "step" },
    y: { label: "share of the initial mass" },
    series: samples.map((scene) => ({
      label: "",
      style: "line",
      points: scene.map(([lost], k) => [15 * (k + 1), lost]),
    })),
  });
  const differing = await inTurn(seeds.slice(-compared), (seed) => bitsThatDiffer(lab, scene(seed), 301));
  lab.atMost(`the last ${compared} of ${name}: values that differ between back ends and threads`, total(differing), 0);
}

export default defineStudy({
  title: "Random blobs among random obstacles",
  claim:
    "As drops merge, split, cross faces and strike walls, mass and solute are kept, liquid never touches gas, and every back end gives the same bits.",
  oracle: "Conservation; the invariant of the cell kinds; the plain JavaScript back end on one thread.",
  formulas: [String.raw`m(t) - m(0) = m_{\mathrm{in}} - m_{\mathrm{out}}`],
  method:
    "Seeded scenes in two and three dimensions, in both models, with every kind of face, stirred for 600 steps. Half have a medium " +
    "with suction, a solute and hardening. The ledger is checked every 15 steps.",
  evidence: "invariant",
  equations: [1, 19, 20, 21],
  seconds: 30,
  async run(lab) {
    await gate(lab, 0, 4, 1);
    await lab.from("default", () => gate(lab, 4, 16, 3));
    await lab.from("full", () => gate(lab, 20, 60, 8));
    listBackends(lab);
  },
});
