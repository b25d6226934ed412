/** A process that does one run of a sweep after another, so that it loads and warms up once. */
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { writeRunPage } from "../reports/run-page.js";
import { InputError, messageOf } from "../solver/errors.js";
import type { Options } from "../solver/state/layout.js";
import { loadCase } from "../workbench/case/case.js";
import { CHECKPOINT_FILE } from "../workbench/run/checkpoint.js";
import { type CaseResult, runCase } from "../workbench/run/run-case.js";

export interface Order extends Pick<Options, "backend" | "precision" | "threads"> {
  readonly folder: string;
}

const stopping = new AbortController();

async function carryOut({ folder: out, ...settings }: Order): Promise<void> {
  const loaded = loadCase(join(out, "case.json"));
  const options = { ...settings, out, signal: stopping.signal };
  const afresh = (): Promise<CaseResult> => runCase(loaded, { ...options, overwrite: true });
  const wasInterrupted =
    !existsSync(join(out, "summary.json")) && readdirSync(out).some((name) => CHECKPOINT_FILE.test(name));
  const result = await (wasInterrupted
    ? runCase(loaded, { ...options, resume: true }).catch((error) =>
        error instanceof InputError ? afresh() : Promise.reject(error),
      )
    : afresh());
  if (result.summary.stopReason === "aborted") throw new Error("it was interrupted");
  await writeRunPage(result, out);
}

// The run at hand saves a checkpoint first, also when the sweep itself is gone.
for (const event of ["SIGINT", "SIGTERM", "disconnect"]) process.on(event, () => stopping.abort());
process.on("message", async (order: Order) => {
  const error = await carryOut(order).then(() => undefined, messageOf);
  if (process.connected) process.send?.({ error, isStopping: stopping.signal.aborted }, undefined, undefined, () => {});
});
