/** What every back end offers, and the memory frame through which the two compiled ones get their arguments. */
import { type Arena, type Block, type Precision, viewAt } from "./arena.js";
import { evaluatorOf, type Tunable } from "./evaluate.js";
import type { Program } from "./program.js";
import { LONGEST_BATCH } from "./worklist.js";

export type BackendName = "native" | "wasm" | "reference";

export interface Kernel extends Tunable {
  /** Updates the cells of the arena's work list from index `from` up to `to`. */
  sweep(from: number, to: number): void;
}

export interface Binding {
  readonly arena: Arena;
  readonly precision: Precision;
  /** The byte array in which 0 marks a cell that need not be updated. */
  readonly mask?: string;
  /** Which of the arena's frames this kernel, on this thread, owns. */
  readonly frame: number;
}

export interface Backend {
  allocate(bytes: number): Block;
  bind(program: Program, binding: Binding): Promise<Kernel>;
}

const MOST_STREAMS = 64;

/** Byte offsets within a frame. Array offsets are 64-bit; the scratch space has one batch for each stream. */
export const FRAME = { mask: 0, arrays: 8, pointers: 1024, arguments: 2048, scratch: 4096 } as const;
export const FRAME_BYTES: number = FRAME.scratch + MOST_STREAMS * LONGEST_BATCH * 8;

type Sweep = (frame: number, from: number, to: number) => void;

/** Fills a frame and wraps a compiled sweep, which takes byte offsets into the arena. */
export function framedKernel(program: Program, { arena, precision, mask, frame }: Binding, sweep: Sweep): Kernel {
  if (program.streams.length > MOST_STREAMS) throw new Error("the kernel has more streams than a frame holds");
  const start = arena.arrays.frames.offset + frame * FRAME_BYTES;
  const offsetOf = (name?: string): bigint => BigInt(name ? arena.arrays[name].offset : 0);
  new BigInt64Array(arena.buffer, start + FRAME.mask, 1 + MOST_STREAMS).set(
    [mask, ...program.streams.map(({ array }) => array)].map(offsetOf),
  );
  const slots = viewAt(arena, precision, start + FRAME.arguments, (FRAME.scratch - FRAME.arguments) / 8);
  const [work, evaluate] = [arena.arrays.work.offset, evaluatorOf(program.uniforms)];
  return {
    setParameters: (parameters) => slots.set(evaluate(parameters)),
    sweep: (from, to) => sweep(start, work + 4 * from, work + 4 * to),
  };
}
