/** A progress bar with the time left, where standard error is a terminal. */
import cliProgress from "cli-progress";
import { formatDuration, formatNumber } from "../reports/format.js";
import type { Progress } from "../solver/running/run.js";

export async function withProgress<T>(work: (report: (progress: Progress) => void) => Promise<T>): Promise<T> {
  const bar = new cliProgress.SingleBar({
    format: "[{bar}] {text}",
    barsize: 20,
    clearOnComplete: true,
    linewrap: true,
  });
  let first: { step: number; time: number } | undefined;
  const report = ({ step, expectedSteps, remaining }: Progress): void => {
    const time = performance.now() / 1000;
    if (!first) bar.start(1, 0, { text: "" });
    first ??= { step, time };
    const left = ((expectedSteps ?? Number.NaN) - step) * ((time - first.time) / (step - first.step));
    const parts = [
      `step ${step}`,
      Number.isFinite(remaining) && `change to come ${formatNumber(remaining ?? 0, 2)}`,
      left >= 0 ? `${formatDuration(left)} left` : "estimating the time left",
    ];
    bar.update(expectedSteps ? step / expectedSteps : 0, { text: parts.filter(Boolean).join(", ") });
  };
  try {
    return await work(report);
  } finally {
    bar.stop();
  }
}
