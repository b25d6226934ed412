/** A kernel over a list of cells, one at a time, with gathers: in C on the native back end, else in JavaScript. */

import type { View } from "./arena.js";
import { loadLibrary } from "./compiler.js";
import { setterFor, type Tunable } from "./evaluate.js";
import { Expr, type Store } from "./expression.js";
import { addressOf } from "./native.js";
import { inJavaScript, Script } from "./script.js";
import type { Work } from "./slabs.js";

/** What lies within the loop over layers, from the outside in: a loop or a named number, a condition, or stores. */
export type Level = Readonly<{ name: string; from: Expr; to?: Expr }> | Expr | readonly Store[];
type Memory = { arrayOf(name: string): View; readonly stride: number; readonly isNative: boolean };

const C_TYPES: Record<string, string> = { Float64: "double", Float32: "float", Int32: "int32_t", Uint8: "uint8_t" };
const typeOf = (array: View): string => C_TYPES[array.constructor.name.replace("Array", "")];

function opening(script: Script, level: Level): string {
  if (!(level instanceof Expr || "name" in level)) return `{ ${script.store(level)}`;
  const [statements, first, end] =
    level instanceof Expr ? script.define(level) : script.define(level.from, level.to ?? level.from);
  if (level instanceof Expr) return `${statements} if (${first}) {`;
  const { name, to } = level;
  return (
    statements + (to ? `for (whole ${name} = ${first}; ${name} < ${end}; ${name}++) {` : `{ whole ${name} = ${first};`)
  );
}

/** The arrays must lie in shared memory, which does not move. Their addresses are arguments, so the code serves every grid. */
export function bindList(levels: readonly Level[], { arrayOf, stride, isNative }: Memory): Tunable & { run: Work } {
  const script = new Script({ place: () => "cell", isWhole: (name) => typeOf(arrayOf(name)).endsWith("_t") });
  const inner = levels.map((level) => opening(script, level)).join("\n") + "}".repeat(levels.length);
  const loops = `${script.setUp} for (whole layer = first; layer < last; layer++) { ${inner} }`;
  const arrays = script.arrays.map(arrayOf);
  const p = new Float64Array(new SharedArrayBuffer(8 * (script.parameters.length + arrays.length)), 8 * arrays.length);
  const setParameters = setterFor(script, p);
  if (!isNative) {
    const source = `const [${arrays.map((_, n) => `a${n}`)}] = arrays; ${script.scratch} return (first, last, time) => { ${loops} };`;
    return { setParameters, run: inJavaScript(source, { arrays, p, stride }) };
  }
  new BigUint64Array(p.buffer).set(arrays.map(({ buffer, byteOffset }) => addressOf(buffer) + BigInt(byteOffset)));
  const compiled = loadLibrary(`#include <stdint.h>
    #define sqrt __builtin_sqrt
    #define fround(x) ((float)(x))
    typedef int32_t whole; typedef double real;
    static inline void work(${arrays.map((array, n) => `${typeOf(array)} *restrict a${n}`)},
      const real *restrict p, whole stride, whole first, whole last, whole time) { ${script.scratch} ${loops} }
    void run(void **a, whole stride, whole first, whole last, whole time) {
      work(${arrays.map((_, n) => `a[${n}]`)}, (real *)(a + ${arrays.length}), stride, first, last, time);
    }`).func("void run(void *, int32_t, int32_t, int32_t, int32_t)");
  const frame = { arrays, p, address: addressOf(p.buffer) };
  return { setParameters, run: (first, last, time) => compiled(frame.address, stride, first, last, time) };
}
