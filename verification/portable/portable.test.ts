import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { scratch } from "../../workbench/testing.fixture.js";
import { findStudies } from "../catalogue.js";
import { conduct } from "../conduct.js";
import { joinCommand, requireProgram, splitCommand } from "./command.js";
import { observedOrder, remainingError } from "./limits.js";

const ABOUT = { title: "t", claim: "c", oracle: "o", method: "m", run() {} };
const CASE = { grid: { cells: [2, 2, 1] }, fluid: { kinematicViscosity: 0.1 }, stop: { steps: 1 } };
const ROWS = ["0.5,0.5,0.5,0,1,0,0", "1.5,0.5,0.5,0,2,0,0", "0.5,1.5,0.5,0,3,0,0", "1.5,1.5,0.5,0,4,0,0"];
const HEAD = "x,y,z,pressure,vx,vy,vz";

function tried(study, command, { order = 2, timeout = 60 } = {}) {
  const other = { command, order, timeout, folder: scratch()() };
  return conduct("s", study, { level: "default", backend: "wasm", onlyPortable: true, other });
}

/** A shell script as the solver of one small case. */
function onScript(script, options, source = CASE) {
  const portable = async (lab) => lab.within("vx", (await lab.solve(source)).at(0, 1).velocity[0], 3, { absolute: 0 });
  return tried({ ...ABOUT, portable }, ["sh", "-c", script, "solver"], options);
}
const writing = (...lines) => `echo last words >&2; printf '${lines.join("\\n")}\\n' > "$2/fields.csv"`;

function isRunning(pid) {
  try {
    return !/\) Z/.test(readFileSync(`/proc/${pid}/stat`, "utf8"));
  } catch {
    return false;
  }
}

describe("another solver", () => {
  test.each([
    [writing(HEAD, ...ROWS)],
    [
      writing(
        ...[`VZ,n,${HEAD.replace(",vz", "").toUpperCase()}`, ...ROWS.map((row) => `0,7,${row.slice(0, -2)}`)].map(
          (row) => `${row.replaceAll(",", "; ")}\\r`,
        ),
      ),
    ],
  ])("is read by the names of its columns: %#", async (script) =>
    expect((await onScript(script)).verdict).toBe("passed"),
  );

  test.each([
    ["echo last words; exit 7", "status 7"],
    ["echo last words; kill -SEGV $$", "SIGSEGV"],
    ["echo last words", "fields.csv was not written"],
    [writing(HEAD, ...ROWS.slice(1)), "3 rows of numbers, and the case has 4 cells"],
    [writing(HEAD, ...ROWS.with(3, "1.5,1.5,0.5,0,4,0,NaN")), /line 5.*vz.*NaN/],
    [writing(HEAD, ...ROWS.with(0, "0.5,0.5,0.5,inf,1,0,0")), /inf/],
    [writing(HEAD, ROWS[0], ROWS[2], ROWS[1], ROWS[3]), "x changing fastest"],
    [writing(HEAD.replace("vy", "speed"), ...ROWS), 'no column "vy"'],
  ])("that fails is told with the end of its output: %#", async (script, what) => {
    const { verdict, reason } = await onScript(script);
    expect(verdict).toBe("failed");
    expect(reason).toMatch(what);
    expect(reason).toMatch(/last words$/);
  });

  test("must write the concentration where the case has one", async () => {
    const { reason } = await onScript(writing(HEAD, ...ROWS), {}, { ...CASE, solute: { diffusivity: 0.1 } });
    expect(reason).toContain('no column "concentration"');
  });

  test.skipIf(process.platform !== "linux").each([
    ["hangs", "sleep 60 & echo $!; setsid sleep 60 & echo $!; trap '' TERM; echo $$; wait", "timed out"],
    ["crashes", "sleep 60 & echo $!; exit 1", "status 1"],
  ])("that %s leaves no process behind", async (_, script, what) => {
    const { reason } = await onScript(script, { timeout: 1 });
    const pids = reason.match(/^\d+$/gm);
    expect(reason).toContain(what);
    await expect.poll(() => pids.filter(isRunning)).toEqual([]);
  });

  test("may decline a part, or all", async () => {
    const declines = ["sh", "-c", "echo no tensors; exit 3"];
    const portable = (more) => async (lab) => {
      await lab.part("first", () => lab.solve(CASE));
      if (more) lab.atMost("g", 0, 1);
    };
    const reason = "the solver declined: no tensors";
    expect(await tried({ ...ABOUT, portable: portable(false) }, declines)).toMatchObject({
      verdict: "not run",
      reason,
    });
    expect(await tried({ ...ABOUT, portable: portable(true) }, declines)).toMatchObject({
      verdict: "passed",
      skipped: [{ name: "first", reason }],
    });
  });

  // Central differences by Thomas' method; `ghost` is the value beyond a wall over that within.
  const differences = (ghost, scale) => [
    process.execPath,
    "-e",
    `const fs = require("fs"), [path, out] = process.argv.slice(-2), c = JSON.parse(fs.readFileSync(path));
    const [nx, n] = c.grid.cells, { porosity, permeability } = c.media[0], b = [], u = [];
    for (let k = 0; k < n; k++) {
      b[k] = 2 + porosity / permeability - (k % (n - 1) ? 0 : ${ghost}) - (k && 1 / b[k - 1]);
      u[k] = porosity * c.acceleration[0] / c.fluid.kinematicViscosity + (k && u[k - 1] / b[k - 1]);
    }
    for (let k = n - 1; k >= 0; k--) u[k] = (u[k] + (u[k + 1] ?? 0)) / b[k];
    const rows = u.flatMap((v, y) => Array.from({ length: nx }, (_, x) => [x + 0.5, y + 0.5, 0.5, 0, (v * ${scale}).toPrecision(6), 0, 0]));
    fs.writeFileSync(out + "/fields.csv", ["${HEAD}", ...rows].join("\\n"));`,
  ];
  test.each([
    ["of second order", -1, 1, 2, "passed"],
    ["with its wall half a cell out", 0, 1, 2, "failed"],
    ["of first order, that says so", 0, 1, 1, "passed"],
    ["of first order, and 1 % off", 0, 1.01, 1, "failed"],
  ])("%s in the Brinkman channel", async (_, ghost, scale, order, verdict) => {
    const [{ study }] = await findStudies(["brinkman-channel"]);
    expect(await tried(study, differences(ghost, scale), { order })).toMatchObject({ verdict, reason: undefined });
  });
});

test("a command is split at spaces and quotes, and nothing in it is expanded", () => {
  const words = ["a b", "it's", "$HOME;", "*", "", 'x"y', "C:\\bin"];
  expect(splitCommand(` 'a b'  "it's" $HOME; * '' x\\"y C:\\bin`)).toEqual(words);
  expect(splitCommand(joinCommand(words))).toEqual(words);
  expect(() => splitCommand("a 'b")).toThrow(/not closed/);
  for (const command of [[], ["no-such-program"], ["./package.json"]])
    expect(() => requireProgram(command)).toThrow(/--solver/);
});

test("a series of errors has an order and a limit, unless it is rounding", () => {
  const series = (error) => [10, 20, 40].map((cells) => [cells, error(cells)]);
  expect(
    observedOrder(
      series((n) => n ** -2),
      1e-5,
    ),
  ).toBeCloseTo(2, 10);
  expect(
    observedOrder(
      series((n) => 10 * n ** -4 + 3e-6),
      1e-5,
    ),
  ).toBeGreaterThan(3.8);
  expect(
    [0, 1e-9, Number.NaN].map((error) =>
      observedOrder(
        series(() => error),
        1e-5,
      ),
    ),
  ).toEqual([undefined, undefined, Number.NaN]);
  const left = [(n) => 0.01 + 1 / n, (n) => 1 / n - 0.01, (n) => 1 / n - 3 / n ** 2, (n) => n ** -3];
  expect(left.map((error) => remainingError(series(error), 1))).toEqual(
    [0.01, 0.01, 0, 0].map((limit) => expect.closeTo(limit, 12)),
  );
});
