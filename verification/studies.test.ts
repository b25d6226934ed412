import { afterEach, expect, test, vi } from "vitest";
import { Simulation } from "../solver/simulation.js";
import { findStudies } from "./catalogue.js";
import { conduct } from "./conduct.js";

afterEach(() => vi.restoreAllMocks());

const EXACT = ["celik-table", "equation-map", "moment-identities", "solute-moments", "tension-moments"];
/** They compare the solver with itself, or test conservation, which a solver that does nothing also has. */
const INVARIANT = ["back-ends", "examples", "kernel-budget", "random-blobs", "spruce-sample"];
const ELSEWHERE = ["berea", "spe10", "mpi-ranks"];
const LONG = [
  "falling-drop",
  "image-permeability",
  "manufactured-solution",
  "random-blobs",
  "ringed-wood",
  "square-to-circle",
];

const entries = await findStudies([]);
const names = entries.map(({ name }) => name);

function conducted(name) {
  const level = LONG.includes(name) ? "quick" : "default";
  return conduct(name, entries[names.indexOf(name)].study, { level, backend: "wasm" });
}

function freeze() {
  vi.spyOn(Simulation.prototype, "step").mockImplementation(function (steps = 1) {
    this.time += steps;
  });
}

test.each(EXACT)("%s passes", async (name) => expect((await conducted(name)).verdict).toBe("passed"));

test.each(names.filter((name) => ![...EXACT, ...INVARIANT, ...ELSEWHERE, "image-permeability"].includes(name)))(
  "%s fails a solver that only counts its steps",
  async (name) => {
    freeze();
    const { gates } = await conducted(name);
    expect(gates.filter(({ passed }) => !passed).length).toBeGreaterThan(0);
  },
);

test.each(INVARIANT.filter((name) => name !== "random-blobs"))(
  "%s gives each golden record its own name",
  async (name) => {
    freeze();
    const { reason, kept } = await conducted(name);
    expect([reason, new Set(kept.map((each) => `${each.file} ${each.name}`)).size]).toEqual([undefined, kept.length]);
  },
);

test.each(ELSEWHERE)("%s is not run without what it needs", async (name) => {
  vi.stubEnv("MPIRUN", "no-such-launcher");
  expect((await conducted(name)).verdict).toBe("not run");
  vi.unstubAllEnvs();
});
