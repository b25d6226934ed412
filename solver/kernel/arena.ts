/** One block of shared memory that holds every array of a simulation, so that threads and back ends see the same bytes. */
import { readFileSync } from "node:fs";
import { totalmem } from "node:os";
import { InputError } from "../errors.js";

export type Precision = "f64" | "f32";
export type Reals = Float64Array | Float32Array;
export type View = Reals | Int32Array | Uint8Array;

const VIEWS = { f64: Float64Array, f32: Float32Array, i32: Int32Array, u8: Uint8Array };
export type ElementType = keyof typeof VIEWS;

interface Shape {
  readonly type: ElementType;
  readonly length: number;
}
export type Shapes = Record<string, Shape>;

/** Can be sent to a worker. */
export interface Arena {
  readonly buffer: SharedArrayBuffer;
  /** Present where the block is WebAssembly memory. */
  readonly memory?: WebAssembly.Memory;
  readonly arrays: Record<string, Shapes[string] & { readonly offset: number }>;
}

export type Block = Pick<Arena, "buffer" | "memory"> & { readonly firstAligned: number };

export const CACHE_LINE = 64;

export function roundUp(value: number, multiple: number): number {
  return Math.ceil(value / multiple) * multiple;
}

export function bytesPer(type: ElementType): number {
  return VIEWS[type].BYTES_PER_ELEMENT;
}

export function bytesOf(shapes: Shapes): number {
  return Object.values(shapes).reduce((all, { type, length }) => all + roundUp(length * bytesPer(type), CACHE_LINE), 0);
}

export function formatBytes(bytes: number): string {
  const power = Math.min(4, Math.floor(Math.log2(Math.max(bytes, 1)) / 10));
  return `${Number((bytes / 1024 ** power).toPrecision(3))} ${["B", "KiB", "MiB", "GiB", "TiB"][power]}`;
}

/** What `ulimit -v` leaves this process, on Linux. */
function addressSpaceLeft(): number {
  try {
    const [, limit] = /Max address space\s+(\d+)/.exec(readFileSync("/proc/self/limits", "utf8")) ?? [];
    const [, taken] = /VmSize:\s+(\d+) kB/.exec(readFileSync("/proc/self/status", "utf8")) ?? [];
    return limit ? Math.max(0, Number(limit) - 1024 * Number(taken)) : Number.POSITIVE_INFINITY;
  } catch {
    return Number.POSITIVE_INFINITY;
  }
}

export function requireMemory(bytes: number, what: string): void {
  const available = Math.min(totalmem(), process.constrainedMemory() || Number.POSITIVE_INFINITY, addressSpaceLeft());
  if (bytes <= available) return;
  throw new InputError(
    `${what} needs ${formatBytes(bytes)}, and this process can have ${formatBytes(available)}. Use fewer cells or --precision f32.`,
  );
}

function allocated(bytes: number, allocate: (bytes: number) => Block): Block {
  try {
    return allocate(bytes);
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw new InputError(
      `The system refuses the ${formatBytes(bytes)} that this grid needs. Use fewer cells or raise ulimit -v; the wasm back end reserves 10 GiB of addresses, which --backend native does not.`,
    );
  }
}

export function createArena(shapes: Shapes, allocate: (bytes: number) => Block): Arena {
  const { firstAligned, ...block } = allocated(bytesOf(shapes), allocate);
  const arrays: Arena["arrays"] = {};
  let offset = firstAligned;
  for (const [name, shape] of Object.entries(shapes)) {
    arrays[name] = { ...shape, offset };
    offset += bytesOf({ shape });
  }
  return { ...block, arrays };
}

/** The array of a name that is only known at run time, as a traced program's are. Stages use their typed declarations. */
export function untypedView(arena: Arena, name: string): View {
  const { type, offset, length } = arena.arrays[name];
  return new VIEWS[type](arena.buffer as ArrayBufferLike as ArrayBuffer, offset, length);
}

export function bytesIn(array: ArrayBufferView): Uint8Array {
  return new Uint8Array(array.buffer, array.byteOffset, array.byteLength);
}
