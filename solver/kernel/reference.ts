/** The reference back end: plain JavaScript, one cell at a time. It also runs traced formulas for work on lists of cells. */

import { type Arena, untypedView } from "./arena.js";
import { evaluateUniforms, type Parameters } from "./evaluate.js";
import { type Expr, load, type Operator, type Stream } from "./expression.js";
import type { Backend } from "./kernel.js";
import { type Program, trace } from "./program.js";
import { forEachCell } from "./worklist.js";

/** The same in C, but for the square root. */
const SPELLING: Record<Operator, (a: string, b: string, c: string) => string> = {
  add: (a, b) => `${a} + ${b}`,
  sub: (a, b) => `${a} - ${b}`,
  mul: (a, b) => `${a} * ${b}`,
  div: (a, b) => `${a} / ${b}`,
  min: (a, b) => `${b} < ${a} ? ${b} : ${a}`,
  max: (a, b) => `${a} < ${b} ? ${b} : ${a}`,
  neg: (a) => `-${a}`,
  sqrt: (a) => `sqrt(${a})`,
  below: (a, b) => `${a} < ${b} ? 1 : 0`,
  has: (a, b) => `${a} & ${b} ? 1 : 0`,
  among: (a, b) => `(${b} >> (${a} & 31)) & 1`,
  choose: (a, b, c) => `${a} ? ${b} : ${c}`,
};

/** A program's lines, for one cell. `declare` gives the words that begin the line of a value. */
export function statements(
  program: Program,
  element: (stream: number) => string,
  declare: (n: number) => string,
  round = "",
): string {
  const lines = program.instructions.map((instruction, n) => {
    if (instruction.kind === "store") return `${element(instruction.stream)} = v${instruction.value};`;
    if (instruction.kind === "load") return `${declare(n)} v${n} = ${element(instruction.stream)};`;
    if (instruction.kind === "argument") {
      const { node } = program.uniforms[instruction.index];
      return `${declare(n)} v${n} = ${round}(${node.kind === "constant" ? node.rounded : `uniforms[${instruction.index}]`});`;
    }
    const [a, b, c] = instruction.operands;
    return `${declare(n)} v${n} = ${round}(${SPELLING[instruction.operator](`v${a}`, `v${b}`, `v${c}`)});`;
  });
  return lines.join("\n");
}

type Generated = (first: number, second: number) => void;

/** The function has the arguments `first` and `second`, from which `indexOf` finds a stream's element. */
function generate(
  program: Program,
  scope: { arrays: ArrayLike<number>[]; uniforms: Float64Array; list?: Int32Array },
  indexOf: (stream: Stream) => string,
  round = "",
): Generated {
  const element = (stream: number): string => `a${stream}[${indexOf(program.streams[stream])}]`;
  const arrays = program.streams.map((_, stream) => `a${stream}`);
  const source = `const { uniforms, list, arrays: [${arrays}] } = scope, { sqrt } = Math;\nreturn (first, second) => {\n${statements(program, element, () => "const", round)}\n};`;
  return new Function("scope", source)(scope);
}

export const reference: Backend = {
  allocate: (size) => ({ buffer: new SharedArrayBuffer(size), firstAligned: 0 }),

  async bind(program, { arena, precision, mask }) {
    const list = untypedView(arena, "work") as Int32Array;
    const uniforms = new Float64Array(program.uniforms.length);
    const arrays = program.streams.map(({ array }) => untypedView(arena, array));
    const round = precision === "f32" ? "Math.fround" : "";
    const update = generate(program, { arrays, uniforms, list }, (s) => `list[first + ${s.direction}] + second`, round);
    const active = mask ? untypedView(arena, mask) : undefined;
    const visit: Generated = active ? (row, shift) => active[list[row] + shift] && update(row, shift) : update;
    return {
      setParameters: (parameters) => uniforms.set(evaluateUniforms(program.uniforms, parameters)),
      sweep: (from, to) => forEachCell(list, from, to, visit),
    };
  },
};

/** A traced function of one cell. Its inputs and results are small arrays, under the names that it was given. */
export type Formula<Names extends string> = Readonly<Record<Names, Float64Array>> & {
  setParameters(parameters: Parameters): void;
  /** Fills the results from the inputs and the fields of one cell, in double precision. */
  at(cell: number): void;
};

export function formula<In extends string, Out extends string>(
  arena: Arena,
  lengths: Record<In, number>,
  body: (inputs: Record<In, Expr[]>) => Record<Out, readonly Expr[]>,
): Formula<In | Out> {
  const inputs = Object.entries<number>(lengths).map(([name, length]): [string, Expr[]] => [
    name,
    Array.from({ length }, (_, k) => load(`.${name}`, k)),
  ]);
  const results = Object.entries<readonly Expr[]>(body(Object.fromEntries(inputs) as Record<In, Expr[]>));
  const own = Object.fromEntries([...inputs, ...results].map(([name, { length }]) => [name, new Float64Array(length)]));
  const program = trace(
    results.flatMap(([name, values]) => values.map((value, direction) => ({ array: `.${name}`, direction, value }))),
  );
  const uniforms = new Float64Array(program.uniforms.length);
  const arrays = program.streams.map(({ array }) =>
    array[0] === "." ? own[array.slice(1)] : untypedView(arena, array),
  );
  return {
    ...(own as Record<In | Out, Float64Array>),
    setParameters: (parameters) => uniforms.set(evaluateUniforms(program.uniforms, parameters)),
    at: generate(program, { arrays, uniforms }, (s) => (s.array[0] === "." ? `${s.direction}` : "first")) as (
      cell: number,
    ) => void,
  };
}
