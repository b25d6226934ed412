/** Ctrl-C and SIGTERM. */
import { constants } from "node:os";

const SIGNALS = ["SIGINT", "SIGTERM"] as const;

/** The first Ctrl-C asks the work to stop; a second ends the process at once. */
export async function interruptible<T>(
  work: (signal: AbortSignal) => Promise<T>,
): Promise<{ result: T; status: number }> {
  const controller = new AbortController();
  const stop = (name: (typeof SIGNALS)[number]): void => {
    // npm passes a terminal's Ctrl-C on, so it arrives twice at nearly the same moment.
    if (!controller.signal.aborted) controller.abort({ status: 128 + constants.signals[name], at: performance.now() });
    else if (name === "SIGINT" && performance.now() - controller.signal.reason.at > 1000)
      process.exit(controller.signal.reason.status);
  };
  for (const name of SIGNALS) process.on(name, stop);
  try {
    return {
      result: await work(controller.signal),
      status: controller.signal.reason?.status ?? 128 + constants.signals.SIGTERM,
    };
  } finally {
    for (const name of SIGNALS) process.off(name, stop);
  }
}
