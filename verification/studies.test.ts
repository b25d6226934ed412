import { readdirSync, readFileSync } from "node:fs";
import { afterEach, expect, test, vi } from "vitest";
import { typeset } from "../reports/verification-study.js";
import { Simulation } from "../workbench/run/simulation.js";
import { findStudies } from "./catalogue.js";
import { conduct } from "./conduct.js";
import { upscaled } from "./oracles/upscaling.js";

afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
});

const ELSEWHERE = ["berea", "spe10", "mpi-ranks"];
/** Their time goes into an oracle or into starting threads, so a frozen solver makes them no shorter. */
const TOO_LONG = ["random-blobs", "error-bar-coverage", "exact-cubes", "back-ends", "clocks"];
const isProof = ({ evidence }) => evidence === "oracle" || evidence === "experiment";

// Random scenes run to steadiness, and have tests of their own.
const entries = (await findStudies([])).filter(({ chapter }) => chapter !== "scenes");
const names = entries.map(({ name }) => name);
const studyOf = (name) => entries[names.indexOf(name)].study;

function conducted(name) {
  const settings = { level: studyOf(name).seconds >= 8 ? "quick" : "default", backend: "wasm" };
  return conduct(name, studyOf(name), settings, (gate) => {
    if (studyOf(name).seconds >= 2 && isProof(gate) && !gate.passed) throw new Error("caught");
  });
}

test.each(names.filter((name) => ![...ELSEWHERE, ...TOO_LONG].includes(name)))(
  "%s passes if it needs no steps, and else its oracles fail a solver that only counts them",
  async (name) => {
    const step = vi.spyOn(Simulation.prototype, "step").mockImplementation(function (steps = 1) {
      this.time += steps;
    });
    const { verdict, gates, kept } = await conducted(name);
    const proofs = gates.filter(isProof);
    if (step.mock.calls.every(([steps]) => steps === 0)) expect(verdict).not.toBe("failed");
    else if (proofs.length > 0) expect(proofs.filter(({ passed }) => !passed).length).toBeGreaterThan(0);
    // Records of one name are numbered, which would tie a golden file to their order.
    expect(kept.map((record) => record.name).filter((each) => each.endsWith(" (2)"))).toEqual([]);
  },
);

// The runs above may end early. A golden file has the records of a whole one.
test("no golden file has a numbered record", () => {
  const files = readdirSync("golden", { recursive: true }).filter((file) => file.endsWith(".json"));
  expect(files.length).toBeGreaterThan(0);
  expect(files.filter((file) => readFileSync(`golden/${file}`, "utf8").includes(' (2)"'))).toEqual([]);
});

test.each(ELSEWHERE)("%s is not run without what it needs", async (name) => {
  vi.stubEnv("MPIRUN", "no-such-launcher");
  expect((await conducted(name)).verdict).toBe("not run");
});

test("every formula is TeX", () => {
  const formulas = entries.flatMap(({ study }) => study.formulas ?? []);
  expect(formulas.filter((formula) => !typeset(formula).text.startsWith("<math"))).toEqual([]);
  expect(typeset("\\frac{<b>").text).toMatch(/^<code.*&#60;b/);
});

test("finite volumes give the means of layers, and approach the geometric mean of a chequerboard", () => {
  const layers = [
    [1, 1, 1],
    [9, 9, 9],
  ];
  expect([upscaled(layers, 0, 2), upscaled(layers, 1, 3)]).toEqual([expect.closeTo(5, 10), expect.closeTo(1.8, 10)]);
  const board = [
    [1, 4],
    [4, 1],
  ];
  expect(upscaled(board, 0, 32)).toBeCloseTo(2, 1);
});
