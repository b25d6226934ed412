/** What a run's picture can show: its planes, the fields that the case has, and each field's frames. */
import { AXES, AXIS_NAMES, type Axis, type Triple, triple } from "../solver/lattice.js";
import { FACE_NAMES } from "../solver/problem.js";
import type { LoadedCase } from "../workbench/case/case.js";
import { cellsOn } from "../workbench/case/openings.js";
import { type Dimension, unitOf } from "../workbench/case/units.js";
import type { CaseResult } from "../workbench/run/run-case.js";
import { type Cut, cutsOf, type Slice } from "../workbench/run/slice.js";
import { formatNumber } from "./format.js";
import { formatMeasure, shownAs, ticksBetween, withUnit } from "./measures.js";
import { imageOf, keyOf, type Range, rangeOf } from "./raster.js";
import type { Field, Mark, Plane, Ruler } from "./viewer.js";

interface Moment {
  readonly time: number;
  readonly slice: Slice;
}

/** The fill times are cut into about this many bands, whose edges are then the front at round times. */
const BANDS = 16;
const MOST_MARKS = 30;

function ruler(
  name: string,
  [low, high]: Range,
  dimension: Dimension | undefined,
  { source, scales }: LoadedCase,
): Ruler {
  const size = dimension ? unitOf(dimension, scales) : 1;
  const { factor, unit } = shownAs(dimension, source.units, [low * size, high * size]);
  const [from, to] = [low * size * factor, high * size * factor];
  const ticks = ticksBetween(from, to, 6).map(
    (value) => [(value - from) / (to - from) || 0, formatNumber(value, 7)] as const,
  );
  return { label: withUnit(name, unit), ticks };
}

/** The glue line, and the patches and probes that lie in the plane. */
function marksOn({ normal, right, up, index }: Cut, { problem, probes = [] }: LoadedCase): Mark[] {
  const { cells, glueLine, patches = [] } = problem;
  const mark = (kind: Mark["kind"], label: string, from: Triple, to: Triple = from): Mark => ({
    kind,
    label,
    box: [from[right] / cells[right], from[up] / cells[up], to[right] / cells[right], to[up] / cells[up]],
  });
  const moved = (point: Triple, axis: Axis, to: number): Triple => triple((a) => (a === axis ? to : point[a]));
  const line = glueLine && glueLine.axis !== normal ? [glueLine] : [];
  return [
    ...line.map(({ axis, at }) => mark("line", "", moved([0, 0, 0], axis, at), moved(cells, axis, at))),
    ...patches.slice(0, MOST_MARKS).flatMap(({ name, face, covers }) => {
      const side = FACE_NAMES.indexOf(face);
      const across = AXES[side >> 1];
      const met = [...cellsOn(side, cells)].filter((centre) => centre[normal] === index + 0.5 && covers(centre));
      const corner = (pick: typeof Math.min, margin: number): Triple =>
        moved(
          triple((a) => met.reduce((end, centre) => pick(end, centre[a]), met[0][a]) + margin),
          across,
          (side & 1) * cells[across],
        );
      return met.length > 0 ? [mark("patch", name, corner(Math.min, -0.5), corner(Math.max, 0.5))] : [];
    }),
    ...probes
      .filter((probe) => probe.cells.some(({ position }) => position[normal] === index))
      .map(({ name, cells: near }) =>
        mark(
          "probe",
          name,
          triple((a) => near.reduce((all, { position, weight }) => all + weight * (position[a] + 0.5), 0)),
        ),
      ),
  ].slice(0, MOST_MARKS);
}

function wetBy(wetTime: Float32Array, time: number): Float32Array {
  const fill = new Float32Array(wetTime.length);
  for (let k = 0; k < fill.length; k++) if (wetTime[k] >= 0 && wetTime[k] <= time) fill[k] = 1;
  return fill;
}

function fillTimeField(
  moments: readonly Moment[],
  wetTime: Float32Array,
  loaded: LoadedCase,
  label: (time: number) => string,
): Field[] {
  const { source, scales } = loaded;
  const latest = wetTime.reduce((a, b) => Math.max(a, b), 0);
  if (!(latest > 0)) return [];
  const size = scales.time * shownAs("time", source.units, [latest * scales.time]).factor;
  const band = ticksBetween(0, latest * size, BANDS)[1] / size;
  const range = [0, band * Math.ceil(latest / band)] as const;
  const values = wetTime.map((time) => band * (Math.floor(Math.min(time, 0.999999 * latest) / band) + 0.5));
  const scale = ruler("time of wetting", range, "time", loaded);
  const frames = moments.map(({ time, slice }) => {
    const fill = wetBy(wetTime, Math.fround(time));
    return { label: label(time), image: imageOf({ ...slice, values, fill }, range), scale };
  });
  return [
    {
      name: "fill time",
      note: `Each band is ${formatMeasure(band * scales.time, "time", source.units)}, and its edge is the front at that time.`,
      frames,
    },
  ];
}

/** Whether the values differ among the pixels at which `where` is at least so much. */
function varies(values: Float32Array, where: Float32Array, least: number): boolean {
  for (let k = 0, first = -1; k < values.length; k++) {
    if (!(where[k] >= least)) continue;
    if (first < 0) first = k;
    if (Math.abs(values[k] - values[first]) > 1e-3 * Math.abs(values[first])) return true;
  }
  return false;
}

function fieldsOn(
  moments: readonly Moment[],
  wetTime: Float32Array | undefined,
  { loaded, summary }: CaseResult,
): Field[] {
  const { problem, scales, source } = loaded;
  const isTimeless = summary.clock === "steady";
  const label = (time: number): string =>
    isTimeless ? "the end" : formatMeasure(time * scales.time, "time", source.units);
  const [last] = moments.slice(-1);
  const coloured = (
    name: string,
    dimension: Dimension | undefined,
    key: "values" | "pressure" | "speed" | "porosity",
    shown = moments,
    shared?: Range,
  ): Field => ({
    name,
    note: shared || shown.length < 2 ? "" : "Each frame has its own colour scale.",
    frames: shown.flatMap(({ time, slice: { [key]: values }, slice }) => {
      if (!values) return [];
      const range = shared ?? rangeOf([{ ...slice, values }]);
      return [
        {
          label: label(time),
          image: imageOf({ ...slice, values }, range),
          scale: ruler(name, range, dimension, loaded),
        },
      ];
    }),
  });
  const mixed = problem.solute && rangeOf(moments.map(({ slice }) => slice));
  const liquid: Field = {
    name: "liquid",
    note: "",
    frames: problem.liquid ? moments.map(({ time, slice }) => ({ label: label(time), image: imageOf(slice) })) : [],
  };
  const fillTime =
    wetTime && !isTimeless && (problem.medium || summary.faces) ? fillTimeField(moments, wetTime, loaded, label) : [];
  const { porosity } = last.slice;
  const pores = { ...last, slice: { ...last.slice, fill: new Float32Array(porosity.length).fill(1) } };
  const fields = [
    ...(source.stop?.filled === undefined ? [liquid, ...fillTime] : [...fillTime, liquid]),
    ...(mixed && moments.some(({ slice }) => varies(slice.values, slice.fill, 0.5))
      ? [coloured("concentration", undefined, "values", moments, mixed)]
      : []),
    coloured("speed", "velocity", "speed"),
    coloured("gauge pressure", "pressure", "pressure"),
    ...(varies(porosity, porosity, 1e-30) ? [coloured("porosity", undefined, "porosity", [pores])] : []),
  ];
  return fields
    .filter(({ frames }) => frames.length > 0)
    .map((field) => ({ ...field, note: `${field.note} ${keyOf(last.slice, field === liquid)}`.trim() }));
}

/** A plane along the glue line shows no depth, so it comes last. */
export function planesOfRun(result: CaseResult, wetTimes: readonly Float32Array[]): Plane[] {
  const { loaded, history, summary } = result;
  const { problem, scales, source } = loaded;
  const { cells } = problem;
  const changes = (problem.liquid || problem.solute) && summary.clock !== "steady";
  const planes = cutsOf(cells).map((cut, k) => {
    const moments = history.frames
      .slice(changes ? 0 : -1)
      .flatMap(({ time, slice, others }) => [slice, ...others].slice(k, k + 1).map((slice) => ({ time, slice })));
    const { normal, right, up, index } = cut;
    const at = formatMeasure((index + 0.5) * scales.length, "length", source.units);
    const [x, y] = [right, up].map((axis) => ruler(AXIS_NAMES[axis], [0, cells[axis]], "length", loaded));
    return {
      isLast: normal === problem.glueLine?.axis,
      name: cells[normal] > 1 ? `${AXIS_NAMES[normal]} = ${at}` : "",
      x,
      y,
      aspect: cells[right] / cells[up],
      marks: marksOn(cut, loaded),
      fields: fieldsOn(moments, wetTimes[k], result),
    };
  });
  return planes.sort((a, b) => Number(a.isLast) - Number(b.isLast));
}
