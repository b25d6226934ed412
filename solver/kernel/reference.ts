/** The reference back end: plain JavaScript, one cell at a time, straight from the expressions. */

import { untypedView } from "./arena.js";
import { setterFor } from "./evaluate.js";
import type { Backend } from "./kernel.js";
import { inJavaScript, Script } from "./script.js";
import { forEachCell } from "./worklist.js";

export const reference: Backend = {
  allocate: (size) => ({ buffer: new SharedArrayBuffer(size), firstAligned: 0 }),

  async bind({ stores }, { arena, precision, mask }) {
    const script = new Script({
      place: (direction) => `list[row + ${direction}] + shift`,
      isSingle: precision === "f32",
    });
    const body = script.store(stores);
    const [list, active, ...arrays] = ["work", mask, ...script.arrays].map((name) => name && untypedView(arena, name));
    const p = new Float64Array(script.parameters.length);
    const source = `const [${arrays.map((_, n) => `a${n}`)}] = arrays; return (from, to) => { ${script.setUp}
      forEachCell(list, from, to, (row, shift) => { if (active && !active[list[row] + shift]) return; ${body} }); };`;
    return {
      setParameters: setterFor(script, p),
      sweep: inJavaScript(source, { forEachCell, list, active, arrays, p }),
    };
  },
};
