/** The process in which a mutant meets one study after another. */
import { Worker } from "node:worker_threads";
import { importStudy } from "../catalogue.js";
import { conduct } from "../conduct.js";
import { isProof } from "../faults/proof.js";
import type { Gate } from "../gates.js";
import { include, takeFingerprint, watchResults } from "./fingerprint.js";
import type { Order, Reply } from "./session.js";

const MOST_BYTES = 3 * 2 ** 30;

const cpuSeconds = (): number => Object.values(process.cpuUsage()).reduce((all, part) => all + part) / 1e6;

/** A mutant may loop for ever, so another thread ends the process. It counts CPU time, which a busy machine does not stretch. */
const deadline = new Float64Array(new SharedArrayBuffer(8)).fill(Number.POSITIVE_INFINITY);
new Worker(
  `const deadline = require("node:worker_threads").workerData;
  setInterval(() => {
    const { user, system } = process.cpuUsage();
    if ((user + system) / 1e6 > deadline[0] || process.memoryUsage.rss() > ${MOST_BYTES}) process.kill(process.pid, "SIGKILL");
  }, 200);`,
  { eval: true, workerData: deadline },
).unref();

function stopAtCatch(gate: Gate): void {
  if (!gate.passed && isProof(gate)) throw new Error(`the gate "${gate.name}" failed`);
}

watchResults();
process.on("message", async ({ name, path, settings, mostSeconds }: Order) => {
  const began = cpuSeconds();
  deadline[0] = began + mostSeconds;
  const report = await conduct(name, await importStudy(path), settings, stopAtCatch);
  include(report.gates.map(({ computed }) => computed));
  const slim = { ...report, figures: [], pictures: [], tables: [] };
  process.send?.({ report: slim, fingerprint: takeFingerprint(), seconds: cpuSeconds() - began } satisfies Reply);
});
process.once("disconnect", () => process.exit(1));
