/** The plots of a run. Each is drawn only if the case has what it shows, and that is not constant. */
import type { Fields } from "../solver/fields.js";
import { AXES, AXIS_NAMES, triple } from "../solver/lattice.js";
import type { Figure, Series } from "../verification/figures.js";
import type { LoadedCase } from "../workbench/case/case.js";
import { type Dimension, unitOf } from "../workbench/case/units.js";
import { type Entry, glueLeft, SIDES, saturationsIn } from "../workbench/run/history.js";
import type { CaseResult } from "../workbench/run/run-case.js";
import { faceColumns, probeColumns, type SeriesColumn } from "../workbench/run/series.js";
import { shownAs, withUnit } from "./measures.js";
import { isAboutDepth } from "./run-answer.js";

/** A name, and the dimension of values that are in lattice units. */
type Measured = readonly [string, Dimension?];
type Line = Omit<Series, "style"> & Partial<Pick<Series, "style">>;

const TIME: Measured = ["time", "time"];
const MOST_LINES = 8;

function figure(
  loaded: LoadedCase,
  name: string,
  caption: string,
  axes: readonly [Measured, Measured],
  lines: readonly Line[],
): Figure {
  const drawn = lines.slice(0, MOST_LINES);
  const [x, y] = axes.map(([label, dimension], k) => {
    const size = dimension ? unitOf(dimension, loaded.scales) : 1;
    const { factor, unit } = shownAs(
      dimension,
      loaded.source.units,
      drawn.flatMap(({ points }) => points.map((point) => point[k] * size)),
    );
    return { label: withUnit(label, unit), factor: factor * size };
  });
  return {
    name,
    caption: lines.length > MOST_LINES ? `${caption} The first ${MOST_LINES} of ${lines.length} are drawn.` : caption,
    x: { label: x.label },
    y: { label: y.label },
    series: drawn.map((line) => ({
      style: "line",
      ...line,
      points: line.points.map(([a, b]) => [a * x.factor, b * y.factor]),
    })),
  };
}

function ofFront({ loaded, history: { entries }, summary }: CaseResult, fields: Fields): Figure[] {
  const { problem } = loaded;
  const line = (label: string, value: (entry: Entry) => number | undefined, colour?: number): Line => ({
    label,
    colour,
    points: entries.map((entry) => [entry.time, value(entry) ?? Number.NaN]),
  });
  if (!problem.glueLine && !isAboutDepth(loaded)) {
    const pores = summary.porosity * problem.cells[0] * problem.cells[1] * problem.cells[2];
    const filling = figure(
      loaded,
      "filling",
      "The share of the pores, or of the open space, that holds liquid.",
      [TIME, ["filled (%)"]],
      [line("", ({ mass }) => (100 * mass) / pores)],
    );
    return summary.faces && summary.clock !== "steady" ? [filling] : [];
  }
  const sides = problem.glueLine ? SIDES.map((side) => [`${side} side`, `${side}.`] as const) : [["", ""] as const];
  const depths = sides.flatMap(([side, key], colour): Line[] => [
    line(`${side}${side && ", "}mean`, (entry) => entry[`${key}meanDepth`], colour),
    { ...line(`${side}${side && ", "}greatest`, (entry) => entry[`${key}greatestDepth`], colour), style: "dashed" },
  ]);
  const uptakes = sides.map(([side, key]) => line(side, (entry) => entry[`${key}uptake`]));
  const left = glueLeft(loaded, entries[0]).map(() => line("left in the joint", (entry) => glueLeft(loaded, entry)[0]));
  const profiles = saturationsIn(problem, fields).map(
    ([, shares], k): Line => ({
      label: sides[k][0],
      points: shares
        .slice(0, Math.ceil(1.2 * shares.findLastIndex(Boolean)) + 3)
        .map((share, plane) => [plane + 0.5, share]),
    }),
  );
  const saturation = figure(
    loaded,
    "saturation",
    "The filled share of the pores at the end.",
    [["depth", "length"], ["saturation"]],
    profiles,
  );
  const overTime = [
    figure(loaded, "penetration", "Depth of penetration.", [TIME, ["depth", "length"]], depths),
    figure(
      loaded,
      "uptake",
      "Liquid taken up, as the thickness of a film.",
      [TIME, ["thickness", "length"]],
      [...uptakes, ...left],
    ),
  ];
  return [...(summary.clock === "steady" ? [] : overTime), { ...saturation, y: { ...saturation.y, range: [0, 1.05] } }];
}

/** The probes and the open faces against time. */
function ofSeries({ loaded, series: rows = [], summary }: CaseResult): Figure[] {
  if (summary.clock === "steady") return [];
  const probes = probeColumns(loaded);
  const columns = [...probes, ...faceColumns(loaded)].map((column, k) => ({
    ...column,
    at: 2 + k,
    isProbe: k < probes.length,
  }));
  const linesOf = (isProbe: boolean, quantity: SeriesColumn["quantity"]): Line[] =>
    columns
      .filter((column) => column.isProbe === isProbe && column.quantity === quantity)
      .map(({ name, at }) => ({
        label: name,
        // Nothing has passed a face yet at step 0.
        points: rows
          .filter(([step]) => isProbe || step > 0)
          .map((row) => [row[1], quantity === "vx" ? Math.hypot(...row.slice(at, at + 3)) : row[at]]),
      }));
  const plot = (isProbe: boolean, quantity: string, measured: Measured, caption: string): Figure[] => {
    const lines = linesOf(isProbe, quantity).filter(({ points }) => isProbe || points.some(([, value]) => value !== 0));
    const changes = ({ points }: Line): boolean => {
      const since = points.slice(
        Math.max(
          0,
          points.findIndex(([, value]) => isProbe || quantity !== "pressure" || value !== 0),
        ),
      );
      return since.some(([, value]) => Math.abs(value - since[0][1]) > 1e-3 * Math.abs(since[0][1]));
    };
    const name = `${isProbe ? "probes" : "faces"}-${measured[0]}`;
    return lines.some(changes) ? [figure(loaded, name, caption, [TIME, measured], lines)] : [];
  };
  return [
    ...plot(true, "pressure", ["pressure", "pressure"], "Gauge pressure at the probes."),
    ...plot(true, "vx", ["speed", "velocity"], "Darcy speed at the probes."),
    ...plot(true, "fill", ["fill"], "The arrival of the liquid at the probes."),
    ...plot(true, "concentration", ["concentration"], "Concentration at the probes."),
    ...(loaded.problem.glueLine || (isAboutDepth(loaded) && loaded.problem.hardening)
      ? []
      : plot(false, "flowRate", ["flow rate", "flowRate"], "Flow through the open faces and patches, inwards.")),
    ...plot(
      false,
      "pressure",
      ["pressure", "pressure"],
      "Gauge pressure on the wet part of the open faces and patches.",
    ),
    ...plot(false, "concentration", ["concentration"], "The concentration of what passes the open faces and patches."),
  ];
}

/** The velocity along each long axis, through the grid's centre. */
function profiles(loaded: LoadedCase, fields: Fields): Figure[] {
  const { cells } = fields.grid;
  return AXES.filter((axis) => cells[axis] > 4).map((axis) => {
    const cellAt = fields.collect(cells[axis], (k) => triple((a) => (a === axis ? k : cells[a] >> 1)));
    const line = Array.from({ length: cells[axis] }, (_, k) => cellAt(k).velocity);
    const lines = AXES.filter((component) => cells[component] > 1 || line.some((u) => u[component] !== 0)).map(
      (component) => ({ label: `v${AXIS_NAMES[component]}`, points: line.map((u, k) => [k + 0.5, u[component]]) }),
    );
    const name = AXIS_NAMES[axis];
    return figure(
      loaded,
      `velocity-along-${name}`,
      `Velocity along ${name}, through the centre.`,
      [
        [name, "length"],
        ["Darcy velocity", "velocity"],
      ],
      lines,
    );
  });
}

/** Reads the fields, so every rank must call it. */
export function plotsOfRun(result: CaseResult): Figure[] {
  const { loaded, fields } = result;
  return loaded.problem.liquid
    ? [...ofFront(result, fields), ...ofSeries(result)]
    : [...ofSeries(result), ...profiles(loaded, fields)];
}
