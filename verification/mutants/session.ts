/** A process that runs studies on one copy of the package. It serves for many, which saves starting and warming up. */
import { type ChildProcess, fork } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { join } from "node:path";
import type { Entry } from "../catalogue.js";
import { inCopy } from "../faults/copy.js";
import type { Settings } from "../lab.js";
import type { StudyReport } from "../results.js";
import type { Assignment } from "../study-process.js";

export interface Order extends Assignment {
  /** Of CPU time. */
  readonly mostSeconds: number;
}

export interface Reply {
  readonly report: StudyReport;
  readonly fingerprint: string;
  /** Of CPU time. */
  readonly seconds: number;
}

/** A deadlock takes no CPU time. It is ended after this many times the limit. */
const WAITING = 4;

export class Session {
  private child?: ChildProcess;
  /** Whatever a mutant writes or removes is in here. */
  private readonly scratch: string;

  constructor(
    private readonly root: string,
    private readonly settings: Settings,
    /** The folder of compiled kernels. */
    private readonly cache: string,
  ) {
    this.scratch = mkdtempSync(join(root, "scratch-"));
  }

  /** Nothing if the process dies or hangs; the next study then gets a new one. */
  run({ name, path }: Entry, mostSeconds: number): Promise<Reply | undefined> {
    const child = this.child ?? this.start();
    return new Promise((resolve) => {
      const timer = setTimeout(() => this.stop(child), Math.min(1000 * WAITING * mostSeconds, 2 ** 31 - 1));
      const end = (reply?: Reply): void => {
        clearTimeout(timer);
        child.off("message", end).off("close", died);
        resolve(reply);
      };
      const died = (): void => end();
      child.on("message", end).on("close", died);
      child.send({ name, path: inCopy(this.root, path), settings: this.settings, mostSeconds } satisfies Order);
    });
  }

  close(): void {
    if (this.child) this.stop(this.child);
    rmSync(this.scratch, { recursive: true, force: true, maxRetries: 5 });
  }

  private start(): ChildProcess {
    const { root, scratch, cache } = this;
    const child = fork(join(root, "dist", "verification", "mutants", "child.js"), {
      cwd: scratch,
      env: { ...process.env, TMPDIR: scratch, XDG_CACHE_HOME: scratch, DARCYLAB_CACHE: cache },
      serialization: "advanced",
      execArgv: [],
      stdio: ["ignore", "ignore", "ignore", "ipc"],
      detached: true,
    });
    this.child = child;
    return child.on("error", () => this.stop(child)).on("exit", () => this.stop(child));
  }

  /** With the compilers and ranks that it has started, which are in its group. */
  private stop(child: ChildProcess): void {
    if (this.child !== child) return;
    this.child = undefined;
    try {
      if (child.pid) process.kill(-child.pid, "SIGKILL");
    } catch {
      child.kill("SIGKILL");
    }
  }
}
