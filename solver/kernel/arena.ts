/** One block of shared memory that holds every array of a simulation, so that threads and back ends see the same bytes. */
import { InputError } from "../errors.js";

export type Precision = "f64" | "f32";
export type Reals = Float64Array | Float32Array;
export type View = Reals | Int32Array | Uint8Array;

const VIEWS = { f64: Float64Array, f32: Float32Array, i32: Int32Array, u8: Uint8Array };
export type ElementType = keyof typeof VIEWS;

export type Shapes = Record<string, { readonly type: ElementType; readonly length: number }>;

/** Can be sent to a worker. */
export interface Arena {
  readonly buffer: SharedArrayBuffer;
  /** Present where the block is WebAssembly memory. */
  readonly memory?: WebAssembly.Memory;
  readonly arrays: Record<string, Shapes[string] & { readonly offset: number }>;
}

export type Block = Pick<Arena, "buffer" | "memory"> & { readonly firstAligned: number };

export const CACHE_LINE = 64;
export const roundUp = (value: number, multiple: number): number => Math.ceil(value / multiple) * multiple;
export const bytesPer = (type: ElementType): number => VIEWS[type].BYTES_PER_ELEMENT;

export function bytesOf(shapes: Shapes): number {
  return Object.values(shapes).reduce((all, { type, length }) => all + roundUp(length * bytesPer(type), CACHE_LINE), 0);
}

export function formatBytes(bytes: number): string {
  const power = Math.min(4, Math.floor(Math.log2(Math.max(bytes, 1)) / 10));
  return `${Number((bytes / 1024 ** power).toPrecision(3))} ${["B", "KiB", "MiB", "GiB", "TiB"][power]}`;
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

export const viewAt = ({ buffer }: Arena, type: ElementType, offset: number, length: number): View =>
  new VIEWS[type](buffer as ArrayBufferLike as ArrayBuffer, offset, length);

/** The array of a name that is only known at run time, as a traced program's are. Stages use their typed declarations. */
export function untypedView(arena: Arena, name: string): View {
  const { type, offset, length } = arena.arrays[name];
  return viewAt(arena, type, offset, length);
}

export const bytesIn = (of: ArrayBufferView): Uint8Array => new Uint8Array(of.buffer, of.byteOffset, of.byteLength);
