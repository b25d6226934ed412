import { interpretCase } from "../../../workbench/case/case.js";
import type { Case } from "../../../workbench/case/schema.js";
import { runCase } from "../../../workbench/run/run-case.js";
import { inScratch } from "../../files.js";
import type { Lab } from "../../lab.js";
import { largest, range, total } from "../../numerics.js";
import { outputsIn } from "../../scenes/outputs.js";
import { defineStudy } from "../../study.js";

const [H, DENSITY, POROSITY, PRESSURE, SPREAD, END, EVERY] = [1e-3, 1200, 0.4, 2e5, 6e-3, 40, 100];
const [NX, NY, NZ, PLANE] = [2, 16, 3, 9];
/** L² over t. */
const PACE = (2 * 1e-12 * PRESSURE) / (POROSITY * 2);

const BOARDS: Case = {
  version: 1,
  units: "SI",
  grid: { cells: [NX, NY, NZ], spacing: H },
  fluid: { dynamicViscosity: 2, density: DENSITY },
  boundaries: { yMin: "vent", yMax: "vent" },
  media: [{ porosity: POROSITY, permeability: 1e-12 }],
  glueLine: { axis: "y", at: PLANE * H, pressure: PRESSURE, spread: `${SPREAD} m`, concentration: 0.7 },
  solute: { diffusivity: 1e-9 },
  stop: { time: END },
  output: { formats: ["csv", "vti"], every: EVERY },
};

type Read = (name: string) => number[];

/** NaN where the lists differ in length, or are empty. */
const apart = (found: readonly number[], exact: readonly number[]): number =>
  found.length === exact.length
    ? largest(found.map((value, k) => value - exact[k])) / (largest(exact) || 1)
    : Number.NaN;

function agreement(lab: Lab, read: Read): void {
  const same = (name: string, found: readonly number[], exact: readonly number[]): void =>
    lab.invariant.atMost(name, apart(found, exact), 1e-9);
  const [steps] = read("summary.json:steps");
  const image = `fields_${String(steps).padStart(8, "0")}.vti`;
  for (const field of ["porosity", "fill", "pressure", "concentration"])
    same(`${field}: the last .vti and fields.csv`, read(`${image}:${field}`), read(`fields.csv:${field}`));
  same("velocity: the last .vti and fields.csv", read(`${image}:velocity.y`), read("fields.csv:vy"));
  same("wetTime: the last .vti and wetting.csv", read(`${image}:wetTime`), read("wetting.csv:wetTime"));
  same(
    "the grid of the .vti",
    [..."xyz"].flatMap((axis) => read(`${image}:cells.${axis}`)),
    [NX, NY, NZ],
  );
  same("its spacing and origin", [...read(`${image}:Spacing`), ...read(`${image}:Origin`)], [H, H, H, 0, 0, 0]);
  for (const [axis, stride, count] of [
    ["x", 1, NX],
    ["y", NX, NY],
    ["z", NX * NY, NZ],
  ] as const)
    same(
      `${axis} in fields.csv`,
      read(`fields.csv:${axis}`),
      range(NX * NY * NZ).map((k) => ((Math.floor(k / stride) % count) + 0.5) * H),
    );
  const times = read("fields.pvd:timestep");
  same(
    "the index: its length, start and end",
    [times.length, times[0], times[times.length - 1]],
    [Math.ceil(steps / EVERY) + 1, 0, END],
  );
  const ends = {
    "history.csv:step": "steps",
    "history.csv:time": "time",
    "history.csv:mass": "mass.final",
    "history.csv:inflow": "mass.inflow",
    "history.csv:solute": "solute.final",
    "penetration.csv:low.uptake": "glueLine.low.uptake",
    "penetration.csv:high.greatestDepth": "glueLine.high.greatestDepth",
    "penetration.csv:remaining": "glueLine.remaining",
  };
  for (const [column, key] of Object.entries(ends))
    same(`${column} ends with the summary's`, read(column).slice(-1), read(`summary.json:${key}`));
  same("the history's mass is its inflow", read("history.csv:mass"), read("history.csv:inflow"));
  same(
    "saturation.csv sums to the depth",
    [H * total(read("saturation.csv:low"))],
    read("summary.json:glueLine.low.meanDepth"),
  );
  same(
    "the depths of saturation.csv",
    read("saturation.csv:depth"),
    range(PLANE).map((k) => (k + 0.5) * H),
  );
}

function closedForms(lab: Lab, read: Read): void {
  const near = (name: string, found: readonly number[], exact: readonly number[]): void =>
    lab.oracle.atMost(name, apart(found, exact), 0.02);
  const depths = read("penetration.csv:time").map((time) => Math.sqrt(PACE * time));
  near("depth against time", read("penetration.csv:high.meanDepth"), depths);
  near(
    "glue left against time",
    read("penetration.csv:remaining"),
    depths.map((depth) => SPREAD - 2 * POROSITY * depth),
  );
  const volumes = read("history.csv:time").map((time) => 2 * POROSITY * Math.sqrt(PACE * time) * NX * NZ * H * H);
  near(
    "mass against time",
    read("history.csv:mass"),
    volumes.map((volume) => DENSITY * volume),
  );
  near(
    "solute against time",
    read("history.csv:solute"),
    volumes.map((volume) => 0.7 * volume),
  );
  const arrivals = read("wetting.csv:y").map((y) => (y - PLANE * H) ** 2 / PACE);
  near(
    "time of wetting",
    read("wetting.csv:wetTime").map((time) => Math.max(0, time)),
    arrivals.map((time) => (time < END ? time : 0)),
  );
}

export default defineStudy({
  title: "What a run writes",
  claim: "The files of a run agree with each other, and hold the true values in the case's units.",
  oracle: "The square-root law, for a glue line between two uniform boards.",
  method: "One run in SI writes every kind of file, and each is read back.",
  inQuick: false,
  seconds: 1,
  run: (lab) =>
    inScratch(async (place) => {
      const { summary } = await runCase(interpretCase(BOARDS, "boards"), { ...lab.solver, out: place("out") });
      if (summary.error) throw new Error(summary.error);
      const outputs = new Map(outputsIn(place("out")));
      const read: Read = (name) => outputs.get(name)?.map(Number) ?? [];
      agreement(lab, read);
      closedForms(lab, read);
    }),
});
