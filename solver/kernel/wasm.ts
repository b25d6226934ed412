/** The WebAssembly SIMD back end. It works wherever Node does, on grids of up to 4 GiB. */
import { InputError } from "../errors.js";
import { Q } from "../lattice.js";
import { bytesPer, CACHE_LINE, formatBytes, type Precision } from "./arena.js";
import type { Operator } from "./expression.js";
import { type Backend, FRAME, framedKernel } from "./kernel.js";
import type { Program } from "./program.js";
import { LONGEST_BATCH } from "./worklist.js";

const PAGE = 65536;
export const MOST_PAGES = 65536;

const get = (local: string): string => `(local.get $${local})`;
const plus = (a: string, b: string | number): string =>
  `(i32.add ${a} ${typeof b === "number" ? `(i32.const ${b})` : b})`;
const times = (a: string, factor: number): string => `(i32.mul ${a} (i32.const ${factor}))`;
const increase = (local: string, by: string | number): string => `(local.set $${local} ${plus(get(local), by)})`;
const inFrame = (offset: number): string => `(i32.load offset=${offset} ${get("frame")})`;
const repeatWhileBelow = (local: string, limit: string, body: string): string =>
  `(block (loop (br_if 1 (i32.ge_u ${get(local)} ${limit})) ${body} (br 0)))`;

/** Updates `$bytes` of each stream, starting at the frame's pointers. `$mask` is 0 or points at the first cell's mask. */
function vectorLoop({ instructions }: Program, precision: Precision): string {
  const lanes = 16 / bytesPer(precision);
  const shape = `${precision}x${lanes}`;
  const names: Partial<Record<Operator, string>> = { min: "pmin", max: "pmax" };
  const address = (stream: number): string => plus(inFrame(FRAME.pointers + 4 * stream), get("at"));
  const value = (n: number): string => {
    const instruction = instructions[n];
    if (instruction.kind !== "argument") return get(`v${n}`);
    const offset = FRAME.arguments + instruction.index * bytesPer(precision);
    return `(v128.load${8 * bytesPer(precision)}_splat offset=${offset} ${get("frame")})`;
  };
  const body = instructions.map((instruction, n) => {
    if (instruction.kind === "argument") return "";
    if (instruction.kind === "load") return `(local.set $v${n} (v128.load ${address(instruction.stream)}))`;
    if (instruction.kind === "store") return `(v128.store ${address(instruction.stream)} ${value(instruction.value)})`;
    const { operator, operands } = instruction;
    return `(local.set $v${n} (${shape}.${names[operator] ?? operator} ${operands.map(value).join(" ")}))`;
  });
  const skipMasked = `(if ${get("mask")} (then
    (local.set $active (${lanes === 2 ? "i32.load16_u" : "i32.load"} ${get("mask")})) ${increase("mask", lanes)}
    (br_if $next (i32.eqz ${get("active")}))))`;
  return `(func $update (param $frame i32) (param $bytes i32) (param $mask i32) (local $at i32) (local $active i32)
    ${instructions.map((_, n) => `(local $v${n} v128)`).join(" ")}
    ${repeatWhileBelow("at", get("bytes"), `(block $next ${skipMasked} ${body.join("\n")}) ${increase("at", 16)}`)})`;
}

/** Walks the work list. The cells of a batch, and those left over from a run, go through the scratch space. */
function driver({ streams }: Program, precision: Precision): string {
  const size = bytesPer(precision);
  const slot = (direction: number): string => plus(`(i32.load offset=${4 * direction} ${get("row")})`, get("shift"));
  const home = (s: number): string => plus(inFrame(FRAME.arrays + 8 * s), times(slot(streams[s].direction), size));
  const scratch = (s: number): string => plus(get("frame"), FRAME.scratch + s * LONGEST_BATCH * size);
  const point = (to: (s: number) => string): string =>
    streams.map((_, s) => `(i32.store offset=${FRAME.pointers + 4 * s} ${get("frame")} ${to(s)})`).join("\n");
  const copy = (to: string, from: string): string => `(${precision}.store ${to} (${precision}.load ${from}))`;
  const mask = `(select ${plus(inFrame(FRAME.mask), slot(0))} (i32.const 0) ${inFrame(FRAME.mask)})`;
  const mover = (name: string, move: (s: number) => string): string => `
    (func $${name} (param $frame i32) (param $row i32) (param $shift i32) (param $count i32) (param $isRun i32)
      (result i32) (local $k i32) (local $at i32)
      ${repeatWhileBelow(
        "k",
        get("count"),
        `(if (i32.or (i32.eqz ${mask}) (i32.load8_u ${mask})) (then ${streams.map((_, s) => move(s)).join("\n")} ${increase("at", size)}))
         (if ${get("isRun")} (then ${increase("shift", 1)}) (else ${increase("row", 4 * Q)})) ${increase("k", 1)}`,
      )} ${get("at")})`;
  const cells = ["frame", "row", "shift", "count", "isRun"].map(get).join(" ");
  return `
    ${mover("gather", (s) => (streams[s].read ? copy(plus(scratch(s), get("at")), home(s)) : ""))}
    ${mover("scatter", (s) => (streams[s].written ? copy(home(s), plus(scratch(s), get("at"))) : ""))}
    (func (export "sweep") (param $frame i32) (param $row i32) (param $end i32)
      (local $count i32) (local $shift i32) (local $isRun i32)
      ${repeatWhileBelow(
        "row",
        get("end"),
        `(local.set $count (i32.load ${get("row")})) ${increase("row", 4)} (local.set $shift (i32.const 0))
         (local.set $isRun (i32.gt_s ${get("count")} (i32.const 0)))
         (if ${get("isRun")}
           (then ${point(home)}
             (call $update ${get("frame")} (i32.and ${times(get("count"), size)} (i32.const -16)) ${mask})
             (local.set $shift (i32.and ${get("count")} (i32.const ${-16 / size})))
             (local.set $count (i32.sub ${get("count")} ${get("shift")})))
           (else (local.set $count ${times(get("count"), -1)})))
         (if ${get("count")} (then ${point(scratch)}
           (call $update ${get("frame")} (call $gather ${cells}) (i32.const 0))
           (drop (call $scatter ${cells}))))
         ${increase("row", times(`(select (i32.const 1) ${get("count")} ${get("isRun")})`, 4 * Q))}`,
      )})`;
}

const assembled = new Map<string, WebAssembly.Module>();

export async function assemble(text: string): Promise<WebAssembly.Module> {
  const known = assembled.get(text);
  if (known) return known;
  const parsed = (await (await import("wabt")).default()).parseWat("kernel.wat", text, { simd: true, threads: true });
  const module = new WebAssembly.Module(new Uint8Array(parsed.toBinary({}).buffer));
  assembled.set(text, module);
  return module;
}

export const wasm: Backend = {
  allocate(size) {
    // The first line stays unused, so that offset 0 can stand for "no mask".
    const pages = Math.ceil((size + CACHE_LINE) / PAGE);
    if (pages > MOST_PAGES) {
      throw new InputError(
        `This grid needs ${formatBytes(size)}, and WebAssembly memory ends at 4 GiB. ` +
          "Install a C compiler and use --backend native, or use --precision f32 or fewer cells.",
      );
    }
    const memory = new WebAssembly.Memory({ initial: pages, maximum: pages, shared: true });
    return { memory, buffer: memory.buffer as ArrayBufferLike as SharedArrayBuffer, firstAligned: CACHE_LINE };
  },

  async bind(program, binding) {
    const text = `(module (import "arena" "memory" (memory 1 ${MOST_PAGES} shared))
      ${vectorLoop(program, binding.precision)} ${driver(program, binding.precision)})`;
    const module = await assemble(text);
    const instance = new WebAssembly.Instance(module, {
      arena: { memory: binding.arena.memory as WebAssembly.Memory },
    });
    return framedKernel(program, binding, instance.exports.sweep as (frame: number, from: number, to: number) => void);
  },
};
