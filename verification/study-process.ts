/**
 * A process that runs one study after another, which saves loading and warming up the solver for each. A crash or a hang
 * fails the study at hand, and the next gets a new process. A user's study may leave anything behind, so it shares none.
 */
import { type ChildProcess, fork } from "node:child_process";
import { compiledModule } from "../solver/root.js";
import type { Entry } from "./catalogue.js";
import { failure } from "./conduct.js";
import type { Settings } from "./lab.js";
import type { StudyReport } from "./results.js";

export interface Assignment {
  readonly name: string;
  readonly path: string;
  readonly settings: Settings;
}

export interface Answer {
  readonly report: StudyReport;
}

/** For a process to end by itself, which lets it write its coverage. */
const MILLISECONDS_TO_END = 30_000;

export class StudyProcess {
  private child?: ChildProcess;

  /** `script` is the module that it runs, where that is not this package's own. What that one prints is dropped. */
  constructor(private readonly script?: string) {}

  /** `timeout` is in seconds. */
  async run(entry: Entry, settings: Settings, timeout: number): Promise<StudyReport> {
    if (!entry.shipped) await this.close();
    const report = await this.reportOn(entry, settings, timeout);
    // A study that ends with an error may have left work running.
    if (!entry.shipped || (report.verdict === "failed" && report.reason !== undefined)) await this.close();
    return report;
  }

  async close(): Promise<void> {
    const { child } = this;
    if (!child) return;
    const timer = setTimeout(() => child.kill("SIGKILL"), MILLISECONDS_TO_END);
    // One that has just died cannot be told, and need not be.
    await new Promise((closed) => child.once("close", closed).send("end", () => {}));
    clearTimeout(timer);
  }

  private reportOn({ name, path, study }: Entry, settings: Settings, timeout: number): Promise<StudyReport> {
    const began = performance.now();
    const child = this.child ?? this.start();
    let trouble: string | undefined;
    const giveUp = (reason: string): void => {
      trouble = reason;
      child.kill("SIGKILL");
    };
    const timer = setTimeout(giveUp, Math.min(timeout * 1000, 2 ** 31 - 1), `timed out after ${timeout} s`);
    return new Promise((resolve) => {
      const end = (report: StudyReport): void => {
        clearTimeout(timer);
        child.off("message", heard).off("close", died).off("error", broke);
        resolve(report);
      };
      // A library that a study uses may send messages of its own.
      const heard = (answer: Partial<Answer> | null): void => answer?.report && end(answer.report);
      const broke = (error: Error): void => giveUp(error.message);
      const died = (status: number | null, signal: string | null): void => {
        const reason = trouble ?? `its process ended with ${signal ?? `status ${status}`} before the study did`;
        end(failure(name, study, reason, (performance.now() - began) / 1000));
      };
      child.on("message", heard).on("close", died).on("error", broke);
      child.send({ name, path, settings } satisfies Assignment);
    });
  }

  private start(): ChildProcess {
    // What a study prints goes to standard error, which keeps --json clean.
    const child = fork(this.script ?? compiledModule("verification/child.js"), {
      serialization: "advanced",
      execArgv: [],
      stdio: this.script ? ["ignore", "ignore", "ignore", "ipc"] : ["ignore", 2, 2, "ipc"],
    });
    this.child = child;
    return child.on("close", () => {
      this.child = undefined;
    });
  }
}

export async function withStudyProcess<T>(use: (host: StudyProcess) => Promise<T>, script?: string): Promise<T> {
  const host = new StudyProcess(script);
  try {
    return await use(host);
  } finally {
    await host.close();
  }
}
