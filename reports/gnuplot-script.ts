/** A figure as a gnuplot script and its data file. */
import type { Figure, PlotAxis, Series } from "../verification/study.js";

/** Okabe and Ito's colours, which stay apart for colour-blind readers. */
const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#777777"];
const MARKERS = [6, 4, 8, 12, 10, 14, 2, 1];
const GREY = COLOURS.length - 1;

/** In single quotes gnuplot expands neither backticks, macros nor backslashes. */
function quoted(text: string): string {
  return `'${text.replace(/[\p{Cc}\uFFFE\uFFFF]/gu, " ").replaceAll("'", "’")}'`;
}

function plottable({ x, y }: Figure, series: Series): Series {
  const shows = (value: number, axis: PlotAxis): boolean => Number.isFinite(value) && (!axis.log || value > 0);
  return {
    ...series,
    points: series.points.filter((point) => point.every((value, k) => shows(value, k === 0 ? x : y))),
  };
}

/** A line of the given slope, a factor of two below all the data. */
function referenceSlope(slope: number, series: readonly Series[]): Series {
  const points = series.flatMap(({ points }) => points);
  const height = Math.min(...points.map(([x, y]) => y / x ** slope)) / 2;
  const ends = [Math.min(...points.map(([x]) => x)), Math.max(...points.map(([x]) => x))];
  return { label: `slope ${slope}`, style: "dashed", colour: GREY, points: ends.map((x) => [x, height * x ** slope]) };
}

/** A logarithmic axis of less than two decades gets ticks at 1, 2 and 5, or it might have none. */
function axisSettings(name: "x" | "y", axis: PlotAxis, values: readonly number[]): string[] {
  const lines = [`set ${name}label ${quoted(axis.label)}`, `set format ${name} '%g'`];
  const [low, high] = axis.range ?? [
    values.reduce((a, b) => Math.min(a, b)) / 1.25,
    values.reduce((a, b) => Math.max(a, b)) * 1.25,
  ];
  if (axis.range || axis.log) lines.push(`set ${name}range [${Number(low)}:${Number(high)}]`);
  if (axis.log) lines.push(`set logscale ${name}`);
  if (axis.ticks?.length) {
    // gnuplot reads a tick's label as a format.
    const labels = axis.ticks.map(([at, label]) => `${quoted(label.replaceAll("%", "%%"))} ${Number(at)}`);
    return [...lines, `set ${name}tics ${name === "x" ? "right rotate by 45 " : ""}(${labels.join(", ")})`];
  }
  if (!axis.log || high / low > 100) return lines;
  const steps = high / low < 5 ? [1, 1.5, 2, 3, 4, 5, 6, 8] : [1, 2, 5];
  const ticks = [0, 1, 2].flatMap((k) => steps.map((step) => `${step}e${Math.floor(Math.log10(low)) + k}`));
  return [...lines, `set ${name}tics (${ticks.join(", ")})`];
}

function clauses({ label, style = "points", colour }: Series, index: number, data: string): string[] {
  const n = (colour ?? index) % COLOURS.length;
  const source = `${quoted(data)} index ${index}`;
  const look = `linecolor rgb '${COLOURS[n]}' ${label ? `title ${quoted(label)}` : "notitle"}`;
  const marker = `pointtype ${MARKERS[n]} pointsize 0.7 linewidth 1.4`;
  const drawn = {
    points: `points ${marker}`,
    joined: `linespoints ${marker}`,
    band: `linespoints ${marker}`,
    line: "lines linewidth 1.6",
    dashed: "lines linewidth 1.6 dashtype 2",
  }[style];
  const band = `${source} using 1:3:4 with filledcurves fillcolor rgb '${COLOURS[n]}' fillstyle transparent solid 0.2 noborder notitle`;
  return [...(style === "band" ? [band] : []), `${source} using 1:2 with ${drawn} ${look}`];
}

/** The script reads `stem`.dat and writes `stem`.svg. Nothing is returned where no point can be drawn. */
export function gnuplotFiles(
  figure: Figure,
  stem: string,
  isSmall = false,
): { script: string; data: string } | undefined {
  const measured = figure.series.map((series) => plottable(figure, series)).filter(({ points }) => points.length > 0);
  if (measured.length === 0) return undefined;
  const series = [...measured, ...(figure.slopes ?? []).map((slope) => referenceSlope(slope, measured))];
  const points = series.flatMap((each) => each.points);
  const labels = series.flatMap(({ label }) => (label ? [label.length] : []));
  const columns = Math.max(1, Math.min(3, Math.floor((isSmall ? 62 : 72) / (Math.max(0, ...labels) + 8))));
  const rows = Math.ceil(labels.length / columns);
  const script = [
    `set terminal svg size ${isSmall ? 480 : 640},${(isSmall ? 300 : 410) + 20 * rows} dynamic noenhanced font 'sans-serif,14' background rgb 'white'`,
    "set encoding utf8",
    `set output ${quoted(`${stem}.svg`)}`,
    "set grid linecolor rgb '#dddddd' dashtype solid",
    `set key below vertical maxrows ${Math.max(1, rows)} Left reverse samplen 2 height 1 font ',13'`,
    ...(figure.square ? ["set size ratio -1"] : []),
    ...axisSettings(
      "x",
      figure.x,
      points.map(([x]) => x),
    ),
    ...axisSettings(
      "y",
      figure.y,
      points.flatMap((point) => point.slice(1)),
    ),
    `plot ${series.flatMap((each, index) => clauses(each, index, `${stem}.dat`)).join(", \\\n     ")}`,
  ];
  const blocks = series.map(
    ({ label, points }) => `# ${quoted(label)}\n${points.map((point) => point.join(" ")).join("\n")}\n`,
  );
  return { script: `${script.join("\n")}\n`, data: blocks.join("\n\n") };
}
