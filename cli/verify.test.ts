import { existsSync, mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { expect, test, vi } from "vitest";
import { scratch } from "../workbench/testing.fixture.js";
import { main } from "./main.js";

/** The status, and all that was printed. */
async function darcylab(...args) {
  const printed = [];
  const keep = (text) => printed.push(text) > 0;
  const spies = [process.stdout, process.stderr].map((stream) => vi.spyOn(stream, "write").mockImplementation(keep));
  spies.push(vi.spyOn(console, "log").mockImplementation(keep));
  const status = await main(args);
  for (const spy of spies) spy.mockRestore();
  return [status, printed.join("\n")];
}
const read = (path) => readFileSync(path, "utf8");
const saying = (status, text) => [status, expect.stringMatching(text)];
const ABOUT = 'title: "t", claim: "c", oracle: "o", method: "m"';

test("a user's project has its own studies, golden files and report", async () => {
  const file = scratch();
  file("package.json", { name: "warm", type: "commonjs" });
  mkdirSync(file("node_modules"));
  symlinkSync(process.cwd(), file("node_modules/darcylab"));
  expect(await darcylab("init", "--project", file())).toEqual(saying(0, /kept .*package.json/));
  expect(await darcylab("init", "--project", file())).toEqual(saying(2, /already there/));
  file("studies/helper.ts", 'throw new Error("a helper is not loaded");');
  const verify = (...more) => darcylab("verify", file("studies"), "--out", file("out"), ...more);
  expect(await verify()).toEqual(saying(0, /1 oracle, 1 invariant, 1 regression/));
  const page = read(file("out/index.html"));
  expect(page).toMatch(/Verification of warm.*<math.*sources\/heat-decay.html.*darcylab verify .*heat-decay.ts/s);
  expect(page).not.toMatch(/Back end|Lattice units/);

  writeFileSync(file("src/heat.ts"), read(file("src/heat.ts")).replace("0.25", "0.2"));
  file("golden/studies/gone.json", "{}");
  expect(await verify("--against", file("out"))).toEqual(
    saying(1, /better +heat-decay +error on 80.*FAILED {2}heat-decay.*gone.json/s),
  );
  expect(read(file("out/changes.html"))).toMatch(/Orders.*Errors/s);
  expect(await darcylab("golden", "update", file("studies"), "--reason", "A shorter step")).toEqual(
    saying(0, /rewritten.*removed the orphan/s),
  );
  expect(read(file("golden/studies/heat-decay.json"))).toContain("A shorter step");
  rmSync(file("studies/heat-decay.ts"));
  expect(await verify()).toEqual(saying(2, /no study in this folder/));
});

test("a study that is named and does not run fails the command", async () => {
  const out = scratch()("out");
  expect(await darcylab("verify", "spe10", "--out", out)).toEqual(saying(1, /spe10 was asked for and did not run/));
  expect(existsSync(`${out}/junit.xml`)).toBe(true);
});

test("several solvers give one report, and each must run something", async () => {
  const file = scratch();
  const cases = "{ grid: { cells: [1, 1, 1] }, fluid: { kinematicViscosity: 0.1 }, stop: { steps: 1 } }";
  file(
    "rest.mjs",
    `export default { ${ABOUT}, portable: (lab) => lab.converges("rest", [1, 2], async (n) => ({ speed: (await lab.solve(${cases})).meanVelocity[0] + n ** -2 })) };`,
  );
  const still = `sh ${file("still.sh", `printf 'x,y,z,pressure,vx,vy,vz\\n.5,.5,.5,0,0,0,0' > "$2/fields.csv"`)}`;
  const solvers = ["--solver", still, "--solver", "sh -c 'exit 3'"];
  expect(await darcylab("verify", file(), ...solvers, "--backend", "wasm", "--out", file("out"))).toEqual(
    saying(1, /No study could be run on sh -c exit 3/),
  );
  const { studies, beside } = JSON.parse(read(file("out/results.json")));
  expect([...studies, ...beside].map(({ solver, verdict }) => `${solver}: ${verdict}`)).toEqual([
    "sh still.sh: passed",
    "sh -c exit 3: not run",
    "darcylab: passed",
  ]);
  expect(read(file("out/figures/solvers-rest-1-seconds.svg"))).toMatch(/darcylab.*sh still.sh/s);
});

test.each([
  [["--solver", "no-such-solver"], /not a program/],
  [["--seed", "1"], /Give --scenes or --mutants/],
  [["waves", "--scenes", "2"], /none of these studies draws scenes/],
  [["--order", "1"], /Give --solver too/],
  [["--solver", "sh", "--order", "1", "--order", "2"], /one for all, or one for each/],
  [["--against", "nothing.json"], /nothing.json: cannot be read/],
])("verify %j is refused before anything runs", async (flags, message) =>
  expect(await darcylab("verify", ...flags)).toEqual(saying(2, message)),
);
