/** The caller's end of a timing process. A fresh process has fresh memory and a fresh compiler, as a user's run has. */
import { type ChildProcess, fork } from "node:child_process";
import { once } from "node:events";
import { setTimeout } from "node:timers/promises";
import { RunError } from "../solver/errors.js";
import { compiledModule } from "../solver/root.js";
import type { Requests } from "./child.js";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
const HAS_GROUPS = process.platform !== "win32";

export class Timer {
  /** It leads a group of its own, so that the commands that it has started end with it. */
  private readonly child: ChildProcess = fork(compiledModule("benchmarks/child.js"), {
    execArgv: [],
    stdio: ["ignore", 2, 2, "ipc"],
    detached: HAS_GROUPS,
  });
  readonly ended = once(this.child, "exit");

  /** `timeout` is in seconds, for each request. */
  constructor(private readonly timeout: number) {}

  async ask<K extends keyof Requests>(
    name: K,
    ...args: Parameters<Requests[K]>
  ): Promise<Awaited<ReturnType<Requests[K]>>> {
    this.child.send([name, ...args], () => {});
    const late = setTimeout(1000 * this.timeout, undefined, { ref: false });
    const [reply] = await Promise.race([
      once(this.child, "message"),
      this.ended.then(([status, signal]) => [{ error: `it crashed, with ${signal ?? `status ${status}`}` }]),
      late.then(() => [{ error: `it gave no answer within ${this.timeout} s. If it needs longer, raise --timeout` }]),
    ]);
    if (reply.error !== undefined) throw new RunError(reply.error);
    return reply.value;
  }

  kill(): void {
    try {
      if (HAS_GROUPS && this.child.pid) process.kill(-this.child.pid, "SIGKILL");
      else this.child.kill("SIGKILL");
    } catch {
      // The whole group has ended already.
    }
  }
}

/** Calls `tidy` when the work ends, also on Ctrl-C. */
export async function tidyingUp<T>(tidy: () => void, work: () => Promise<T>): Promise<T> {
  const interrupted = (signal: NodeJS.Signals): void => {
    tidy();
    if (process.listenerCount(signal) === 0) process.kill(process.pid, signal);
  };
  for (const signal of SIGNALS) process.prependOnceListener(signal, interrupted);
  try {
    return await work();
  } finally {
    for (const signal of SIGNALS) process.off(signal, interrupted);
    tidy();
  }
}

export async function withTimer<T>(use: (timer: Timer) => Promise<T>, timeout = 600): Promise<T> {
  const timer = new Timer(timeout);
  return tidyingUp(
    () => timer.kill(),
    () => use(timer),
  ).finally(() => timer.ended);
}
