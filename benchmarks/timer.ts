/** The caller's end of a timing process. A fresh process has fresh memory and a fresh compiler, as a user's run has. */
import { type ChildProcess, fork } from "node:child_process";
import { once } from "node:events";
import { RunError } from "../solver/errors.js";
import { compiledModule } from "../solver/root.js";
import type { Requests } from "./child.js";

export const OWN_SOLVER: string = compiledModule("solver/simulation.js");

export class Timer {
  private readonly child: ChildProcess = fork(compiledModule("benchmarks/child.js"), {
    execArgv: [],
    stdio: ["ignore", 2, 2, "ipc"],
  });
  private readonly ended = once(this.child, "exit");

  async ask<K extends keyof Requests>(
    name: K,
    ...args: Parameters<Requests[K]>
  ): Promise<Awaited<ReturnType<Requests[K]>>> {
    this.child.send([name, ...args], () => {});
    const [reply] = await Promise.race([
      once(this.child, "message"),
      this.ended.then(() => [{ error: "the timing process ended early" }]),
    ]);
    if (reply.error) throw new RunError(reply.error);
    return reply.value;
  }

  async close(): Promise<void> {
    this.child.kill("SIGKILL");
    await this.ended;
  }
}

export async function withTimer<T>(use: (timer: Timer) => Promise<T>): Promise<T> {
  const timer = new Timer();
  try {
    return await use(timer);
  } finally {
    await timer.close();
  }
}
