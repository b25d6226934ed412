/** A kernel over a list of cells, one at a time, with gathers: in C on the native back end, else in JavaScript. */

import type { View } from "./arena.js";
import { loadLibrary } from "./compiler.js";
import { setterFor } from "./evaluate.js";
import type { Expr, Store } from "./expression.js";
import type { Tunable } from "./kernel.js";
import { addressOf } from "./native.js";
import { inJavaScript, Script } from "./script.js";

/** What lies between a layer and its cells, from the outside in: loops, named numbers such as `cell`, conditions, stores. */
export type Listing = readonly (
  | { readonly name: string; readonly from: Expr; readonly to?: Expr }
  | { readonly only: Expr }
  | { readonly stores: readonly Store[] }
)[];

export interface ListKernel extends Tunable {
  /** Works on the layers from `first` up to `last`. */
  run(first: number, last: number, time: number): void;
}

const C_TYPES: Record<string, string> = {
  Float64Array: "double",
  Float32Array: "float",
  Int32Array: "int32_t",
  Uint8Array: "uint8_t",
};

function loopsOf(script: Script, listing: Listing): string {
  const heads = listing.map((level) => {
    if ("stores" in level) return `{ ${script.store(level.stores)}`;
    const [statements, first, end] =
      "only" in level ? script.define(level.only) : script.define(level.from, level.to ?? level.from);
    if ("only" in level) return `${statements} if (${first}) {`;
    const { name, to } = level;
    return `${statements} ${to ? `for (whole ${name} = ${first}; ${name} < ${end}; ${name}++) {` : `{ whole ${name} = ${first};`}`;
  });
  return `${script.setUp} for (whole layer = first; layer < last; layer++) { ${heads.join("\n")} ${"}".repeat(heads.length)} }`;
}

/** The arrays must lie in shared memory, which does not move. Their addresses are arguments, so the code serves every grid. */
export function bindList(
  listing: Listing,
  arrayOf: (name: string) => View,
  stride: number,
  isNative: boolean,
): ListKernel {
  const script = new Script({
    place: () => "cell",
    isWhole: (name) => !arrayOf(name).constructor.name.startsWith("Float"),
  });
  const loops = loopsOf(script, listing);
  const arrays = script.arrays.map(arrayOf);
  const p = new Float64Array(new SharedArrayBuffer(8 * (script.parameters.length + arrays.length)), 8 * arrays.length);
  const setParameters = setterFor(script, p);
  if (!isNative) {
    const source = `const [${arrays.map((_, n) => `a${n}`)}] = arrays; ${script.scratch} return (first, last, time) => { ${loops} };`;
    return { setParameters, run: inJavaScript(source, { arrays, p, stride }) };
  }
  const addresses = arrays.map((array) => addressOf(array.buffer as SharedArrayBuffer) + BigInt(array.byteOffset));
  new BigUint64Array(p.buffer).set(addresses);
  const compiled = loadLibrary(`#include <stdint.h>
    #define sqrt __builtin_sqrt
    #define fround(x) ((float)(x))
    typedef int32_t whole; typedef double real;
    static inline void work(${arrays.map((array, n) => `${C_TYPES[array.constructor.name]} *restrict a${n}`)},
      const real *restrict p, whole stride, whole first, whole last, whole time) { ${script.scratch} ${loops} }
    void run(void **a, whole stride, whole first, whole last, whole time) {
      work(${arrays.map((_, n) => `a[${n}]`)}, (real *)(a + ${arrays.length}), stride, first, last, time);
    }`).func("void run(void *, int32_t, int32_t, int32_t, int32_t)");
  const frame = { arrays, p, address: addressOf(p.buffer as SharedArrayBuffer) };
  return { setParameters, run: (first, last, time) => compiled(frame.address, stride, first, last, time) };
}
