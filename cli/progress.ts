/** A progress bar with the simulated time and the time left, where standard error is a terminal. */
import { formatDuration, formatNumber } from "../reports/format.js";
import { formatMeasure } from "../reports/measures.js";
import type { LoadedCase } from "../workbench/case/case.js";
import type { Progress } from "../workbench/run/drive.js";

/** `simulated` is the case's own time, in words. */
type Report = (progress: Progress & { readonly simulated?: string }) => void;

export function inCaseTime({ source, scales, timing, stop }: LoadedCase, report: Report): Report {
  if (source.units !== "SI" || timing?.name === "steady") return report;
  const say = (time: number): string => formatMeasure(time * scales.time, "time", "SI");
  const end = stop.time ?? (timing?.clock ? undefined : stop.steps);
  const mayEndSooner = (stop.supply ?? stop.filled ?? stop.steady) !== undefined;
  const of = end === undefined ? "" : ` of ${mayEndSooner ? "at most " : ""}${say(end)}`;
  return (progress) => report({ ...progress, simulated: `${say(progress.time ?? progress.step)}${of} simulated` });
}

export async function withProgress<T>(work: (report: Report) => Promise<T>): Promise<T> {
  if (!process.stderr.isTTY) return work(() => {});
  const { SingleBar } = (await import("cli-progress")).default;
  const bar = new SingleBar({ format: "[{bar}] {text}", barsize: 16, clearOnComplete: true, linewrap: true });
  let first: { step: number; time: number } | undefined;
  const report: Report = ({ step, expectedSteps, remaining, simulated }) => {
    const time = performance.now() / 1000;
    if (!first) bar.start(1, 0, { text: "" });
    first ??= { step, time };
    const left = ((expectedSteps ?? Number.NaN) - step) * ((time - first.time) / (step - first.step));
    const parts = [
      simulated,
      `step ${step}`,
      Number.isFinite(remaining) && `change to come ${formatNumber(remaining ?? 0, 2)}`,
      left >= 0 && `${formatDuration(left)} left`,
    ];
    bar.update(expectedSteps ? step / expectedSteps : 0, { text: parts.filter(Boolean).join(", ") });
  };
  try {
    return await work(report);
  } finally {
    bar.stop();
  }
}
