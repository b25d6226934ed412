/** Figures and pictures of a run over time. */
import type { Fields } from "../solver/fields.js";
import type { Figure, Picture, Series } from "../verification/study.js";
import type { LoadedCase } from "../workbench/case/case.js";
import { type Entry, type HistoryState, penetrationIn } from "../workbench/run/history.js";
import { formatNumber } from "./format.js";

/** Millimetres and minutes, where the case is in SI and they suit. */
function displayUnits(
  { source, scales }: LoadedCase,
  steps: number,
): Record<"time" | "length", { factor: number; unit: string }> {
  if (source.units === "lattice") return { time: { factor: 1, unit: "steps" }, length: { factor: 1, unit: "cells" } };
  const time =
    steps * scales.time > 180 ? { factor: scales.time / 60, unit: "min" } : { factor: scales.time, unit: "s" };
  return { time, length: { factor: 1000 * scales.length, unit: "mm" } };
}

export function historyPictures(loaded: LoadedCase, history: HistoryState): Picture[] {
  const { time } = displayUnits(loaded, history.entries.at(-1)?.step ?? 0);
  const frames = history.frames.map(({ step, slice }) => ({
    label: `${formatNumber(step * time.factor, 3)} ${time.unit}`,
    slice,
  }));
  return [
    ...(loaded.problem.liquid ? [{ caption: "The liquid over time", frames }] : []),
    ...(loaded.problem.solute ? [{ caption: "The solute over time", quantity: "C", frames }] : []),
  ];
}

export function historyFigures(loaded: LoadedCase, { entries }: HistoryState, fields: Fields): Figure[] {
  if (!loaded.problem.liquid) return [];
  const { time, length } = displayUnits(loaded, fields.step);
  const x = { label: `time (${time.unit})` };
  const line = (label: string, value: (entry: Entry) => number): Series => ({
    label,
    style: "line",
    points: entries.map((entry) => [entry.step * time.factor, value(entry)]),
  });
  const depth = (label: string, key: "meanDepth" | "greatestDepth" | "uptake"): Series =>
    line(label, (entry) => (entry[key] ?? 0) * length.factor);
  const most = Math.max(...entries.map(({ mass }) => mass));
  const ledger: Figure = {
    name: "mass-ledger",
    caption: "The mass summed from the fields, less that at the start and that which flowed in.",
    x,
    y: { label: "imbalance / mass" },
    series: [line("", ({ mass, inflow }) => (mass - entries[0].mass - inflow) / most)],
  };
  const saturation = penetrationIn(loaded.problem, fields)?.saturation;
  if (!saturation) return [ledger];
  return [
    {
      name: "penetration",
      caption: "Depth of penetration.",
      x,
      y: { label: `depth (${length.unit})` },
      series: [depth("mean", "meanDepth"), depth("greatest", "greatestDepth")],
    },
    {
      name: "uptake",
      caption: "Liquid taken up, as the thickness of a film.",
      x,
      y: { label: `uptake (${length.unit})` },
      series: [depth("", "uptake")],
    },
    {
      name: "saturation",
      caption: "The filled share of the pores at the end.",
      x: { label: `depth (${length.unit})` },
      y: { label: "saturation", range: [0, 1.05] },
      series: [
        { label: "", style: "line", points: saturation.map((share, plane) => [(plane + 0.5) * length.factor, share]) },
      ],
    },
    ledger,
  ];
}
