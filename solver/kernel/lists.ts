/** A traced program for the cells of a list, one at a time, with gathers: in C on the native back end, else in JavaScript. */

import { type Arena, type ElementType, untypedView } from "./arena.js";
import { loadLibrary } from "./compiler.js";
import { evaluateUniforms, type Parameters } from "./evaluate.js";
import { addressOf } from "./native.js";
import type { Program } from "./program.js";
import { statements } from "./reference.js";

/** The arrays of whole numbers that places may name besides `cell`, `time` and `stride`; and lines that define more names. */
export interface Listing {
  readonly list: string;
  readonly starts: string;
  readonly tables: readonly string[];
  readonly definitions: readonly string[];
  /** A condition on the cell. */
  readonly only?: string;
  readonly stride: number;
}

export interface ListKernel {
  setParameters(parameters: Parameters): void;
  /** Works on the lists of the layers from `first` up to `last`. */
  run(first: number, last: number, time: number): void;
}

const C_TYPES: Record<ElementType, string> = { f64: "double", f32: "float", i32: "int32_t", u8: "uint8_t" };

/** Conditions, and what is loaded from arrays of whole numbers, stay whole in C. */
function isWhole({ instructions, streams }: Program, arena: Arena, n: number): boolean {
  const instruction = instructions[n];
  if (instruction.kind === "load") return arena.arrays[streams[instruction.stream].array].type[0] !== "f";
  if (instruction.kind === "operation") return ["below", "has", "among"].includes(instruction.operator);
  return instructions.some(
    (user) => user.kind === "operation" && user.operands[1] === n && ["has", "among"].includes(user.operator),
  );
}

export function bindList(program: Program, arena: Arena, listing: Listing, isNative: boolean): ListKernel {
  const { list, starts, tables, definitions, only = "1", stride } = listing;
  const names = [...new Set([list, starts, ...tables, ...program.streams.map(({ array }) => array)])];
  const element = (stream: number): string =>
    `${program.streams[stream].array}[${program.streams[stream].place ?? "cell"}]`;
  const [whole, counter] = isNative ? ["const int32_t", "int32_t"] : ["const", "let"];
  const declare = (n: number): string => (isNative && !isWhole(program, arena, n) ? "const double" : whole);
  const loop = `for (${counter} layer = first; layer < last; layer++) {
    for (${counter} k = ${starts}[layer], end = ${list}[stride + layer]; k < end; k++) {
      ${whole} cell = ${list}[k];
      if (!(${only})) continue;
      ${definitions.map((line) => `${whole} ${line};`).join("\n")}
      ${statements(program, element, declare)}
    }
  }`;
  // The uniform terms are followed by the arrays' offsets, so that the code is the same on every grid.
  const count = program.uniforms.length;
  const shared = new SharedArrayBuffer(8 * (count + names.length));
  const uniforms = new Float64Array(shared);
  uniforms.set(
    names.map((name) => arena.arrays[name].offset),
    count,
  );
  const setParameters = (parameters: Parameters): void => uniforms.set(evaluateUniforms(program.uniforms, parameters));
  if (!isNative) {
    const source = `const { sqrt } = Math; return (first, last, time) => { ${loop} };`;
    return {
      setParameters,
      run: new Function("uniforms", "stride", ...names, source)(
        uniforms,
        stride,
        ...names.map((name) => untypedView(arena, name)),
      ),
    };
  }
  const pointers = names.map(
    (name, n) =>
      `${C_TYPES[arena.arrays[name].type]} *restrict ${name} = (void *)(arena + (int64_t)uniforms[${count + n}]);`,
  );
  const compiled = loadLibrary(`#include <stdint.h>
    #define sqrt __builtin_sqrt
    void run(char *arena, const double *restrict uniforms, int32_t stride, int32_t first, int32_t last, int32_t time) {
      ${pointers.join("\n")}
      ${loop}
    }`).func("void run(void *, void *, int32_t, int32_t, int32_t, int32_t)");
  const [memory, held] = [addressOf(arena.buffer), { shared, address: addressOf(shared) }];
  return { setParameters, run: (first, last, time) => compiled(memory, held.address, stride, first, last, time) };
}
