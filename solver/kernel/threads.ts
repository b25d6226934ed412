/** A team of threads that run the same job, each on its slab, and meet at an atomic barrier. The caller is thread 0. */

import { once } from "node:events";
import { parentPort, Worker } from "node:worker_threads";
import { runStages, type Shared, type Stage } from "./slabs.js";

/** Places in the control block. Those that threads spin on have a cache line to themselves. */
const [ORDERS, ARRIVED, RELEASES, SLEEPERS, FAILED, READY] = [0, 16, 32, 48, 49, 50];
const [JOB, TIME, STEPS, BOUNDS] = [64, 65, 66, 67];
const DISMISSED = -1;
/** About 0.1 ms: longer than a balanced stage keeps a thread waiting, far shorter than the system's time slice. */
const SPINS = 30_000;

/** Passes what a stage shares to other processes, for the given step to read. */
export type Exchange = (arrays: readonly Shared[], time: number) => void;

/** What a worker is started with. */
export type Membership<T> = Readonly<{
  control: Int32Array;
  thread: number;
  size: number;
  hasExchange: boolean;
  data: T;
}>;

/** Returns whether the change came while it spun, before it slept. */
function waitForChange(control: Int32Array, place: number, seen: number, spins = SPINS): boolean {
  for (let spin = 0; spin < spins; spin++) if (Atomics.load(control, place) !== seen) return true;
  Atomics.add(control, SLEEPERS, 1);
  while (Atomics.load(control, place) === seen) Atomics.wait(control, place, seen);
  Atomics.sub(control, SLEEPERS, 1);
  return false;
}

function announce(control: Int32Array, place: number): void {
  Atomics.add(control, place, 1);
  if (Atomics.load(control, SLEEPERS) > 0) Atomics.notify(control, place);
}

/** With fewer free cores than threads, spinning only keeps the others waiting. So it is cut back while it is in vain. */
function barrierFor(control: Int32Array, size: number): () => void {
  let spins = SPINS;
  return () => {
    const releases = Atomics.load(control, RELEASES);
    if (Atomics.add(control, ARRIVED, 1) === size - 1) {
      Atomics.store(control, ARRIVED, 0);
      announce(control, RELEASES);
    } else if (!Atomics.load(control, FAILED))
      spins = waitForChange(control, RELEASES, releases, spins) ? SPINS : Math.max(100, spins >> 1);
    if (Atomics.load(control, FAILED)) throw new Error("a worker thread failed");
  };
}

function runOrder(jobs: readonly Stage[][], member: Membership<unknown>, exchange?: Exchange): void {
  const { control, thread, size, hasExchange } = member;
  const barrier = size > 1 ? barrierFor(control, size) : () => {};
  const seam = (stage: Stage, time: number): void => {
    barrier();
    if (!hasExchange || stage.shares.length === 0) return;
    exchange?.(stage.shares, time + 1);
    barrier();
  };
  const bounds = control.subarray(BOUNDS, BOUNDS + size + 1);
  const thinnest = Math.min(...bounds.subarray(1).map((end, slab) => end - bounds[slab]));
  const slab = { first: bounds[thread], last: bounds[thread + 1], thinnest, seam };
  try {
    runStages(jobs[control[JOB]], slab, control[TIME], control[STEPS]);
  } catch (error) {
    Atomics.store(control, FAILED, 1);
    announce(control, RELEASES);
    throw error;
  }
}

/** A worker's whole life. */
export function serve(jobs: readonly Stage[][], member: Membership<unknown>): void {
  Atomics.add(member.control, READY, 1);
  parentPort?.postMessage("ready");
  for (let orders = 0; ; orders = (orders + 1) | 0) {
    waitForChange(member.control, ORDERS, orders);
    if (member.control[JOB] === DISMISSED) return;
    runOrder(jobs, member);
  }
}

export class Team {
  private readonly member: Membership<unknown>;
  private readonly workers: Worker[] = [];
  private hiring?: Promise<unknown>;

  /** `script` gets a Membership as its workerData, builds the same jobs, and calls `serve`. */
  constructor(
    readonly jobs: readonly Stage[][],
    readonly size: number,
    private readonly start: { readonly script: string; readonly data: unknown },
    readonly exchange?: Exchange,
  ) {
    const control = new Int32Array(new SharedArrayBuffer(4 * (BOUNDS + size + 1)));
    this.member = { control, thread: 0, size, hasExchange: Boolean(exchange), data: start.data };
  }

  /** Starts the workers, once. They take some tenths of a second, during which the caller may go on alone. */
  hire(): Promise<unknown> {
    if (this.hiring) return this.hiring;
    for (let thread = 1; thread < this.size; thread++)
      this.workers.push(new Worker(this.start.script, { workerData: { ...this.member, thread }, execArgv: [] }));
    this.hiring = Promise.all(this.workers.map((worker) => once(worker, "message").then(() => worker.unref())));
    // A failure is reported to whoever waits, at the latest in `close`.
    this.hiring.catch(() => {});
    return this.hiring;
  }

  get isReady(): boolean {
    return Atomics.load(this.member.control, READY) === this.size - 1;
  }

  /** `bounds` cuts the layers into a slab for each thread, or into one, which the caller runs alone. */
  run(job: number, time: number, steps: number, bounds: readonly number[]): void {
    if (steps === 0 || this.jobs[job].length === 0) return;
    this.member.control.set([job, time, steps, ...bounds], JOB);
    if (bounds.length > 2) announce(this.member.control, ORDERS);
    runOrder(this.jobs, { ...this.member, size: bounds.length - 1 }, this.exchange);
  }

  async close(): Promise<void> {
    await this.hiring;
    const running = this.workers.filter((worker) => worker.threadId >= 0);
    for (const worker of running) worker.ref();
    this.member.control[JOB] = DISMISSED;
    announce(this.member.control, ORDERS);
    await Promise.all(running.map((worker) => once(worker, "exit")));
  }
}
