import { AXES, AXIS_NAMES, dot, type Triple, triple } from "../../../solver/lattice.js";
import { interpretCase } from "../../../workbench/case/case.js";
import type { Case } from "../../../workbench/case/schema.js";
import { seriesTables } from "../../../workbench/run/series.js";
import { cutsOf, planesOf, sliceOf, speedOf } from "../../../workbench/run/slice.js";
import { Column } from "../../columns.js";
import type { Lab } from "../../lab.js";
import { largest, range } from "../../numerics.js";
import { defineStudy } from "../../study.js";

const AT_START = { version: 1, units: "lattice", fluid: { kinematicViscosity: 0.1 }, stop: { steps: 0 } } as const;
const SLOPE = [1e-5, -2e-5, 4e-5];
const linear = (at: Triple): number => 1e-4 + dot(SLOPE, at);

/** Interpolation between centres is exact for a linear field, and level beyond the outermost. */
async function probesAndPictures(lab: Lab, c: Column): Promise<void> {
  const places: [at: Triple, seen?: Triple][] = [
    [c.vector(2.3, 1.9, 3.25)],
    [c.vector(4.5, 0.5, 1.5)],
    [c.vector(6.9, 0.1, 2.2), c.vector(6.5, 0.5, 2.2)],
    [c.vector(3.2, 2.6, 0.25), c.vector(3.2, 2.6, 0.75 * 0.5 + 0.25 * 3.5)],
  ];
  const probes = places.map(([at], k) => ({ name: `p${k}`, at: [...at] }));
  const source = {
    ...AT_START,
    grid: c.cells(7, 5, 4),
    boundaries: { ...c.ends("wall"), ...c.sides("symmetry") },
    probes,
  };
  const loaded = interpretCase(source as Case, "probes");
  const initial = (at: Triple) => ({ pressure: linear(at), velocity: triple((a) => [2, -3, 6][a] * linear(at)) });
  const { series = [], fields } = await lab.run({ ...loaded, problem: { ...loaded.problem, initial } });
  const [{ headings, rows }] = seriesTables(loaded, series);
  const errors = places.flatMap(([at, seen = at], k) =>
    Object.entries({ pressure: 1, vx: 2, vy: -3, vz: 6 }).map(
      ([name, times]) => rows[0][headings.indexOf(`p${k}.${name}`)] / (times * linear(seen)) - 1,
    ),
  );
  lab.atMost(`axis ${c.axis}: probes in a linear field`, largest(errors), 1e-12);

  const [cuts, planes] = [cutsOf(fields.grid.cells), planesOf(fields)];
  const pixels = AXES.flatMap((k) => {
    const { normal, right, width, height } = cuts[k];
    const { values } = sliceOf(fields, speedOf, normal);
    return range(width * height).flatMap((pixel) => {
      const index = (a: number): number =>
        a === normal ? fields.grid.cells[a] >> 1 : a === right ? pixel % width : Math.floor(pixel / width);
      const cell = fields.at(...triple(index));
      const speed = Math.hypot(...cell.velocity);
      return [
        Number(planes[k].pressure?.[pixel]) - cell.pressure,
        Number(planes[k].speed?.[pixel]) - speed,
        values[pixel] - speed,
      ];
    });
  });
  lab.invariant.atMost(`axis ${c.axis}: pictures against the cells of the middle planes`, largest(pixels), 1e-9);
}

/** Liquid is laid in two steps below a face and an open gap, or on both sides of a glue line. */
async function depths(lab: Lab, c: Column): Promise<void> {
  const media = [
    { porosity: 0.6, permeability: 0.1, region: c.part(0, 10) },
    { porosity: 0.2, permeability: 0.1, region: c.part(0, 7) },
  ];
  const base = { ...AT_START, grid: c.cells(12, 4, 2), media };
  const liquid = [c.part(7.75, 12), c.part(4.5, 12, 1)];
  const driven: Record<string, Partial<Case>> = {
    pressed: { boundaries: c.ends({ pressure: 1e-9 }, { pressure: 2e-9 }) },
    falling: { boundaries: c.ends("wall"), acceleration: c.vector(-2e-12, 1e-12) },
  };
  const gate = (
    name: string,
    found: Record<string, number | null> | undefined,
    exact: Record<string, number>,
  ): void => {
    for (const [key, value] of Object.entries(exact))
      lab.within(`axis ${c.axis}, ${name}: ${key}`, Number(found?.[key]), value, { relative: 1e-6 });
  };
  for (const [name, driving] of Object.entries(driven)) {
    const { summary } = await lab.run(interpretCase({ ...base, ...driving, liquid }, name));
    const uptake = 0.75 * 0.6 * 2.25 + 0.25 * (0.6 * 3 + 0.2 * 2.5);
    gate(name, summary.penetration, { meanDepth: 0.75 * 2.25 + 0.25 * 5.5, greatestDepth: 5.5, uptake });
    gate(
      name,
      { porosity: summary.porosity, mass: summary.mass.initial },
      { porosity: (2 + 1.8 + 1.4) / 12, mass: 8 * (2 + uptake) },
    );
  }
  const glueLine = { axis: AXIS_NAMES[c.axis], at: 7, pressure: 1e-9 };
  const boards = { ...base, boundaries: c.ends("wall"), glueLine, liquid: [c.part(5.4, 9.25, 2)] };
  const { summary } = await lab.run(interpretCase(boards, "boards"));
  gate("low board", summary.glueLine?.low, { meanDepth: 0.8, greatestDepth: 1.6, uptake: 0.8 * 0.2 });
  gate("high board", summary.glueLine?.high, { meanDepth: 1.125, greatestDepth: 2.25, uptake: 1.125 * 0.6 });
}

export default defineStudy({
  title: "Probes, pictures and depths of known fields",
  claim: "What a run reports is what its fields hold.",
  oracle: "A linear field, and the volumes of boxes.",
  method: "Fields are set by hand along each axis, and read before the first step.",
  evidence: "oracle",
  inQuick: false,
  seconds: 1,
  async run(lab) {
    for (const axis of AXES) {
      await probesAndPictures(lab, new Column(axis));
      await depths(lab, new Column(axis));
    }
  },
});
