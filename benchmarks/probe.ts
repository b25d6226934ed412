/** The bandwidth probe: scales an array of 19 × 128³ numbers in place, with vectors, on as many threads as the workload. */
import { type Arena, bytesPer, createArena, type Precision, untypedView } from "../solver/kernel/arena.js";
import { openBackend } from "../solver/kernel/backends.js";
import { loadLibrary } from "../solver/kernel/compiler.js";
import { addressOf, vectorTypes } from "../solver/kernel/native.js";
import { balance, type Stage } from "../solver/kernel/slabs.js";
import { Team } from "../solver/kernel/threads.js";
import { assemble, MOST_PAGES } from "../solver/kernel/wasm.js";
import { compiledModule } from "../solver/root.js";

const [LAYERS, NUMBERS] = [128, 19 * 128 ** 3];

export interface ProbeData {
  readonly arena: Arena;
  readonly precision: Precision;
}

/** Takes byte offsets. It is compiled C wherever there is a compiler, whichever back end it is compared with. */
async function scaler({ arena, precision }: ProbeData): Promise<(from: number, to: number) => void> {
  if (!arena.memory) {
    const source = `${vectorTypes(precision)}
void scale(char *arena, int64_t from, int64_t to, double factor) {
  for (vector *v = (vector *)(arena + from); v < (vector *)(arena + to); v++) *v *= (real)factor;
}`;
    const [scale, address] = [
      loadLibrary(source).func("void scale(void *, int64_t, int64_t, double)"),
      addressOf(arena.buffer),
    ];
    return (from, to) => scale(address, from, to, -1);
  }
  const shape = precision === "f64" ? "f64x2" : "f32x4";
  const module = await assemble(`(module (import "arena" "memory" (memory 1 ${MOST_PAGES} shared))
    (func (export "scale") (param $at i32) (param $end i32) (loop
      (v128.store (local.get $at) (${shape}.mul (v128.load (local.get $at)) (${shape}.splat (${precision}.const -1))))
      (br_if 0 (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 16))) (local.get $end))))))`);
  return new WebAssembly.Instance(module, { arena: { memory: arena.memory } }).exports.scale as (
    from: number,
    to: number,
  ) => void;
}

export async function probeJobs(data: ProbeData): Promise<Stage[][]> {
  const scale = await scaler(data);
  const at = (layer: number): number =>
    data.arena.arrays.numbers.offset + (layer * NUMBERS * bytesPer(data.precision)) / LAYERS;
  return [[{ name: "probe", shares: [], run: (first, last) => scale(at(first), at(last)) }]];
}

export interface Probe {
  /** Read and written by one pass. */
  readonly bytes: number;
  pass(): void;
  close(): Promise<void>;
}

export async function openProbe(precision: Precision, threads: number): Promise<Probe> {
  const data = {
    precision,
    arena: createArena({ numbers: { type: precision, length: NUMBERS } }, openBackend("auto").backend.allocate),
  };
  untypedView(data.arena, "numbers").fill(1);
  const size = Math.min(threads, LAYERS);
  const team = new Team(await probeJobs(data), size, { script: compiledModule("benchmarks/probe-worker.js"), data });
  await team.hire();
  const bounds = balance(
    Array.from({ length: LAYERS + 1 }, (_, layer) => layer),
    size,
  );
  return { bytes: 2 * NUMBERS * bytesPer(precision), pass: () => team.run(0, 0, 1, bounds), close: () => team.close() };
}
