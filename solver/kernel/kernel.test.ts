import { chmodSync, readdirSync, statSync, truncateSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { afterEach, expect, test, vi } from "vitest";
import { operationCount } from "../../benchmarks/budget.js";
import { SEEDED, scratch } from "../../workbench/testing.fixture.js";
import { exponential } from "../stages/harden.js";
import { Symmetric, Vector } from "./algebra.js";
import { openBackend } from "./backends.js";
import { loadLibrary } from "./compiler.js";
import { evaluateUniforms } from "./evaluate.js";
import { lift, load, parameter } from "./expression.js";
import { Pacer } from "./pacer.js";
import { trace } from "./program.js";
import { balance, runStages } from "./slabs.js";
import { wasm } from "./wasm.js";
import { forEachCell, WorkListWriter } from "./worklist.js";

afterEach(() => vi.unstubAllEnvs());
const traced = (value) => trace([{ array: "out", direction: 0, value }]);

test("tracing folds constants, shares common terms and hoists uniform ones", () => {
  const [a, b] = [load("a"), load("b")];
  expect(operationCount(traced(a.times(1).plus(b.times(0))))).toBe(0);
  expect(operationCount(traced(a.plus(b).times(b.plus(a))))).toBe(2);
  const program = traced(a.times(parameter("p")).times(3).over(parameter("q")));
  expect(operationCount(program)).toBe(1);
  expect(evaluateUniforms(program.uniforms, { p: 4, q: 2 })).toEqual([6]);
});

test("a kernel may not read what it has overwritten", () => {
  expect(() => trace(["a", "b"].map((array, k) => ({ array, direction: 0, value: load(k ? "a" : "b") })))).toThrow(
    /overwritten/,
  );
});

test("the kernel's exponential agrees with the library's, and never overflows", () => {
  const at = (x) => evaluateUniforms([exponential(parameter("x"))], { x })[0];
  fc.assert(
    fc.property(fc.double({ min: -30, max: 30, noNaN: true }), (x) => Math.abs(at(x) / Math.exp(x) - 1) < 1e-11),
    SEEDED,
  );
  expect(at(1e300)).toBe(at(30));
});

test("a symmetric system is solved", () => {
  const rows = [
    [4, 1, 2],
    [1, 3, 0.5],
    [2, 0.5, 5],
  ];
  const x = new Symmetric((i, j) => lift(rows[i][j])).solve(Vector.from([12, 8.5, 18]));
  expect(evaluateUniforms(x.components, {})).toEqual([1, 2, 3]);
});

test("a work list gives back every cell with its slots", () => {
  const stretches = fc.array(fc.tuple(fc.integer({ min: 1, max: 40 }), fc.nat(3)), { maxLength: 12 });
  const property = fc.property(stretches, (given) => {
    const list = new Int32Array(20_000);
    const [writer, expected, found] = [new WorkListWriter(list), [], []];
    for (const [count, jump] of given) {
      const slots = Int32Array.from({ length: 19 }, (_, i) => expected.length + 1000 * i * (1 + jump));
      writer.add(slots, count);
      for (let k = 0; k < count; k++) expected.push(slots[18] + k);
    }
    writer.flush();
    forEachCell(list, 0, writer.length, (row, shift) => {
      found[list[row] + shift] = list[row + 18] + shift;
    });
    expect(found).toEqual(expected);
  });
  fc.assert(property, SEEDED);
});

test("slabs are never empty, and follow the work", () => {
  expect(balance([0, 0, 0, 0, 10, 20], 2)).toEqual([0, 4, 5]);
  expect(balance([0, 0, 0, 0], 3)).toEqual([0, 1, 2, 3]);
});

test("with several steps a pass, no layer runs ahead of its neighbours", () => {
  const done = Array(11).fill(0);
  const run = (first, last, time) => {
    for (let layer = first; layer < last; layer++) {
      expect([done[layer], Math.min(time, done.at(layer - 1), done[(layer + 1) % 11])]).toEqual([time, time]);
      done[layer]++;
    }
  };
  runStages(
    [{ name: "", shares: [], stepsPerPass: 4, run }],
    { first: 0, last: 11, thinnest: 11, seam: () => {} },
    0,
    10,
  );
  expect(done).toEqual(Array(11).fill(10));
});

test.each([
  [0.5, 0.53],
  [4, 1.05],
])("with a team that costs %f a step, the pacer stays near the faster way", (teamCost, most) => {
  let now = 0;
  new Pacer({ hire() {}, isReady: true }, () => now).run(400_000, 1, (count, shared) => {
    now += 0.05 * count * (shared ? teamCost : 1);
  });
  expect(now / 0.05 / 400_000).toBeLessThan(most);
});

test("a short run hires no workers, and a long one goes on alone until they are ready", () => {
  let now = 0;
  const team = { hire: vi.fn(), isReady: false };
  const pacer = new Pacer(team, () => now);
  const alone = (count, shared) => {
    expect(shared).toBe(false);
    now += count;
  };
  pacer.run(50, 1, alone);
  expect(team.hire).not.toHaveBeenCalled();
  pacer.run(1000, 1, alone);
  expect(team.hire).toHaveBeenCalled();
});

test("without a compiler, auto takes wasm and says so, and native is refused", () => {
  vi.stubEnv("CC", "no-such-compiler");
  expect(openBackend("auto")).toMatchObject({
    name: "wasm",
    notice: expect.stringMatching(/wasm.*(no C compiler|koffi)/),
  });
  expect(() => openBackend("native")).toThrow(/--backend wasm/);
});

test("wasm says where its memory ends", () => {
  expect(() => wasm.allocate(5 * 2 ** 30)).toThrow(/ends at 4 GiB/);
});

test.runIf(openBackend("auto").name === "native")("a damaged library in the cache is built again", async () => {
  const cache = scratch()();
  vi.stubEnv("DARCYLAB_CACHE", cache);
  const { execFileSync } = await import("node:child_process");
  const script =
    'import { loadLibrary } from "./dist/solver/kernel/compiler.js"; console.log(loadLibrary("int f(void) { return 7; }").func("int f(void)")() + "")';
  const answer = () => execFileSync(process.execPath, ["--input-type=module", "--eval", script], { encoding: "utf8" });
  expect(answer()).toBe("7\n");
  const library = join(cache, readdirSync(cache)[0]);
  truncateSync(library, 700);
  expect(answer()).toBe("7\n");
  expect(statSync(library).size).toBeGreaterThan(700);
});

test.runIf(openBackend("auto").name === "native")("two MPIs on one compiler do not share a cached shim", () => {
  const file = scratch();
  vi.stubEnv("DARCYLAB_CACHE", file("cache"));
  file("mpi.h", "");
  const answers = [1, 2].map((n) => {
    const wrapper = file(
      `mpicc${n}`,
      `#!/bin/sh\n[ "$1" = -show ] && exec echo cc -lmpi${n}\nexec cc -I"\${0%/*}" -DN=${n} "$@"\n`,
    );
    chmodSync(wrapper, 0o755);
    return loadLibrary("#include <mpi.h>\nint which(void) { return N; }", wrapper).func("int which(void)")();
  });
  expect(answers).toEqual([1, 2]);
});
