import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { hasMpi, localRanks } from "../workbench/run/local-ranks.js";
import { CHANNEL, scratch } from "../workbench/testing.fixture.js";

const ENDLESS = { ...CHANNEL, grid: { cells: [64, 32, 16] }, stop: { steps: 1e9 } };
const names = (folder) => (existsSync(folder) ? readdirSync(folder) : []);
const savedSteps = (folder) =>
  names(folder)
    .flatMap((name) => /^checkpoint-(\d+)/.exec(name)?.[1] ?? [])
    .map(Number);

async function until(condition) {
  while (!condition()) await setTimeout(1);
}

function resumes(file) {
  const steps = Math.max(...savedSteps(file("out"))) + 3;
  const args = [
    "cli/bin.js",
    "run",
    file("c.json", { ...ENDLESS, stop: { steps }, output: { formats: [] } }),
    "--out",
    file("out"),
    "--resume",
    "--json",
  ];
  expect(JSON.parse(execFileSync(process.execPath, args, { stdio: "pipe" })).steps).toBe(steps);
}

test.each([
  ["SIGINT", 130],
  ["SIGTERM", 143],
])("%s saves a checkpoint and exits", async (signal, status) => {
  const file = scratch();
  const child = spawn(process.execPath, ["cli/bin.js", "run", file("c.json", ENDLESS), "--out", file("out")]);
  await until(() => names(file("out")).includes(".running"));
  child.kill(signal);
  expect([(await once(child, "exit"))[0], savedSteps(file("out")).length]).toEqual([status, 1]);
});

test("a user's .js study loads in a folder that npm init marked as CommonJS", () => {
  const file = scratch();
  file("package.json", { type: "commonjs" });
  const study = file(
    "my study.js",
    'export default { title: "", claim: "", oracle: "", method: "", run: (lab) => lab.atMost("g", 0, 1) };',
  );
  const { status, stdout, stderr } = spawnSync(
    process.execPath,
    ["cli/bin.js", "verify", study, "--backend", "wasm", "--out", file("out")],
    { encoding: "utf8" },
  );
  expect([status, stderr, stdout]).toEqual([0, "", expect.stringContaining("1 passed")]);
});

test("SIGKILL in mid-write leaves the last checkpoint, and resuming clears the fragment", async () => {
  const file = scratch();
  const child = spawn(process.execPath, [
    "cli/bin.js",
    "run",
    file("c.json", { ...ENDLESS, output: { checkpointEvery: 1 } }),
    "--out",
    file("out"),
  ]);
  const isWriting = () => names(file("out")).some((name) => name.endsWith(".partial"));
  for (;;) {
    await until(() => savedSteps(file("out")).length > 0 && isWriting());
    child.kill("SIGSTOP");
    await setTimeout(20);
    if (isWriting()) break;
    child.kill("SIGCONT");
  }
  child.kill("SIGKILL");
  await once(child, "exit");
  resumes(file);
  expect(isWriting()).toBe(false);
});

describe.runIf(hasMpi())("under MPI", () => {
  test("a bad case gives one message", () => {
    const file = scratch();
    const { command, args, env } = localRanks(2, [
      "cli/bin.js",
      "run",
      file("c.json", { ...CHANNEL, stop: {} }),
      "--out",
      file("out"),
    ]);
    const { status, stderr } = spawnSync(command, args, { env, encoding: "utf8" });
    expect([status, stderr.match(/darcylab: .*stop is missing/g).length]).toEqual([2, 1]);
  });

  test("ranks that are told nothing but PMIX_RANK still make one job", () => {
    const file = scratch();
    const forgetful = file("forget.cjs", "delete process.env.OMPI_COMM_WORLD_SIZE;");
    const run = [
      "cli/bin.js",
      "run",
      file("c.json", { ...ENDLESS, stop: { steps: 4 } }),
      "--out",
      file("out"),
      "--json",
    ];
    const { command, args, env } = localRanks(2, ["--require", forgetful, ...run]);
    expect(JSON.parse(spawnSync(command, args, { env, encoding: "utf8" }).stdout).ranks).toBe(2);
  });

  test("a killed rank ends the job, and its checkpoint resumes alone", async () => {
    const file = scratch();
    const { command, args, env } = localRanks(2, [
      "cli/bin.js",
      "run",
      file("c.json", { ...ENDLESS, output: { checkpointEvery: 20 } }),
      "--out",
      file("out"),
    ]);
    // Open MPI would wait a second between its signals to the other rank.
    const job = spawn(command, args, { env: { ...env, OMPI_MCA_odls_base_sigkill_timeout: "0" }, stdio: "ignore" });
    await until(() => new Set(savedSteps(file("out"))).size > 1);
    process.kill(Number(readFileSync(file("out/.running"), "utf8").split("\n")[1]), "SIGKILL");
    expect((await once(job, "exit"))[0]).not.toBe(0);
    resumes(file);
  });
});

test("the README's example runs, and prints what it says", () => {
  const [, example] = /```js\n(.*?)```/s.exec(readFileSync("README.md", "utf8"));
  const printed = execFileSync(process.execPath, ["--input-type=module", "--eval", example], {
    encoding: "utf8",
    stdio: "pipe",
  });
  expect(example).toContain(`// ${printed.trim().split("\n").at(-1)}`);
});

test("the docs' links, and the paths that they name, lead somewhere", () => {
  const pages = ["README.md", ...readdirSync("docs").flatMap((name) => (name.endsWith(".md") ? `docs/${name}` : []))];
  const anchorsOf = (page) =>
    readFileSync(page, "utf8")
      .match(/(?<=^#+ ).*/gm)
      .map((heading) =>
        heading
          .toLowerCase()
          .replace(/[^\p{L}\d -]/gu, "")
          .replaceAll(" ", "-"),
      );
  const broken = pages.flatMap((page) => {
    const text = readFileSync(page, "utf8");
    const links = [...text.matchAll(/(?:\]\(|src=")(?!https?:)([^)"#]*)#?([^)"]*)/g)].filter(([, file, anchor]) => {
      const target = file ? join(dirname(page), file) : page;
      return !existsSync(target) || (anchor && !anchorsOf(target).includes(anchor));
    });
    const paths = text.match(/(?<=`)(solver|workbench|verification|cli|\.ci)\/[\w./-]*(?=`)/g) ?? [];
    return [...links.map(([link]) => link), ...paths.filter((path) => !existsSync(path))].map(
      (each) => `${page}: ${each}`,
    );
  });
  expect(broken).toEqual([]);
});
