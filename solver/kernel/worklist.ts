/**
 * The list of work that a kernel sweeps. Each cell has 19 slots: where its populations lie at this step.
 *
 *   a run     [ n, 19 slots ]        n cells whose slots each go up by one: whole vectors are loaded
 *   a batch   [ −n, n × 19 slots ]   n unrelated cells: they are gathered, updated and scattered
 *
 * Slot 0 is the cell's own number, and so also its place in every field.
 */
import { Q } from "../lattice.js";

/** The widest vector of any back end: a run is never shorter. */
const SHORTEST_RUN = 16;
export const LONGEST_BATCH = 32;

/** Takes cells in order and writes runs and batches. Without a target it only counts the length needed. */
export class WorkListWriter {
  length = 0;
  private readonly run = new Int32Array(Q);
  private runLength = 0;
  private readonly batch = new Int32Array(LONGEST_BATCH * Q);
  private batchLength = 0;

  constructor(private readonly target?: Int32Array) {}

  /** Adds `count` cells: one with these slots, and others that follow it in a row. */
  add(slots: Int32Array, count = 1): void {
    let continues = this.runLength > 0;
    for (let i = 0; continues && i < Q; i++) continues = slots[i] === this.run[i] + this.runLength;
    if (!continues) {
      this.closeRun();
      this.run.set(slots);
    }
    this.runLength += count;
  }

  /** Ends an entry here, so that a sweep may start or stop at this point. */
  flush(): void {
    this.closeRun();
    this.closeBatch();
  }

  private closeRun(): void {
    if (this.runLength >= SHORTEST_RUN) this.write(this.runLength, this.run, Q);
    else {
      for (let k = 0; k < this.runLength; k++) {
        for (let i = 0; i < Q; i++) this.batch[this.batchLength * Q + i] = this.run[i] + k;
        if (++this.batchLength === LONGEST_BATCH) this.closeBatch();
      }
    }
    this.runLength = 0;
  }

  private closeBatch(): void {
    if (this.batchLength > 0) this.write(-this.batchLength, this.batch, this.batchLength * Q);
    this.batchLength = 0;
  }

  private write(head: number, slots: Int32Array, count: number): void {
    if (this.target) {
      this.target[this.length] = head;
      this.target.set(slots.subarray(0, count), this.length + 1);
    }
    this.length += 1 + count;
  }
}

/** Calls `visit` for each cell of list[from, to): its slot i is list[row + i] + shift. */
export function forEachCell(
  list: Int32Array,
  from: number,
  to: number,
  visit: (row: number, shift: number) => void,
): void {
  for (let at = from; at < to; ) {
    const count = list[at++];
    for (let k = 0; k < count; k++) visit(at, k);
    for (let k = 0; k < -count; k++) visit(at + k * Q, 0);
    at += count > 0 ? Q : -count * Q;
  }
}
