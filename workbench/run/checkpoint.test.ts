import { existsSync, readdirSync, readFileSync, truncateSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { expect, test } from "vitest";
import { CHANNEL, caseOf, GLUE, replaceInFs, scratch } from "../testing.fixture.js";
import { runCase } from "./run-case.js";

const until = (steps, source = GLUE) =>
  caseOf({ ...source, stop: { steps }, output: { formats: ["csv", "vti"], every: 100, checkpointEvery: 50 } });
const checkpoints = (out) => readdirSync(out).filter((name) => name.includes("checkpoint"));
const same = (file, names) => {
  for (const name of names)
    expect(readFileSync(file(`b/${name}`), "utf8")).toBe(readFileSync(file(`a/${name}`), "utf8"));
};

test.each([
  ["physical", "f64", 137],
  ["paper", "f64", 100],
  ["physical", "f32", 299],
])(
  "a resumed %s run in %s has the bits of an unbroken one, on another back end and thread count",
  async (model, precision, broken) => {
    const file = scratch();
    await runCase(until(300, { ...GLUE, model }), { out: file("a"), precision });
    await runCase(until(broken, { ...GLUE, model }), { out: file("b"), precision });
    const { summary } = await runCase(until(300, { ...GLUE, model }), {
      out: file("b"),
      resume: true,
      backend: "wasm",
      threads: 2,
      alwaysShare: true,
    });
    same(file, ["fields.csv", "history.csv", "penetration.csv"]);
    expect([summary.steps, checkpoints(file("a"))]).toEqual([
      300,
      ["checkpoint-00000250.bin", "checkpoint-00000300.bin"],
    ]);
    expect(readFileSync(file("b/fields.pvd"), "utf8")).toContain("fields_00000000.vti");
  },
);

test("an aborted run saves itself, and then stops on steadiness where an unbroken one does", async () => {
  const file = scratch();
  const loaded = caseOf({ ...CHANNEL, output: { formats: ["csv"] } });
  const whole = await runCase(loaded, { out: file("a") });
  const aborted = await runCase(loaded, { out: file("b"), signal: AbortSignal.abort() });
  expect([aborted.summary.stopReason, existsSync(aborted.checkpoint), existsSync(file("b/summary.json"))]).toEqual([
    "aborted",
    true,
    false,
  ]);
  expect((await runCase(loaded, { out: file("b"), resume: true })).summary.steps).toBe(whole.summary.steps);
  same(file, ["fields.csv"]);
});

test("a case in SI keeps its time step when its end is moved", async () => {
  const out = scratch()("out");
  const si = (time) =>
    caseOf({
      ...CHANNEL,
      units: "SI",
      grid: { cells: [2, 8, 1], spacing: 1e-3 },
      fluid: { kinematicViscosity: 1e-6, density: 1000 },
      stop: { time },
      output: { checkpointEvery: 1000 },
    });
  await runCase(si(1), { out });
  expect((await runCase(si(1.5), { out, resume: true })).summary).toMatchObject({
    steps: 1500,
    time: expect.closeTo(1.5, 12),
    stopReason: "time",
  });
});

test("a damaged checkpoint gives way to the one before it, and the last one is named and kept", async () => {
  const file = scratch();
  await runCase(until(120), { out: file("a") });
  await runCase(until(100), { out: file("b") });
  const bytes = readFileSync(file("b/checkpoint-00000100.bin"));
  bytes[bytes.length - 99] ^= 1;
  writeFileSync(file("b/checkpoint-00000100.bin"), bytes);
  const notices = [];
  await runCase(until(120), { out: file("b"), resume: true, onNotice: (text) => notices.push(text) });
  expect(notices.join()).toMatch(/checksum of layer \d+ is wrong.*before it.*Resuming at step 50/);
  same(file, ["fields.csv"]);
  for (const name of checkpoints(file("b"))) truncateSync(file(`b/${name}`), 9000);
  await expect(runCase(until(200), { out: file("b"), resume: true })).rejects.toThrow(
    /cut short.*no earlier checkpoint/,
  );
  expect(checkpoints(file("b"))).toHaveLength(2);
});

test("a checkpoint of another case, image or precision is refused", async () => {
  const file = scratch();
  const withImage = (byte) =>
    caseOf({
      ...CHANNEL,
      solids: [{ image: file("s.raw", new Uint8Array(16).fill(1, byte, byte + 1)), value: 1 }],
      output: { checkpointEvery: 5000 },
    });
  const out = file("out");
  await expect(runCase(withImage(3), { out, resume: true })).rejects.toThrow(/holds no checkpoint/);
  await runCase(withImage(3), { out });
  await expect(runCase(until(10), { out, resume: true })).rejects.toThrow(/from another case/);
  await expect(runCase(withImage(5), { out, resume: true })).rejects.toThrow(/other solids or media/);
  await expect(runCase(withImage(3), { out, resume: true, precision: "f32" })).rejects.toThrow(/is in f64/);
});

test("a full disk is named, and leaves the last checkpoint and no fragment", async () => {
  const out = scratch()("out");
  await runCase(until(50), { out });
  let room = 20_000;
  replaceInFs("writeFileSync", (write) => (target, data, options) => {
    room -= typeof target === "number" ? data.length : 0;
    if (room < 0) throw Object.assign(new Error("full"), { code: "ENOSPC", syscall: "write" });
    write(target, data, options);
  });
  const failure = await runCase(until(200), { out, resume: true }).catch((error) => error);
  room = Number.POSITIVE_INFINITY;
  expect([failure.message, checkpoints(out)]).toEqual([
    expect.stringContaining("the disk is full"),
    ["checkpoint-00000050.bin"],
  ]);
  expect((await runCase(until(60), { out, resume: true })).summary.steps).toBe(60);
});

test("results are not overwritten unless that is asked for, nor while their run is alive", async () => {
  const file = scratch();
  await runCase(until(200), { out: file() });
  file("mine.txt", "kept");
  await expect(runCase(until(10), { out: file() })).rejects.toThrow(/already holds results.*--resume.*--overwrite/);
  await runCase(until(10), { out: file(), overwrite: true });
  expect([existsSync(file("fields_00000200.vti")), existsSync(file("mine.txt"))]).toEqual([false, true]);
  file(".running", `${hostname()}\n${process.ppid}\n`);
  await expect(runCase(until(10), { out: file(), overwrite: true })).rejects.toThrow(/in use by process/);
});
