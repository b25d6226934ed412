import { existsSync, readFileSync } from "node:fs";
import { afterEach, expect, test, vi } from "vitest";
import { CHANNEL, GLUE, scratch } from "../workbench/testing.fixture.js";
import { darcylab } from "./command.fixture.js";

afterEach(() => vi.unstubAllEnvs());

const read = (path) => readFileSync(path, "utf8");

test.each([
  "init",
  "check",
  "run",
  "sweep",
  "permeability",
  "converge",
  "gci",
  "fit-viscosity",
  "verify",
  "golden",
  "golden update",
  "bench",
])("%s has help with an example", async (command) => {
  expect(await darcylab(...command.split(" "), "--help")).toMatchObject({
    status: 0,
    out: expect.stringContaining(`Example:\n  darcylab ${command}`),
  });
});

test.each([
  ["frobnicate", /unknown command/],
  ["run x.json", /--out/],
  ["check missing.json", /missing.json: cannot be read/],
  ["check cases/channel.json --threads 0", /whole number/],
  ["verify cavty", /Did you mean "cavity"/],
  ["verify --quick --full", /cannot be used with/],
  ["verify faces --data package.json", /Give a folder/],
  ["golden update faces", /--reason/],
  ["bench --against no-such-ref", /--against/],
  ["bench --range HEAD", /A\.\.B/],
  ["init chanel", /Did you mean "channel"/],
  ["permeability x.raw --shape 1,2", /three whole numbers/],
  ["permeability x.raw --voxel 3s", /a length is needed/],
  ["permeability x.raw --medium 2:7:1", /porosity is 7/],
])("darcylab %s exits 2, with no stack trace", async (line, message) => {
  const { status, err } = await darcylab(...line.split(" "));
  expect([status, err]).toEqual([2, expect.stringMatching(message)]);
  expect(err).not.toMatch(/\n\s+at /);
});

test("init, check and run, as a new user would", async () => {
  const file = scratch();
  expect((await darcylab("init")).out).toContain("glue-cross-section");
  await darcylab("init", "porous-plug", file("c.json"));
  expect(existsSync(file(JSON.parse(read(file("c.json"))).$schema))).toBe(true);
  expect((await darcylab("init", "channel", file("c.json"))).status).toBe(2);
  expect((await darcylab("check", file("c.json"))).out).toMatch(/is valid.*τ +0.8 to 1.5.*memory.*expected steps/s);
  expect((await darcylab("check", "cases/glue-cross-section.json")).out).toContain("long clock");
  const { status, json } = await darcylab("run", file("c.json"), "--out", file("out"), "--json");
  expect([status, json]).toEqual([0, JSON.parse(read(file("out/summary.json")))]);
  expect(json).toMatchObject({ stopReason: "steady", permeability: { x: expect.closeTo(1.5, 3) } });
  expect(read(file("out/fields.csv"))).toMatch(
    /^x,y,z,porosity,fill,pressure,vx,vy,vz,concentration\n0.5,0.5,0.5,1,1,/,
  );
  expect((await darcylab("gci", file("t.csv", "h,value\n1,1\n2,2\n4,6\n"), "--out", file("out"))).err).toContain(
    "holds the results of a run",
  );
});

test("a run's page shows the liquid over time, and its title as text", async () => {
  const file = scratch();
  await darcylab("run", file("c.json", { ...GLUE, title: "<script>'" }), "--out", file("out"));
  expect(read(file("out/index.html"))).toMatch(/&#60;script&#62;.*Liquid at 300 steps.*Depth of penetration/s);
  expect(read(file("out/saturation.csv")).split("\n")).toHaveLength(8);
});

test("an unstable run exits 1, and leaves its last good output", async () => {
  const file = scratch();
  const { status, err } = await darcylab(
    "run",
    file("c.json", { ...CHANNEL, acceleration: [0.02, 0, 0] }),
    "--out",
    file("out"),
  );
  expect([status, err]).toEqual([1, expect.stringMatching(/unstable by step.*last good output, of step \d+/s)]);
  expect(JSON.parse(read(file("out/summary.json"))).stopReason).toBe("diverged");
});

test("permeability gives the tensor of a slit in three units, and a page", async () => {
  const file = scratch();
  const image = file(
    "slit.raw",
    new Uint8Array(2 * 7 * 2).map((_, k) => Number((k >> 1) % 7 === 0)),
  );
  const common = ["permeability", image, "--shape", "2,7,2", "--solid", "true", "--voxel", "2 um"];
  const { json, err } = await darcylab(...common, "--periodic", "--json", "--out", file("out"));
  expect(err).toMatch(/Solid: voxels equal to 1.*Porosity: 0.857143.*do not percolate/s);
  expect(json.principalVoxel2).toEqual([expect.closeTo(2.607, 2), expect.closeTo(2.607, 2), expect.closeTo(0, 6)]);
  expect([
    json.permeabilityM2.x / json.permeabilityVoxel2.x / 4e-12,
    json.permeabilityMD.x / json.permeabilityVoxel2.x,
  ]).toEqual([expect.closeTo(1, 9), expect.closeTo(4053, 0)]);
  expect(read(file("out/index.html"))).toContain("Flow along z");
  expect(
    (await darcylab(...common, "--axis", "y", "--medium", "1:0.2:40 mD", "--crop", "0:1,0:7,0:1", "--json")).json
      .permeabilityMD.y,
  ).toBeCloseTo(280, 0);
});

test("gci and converge give an order, and name oscillation", async () => {
  const file = scratch();
  expect((await darcylab("gci", file("a.csv", "Title\nValue;H\n6;4\n1;1\n2;2\n"), "--json")).json).toMatchObject({
    order: expect.closeTo(2, 9),
    extrapolated: expect.closeTo(2 / 3, 9),
    gciFine: expect.closeTo(1.25 / 3, 9),
  });
  expect((await darcylab("gci", file("b.csv", "h,value\n1,1\n2,1.1\n4,0.7\n"))).out).toMatch(
    /oscillating.*indicative only/s,
  );
  expect((await darcylab("gci", file("c.csv", "h,value\n1,1\n1,2\n"))).err).toContain("also on line 2");
  expect(
    (await darcylab("converge", file("c.json", CHANNEL), "--quantity", "meanVelocity[0]", "--out", file("out"))).out,
  ).toMatch(/Order +2\n.*±/s);
  expect(existsSync(file("out/figures/convergence.svg"))).toBe(true);
});

test("fit-viscosity recovers the law, and warns where it does not fit", async () => {
  const file = scratch();
  const rows = [1, 0.6].flatMap((c) =>
    Array.from(
      { length: 30 },
      (_, k) => `${20 * k},${2 * (1 + 1e-4 * Math.exp(0.03 * 20 * k)) * Math.exp(1.5 * (1 - c))},${c}`,
    ),
  );
  const { json } = await darcylab(
    "fit-viscosity",
    file("a.csv", `Time (s),viscosity,concentration\n${rows.join("\n")}`),
    "--json",
    "--out",
    file("out"),
  );
  expect(json.curves[0]).toMatchObject({
    viscosity: expect.closeTo(2, 5),
    a: expect.closeTo(1e-4, 8),
    alpha: expect.closeTo(0.03, 6),
    beta: expect.closeTo(1.5, 5),
  });
  const plateau = file(
    "b.csv",
    `t,glue\n${Array.from({ length: 40 }, (_, k) => `${k},${1 + Math.min(1e6, Math.exp(k - 8))}`).join("\n")}`,
  );
  expect((await darcylab("fit-viscosity", plateau)).err).toContain("levels off");
  expect(await darcylab("fit-viscosity", plateau, "--below", "1e5")).toMatchObject({
    err: "",
    out: expect.stringMatching(/glue +20 +1 +3.355e-4 +1 +8 /),
  });
});

test("verify runs shipped studies against their golden files, and a user's own", async () => {
  const file = scratch();
  expect((await darcylab("verify", "--list")).out).toContain("brinkman-channel");
  const mine = file(
    "mine.mjs",
    'export default { title: "", claim: "", oracle: "", method: "", run: (lab) => lab.atMost("too big", 2, 1) };',
  );
  const { status, out } = await darcylab("verify", "celik-table", mine, "--out", file("out"));
  expect([status, out]).toEqual([1, expect.stringMatching(/too big +oracle +≤ 1 +2 .*FAIL.*1 passed, 1 failed/s)]);
  expect((await darcylab("golden", "update", "celik-table", "--reason", "none")).out).toContain(
    "unchanged  celik-table",
  );
  expect((await darcylab("golden", "update", mine, "--reason", "none")).status).toBe(1);
});

test("bench measures, and writes its report", async () => {
  const file = scratch();
  const { json } = await darcylab(
    "bench",
    "thin-32-wasm-f32",
    "--json",
    "--out",
    file("out"),
    "--history",
    file("none.jsonl"),
  );
  expect([json.measurements[0].samples.length, existsSync(file("out/bencher.json"))]).toEqual([7, true]);
});

test("under a launcher, nothing runs as separate copies", async () => {
  for (const [name, value] of Object.entries({ PMI_SIZE: "2", PMI_RANK: "0", MPICC: "no-such-mpicc" }))
    vi.stubEnv(name, value);
  const file = scratch();
  expect(await darcylab("run", "cases/channel.json", "--out", file("out"))).toMatchObject({
    status: 2,
    err: expect.stringContaining("libopenmpi-dev"),
  });
  expect([(await darcylab("verify")).status, existsSync(file("out"))]).toEqual([2, false]);
});
