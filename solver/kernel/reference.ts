/** The reference back end: plain JavaScript, one cell at a time. It also runs traced formulas for work on lists of cells. */
import { type Arena, bytes, integers, view } from "./arena.js";
import { evaluateUniforms, type Parameters } from "./evaluate.js";
import type { Expr, Operator, Stream } from "./expression.js";
import type { Backend } from "./kernel.js";
import { type Program, trace } from "./program.js";
import { forEachCell } from "./worklist.js";

const SPELLING: Record<Operator, (a: string, b: string) => string> = {
  add: (a, b) => `${a} + ${b}`,
  sub: (a, b) => `${a} - ${b}`,
  mul: (a, b) => `${a} * ${b}`,
  div: (a, b) => `${a} / ${b}`,
  min: (a, b) => `${b} < ${a} ? ${b} : ${a}`,
  max: (a, b) => `${a} < ${b} ? ${b} : ${a}`,
  neg: (a) => `-${a}`,
  sqrt: (a) => `Math.sqrt(${a})`,
};

type Generated = (first: number, second: number) => void;

/** The function has the arguments `first` and `second`, from which `indexOf` finds a stream's element. */
function generate(
  program: Program,
  scope: { arrays: ArrayLike<number>[]; uniforms: Float64Array; list?: Int32Array },
  indexOf: (stream: Stream) => string,
  round = "",
): Generated {
  const element = (stream: number): string => `a${stream}[${indexOf(program.streams[stream])}]`;
  const lines = program.instructions.map((instruction, n) => {
    if (instruction.kind === "store") return `${element(instruction.stream)} = v${instruction.value};`;
    if (instruction.kind === "load") return `const v${n} = ${element(instruction.stream)};`;
    if (instruction.kind === "argument") return `const v${n} = ${round}(uniforms[${instruction.index}]);`;
    const [a, b] = instruction.operands;
    return `const v${n} = ${round}(${SPELLING[instruction.operator](`v${a}`, `v${b}`)});`;
  });
  const arrays = program.streams.map((_, stream) => `a${stream}`);
  const source = `const { uniforms, list, arrays: [${arrays}] } = scope;\nreturn (first, second) => {\n${lines.join("\n")}\n};`;
  return new Function("scope", source)(scope);
}

export const reference: Backend = {
  allocate: (size) => ({ buffer: new SharedArrayBuffer(size), firstAligned: 0 }),

  async bind(program, { arena, precision, mask }) {
    const list = integers(arena, "work");
    const uniforms = new Float64Array(program.uniforms.length);
    const arrays = program.streams.map(({ array }) => view(arena, array));
    const round = precision === "f32" ? "Math.fround" : "";
    const update = generate(program, { arrays, uniforms, list }, (s) => `list[first + ${s.direction}] + second`, round);
    const active = mask ? bytes(arena, mask) : undefined;
    const visit: Generated = active ? (row, shift) => active[list[row] + shift] && update(row, shift) : update;
    return {
      setParameters: (parameters) => uniforms.set(evaluateUniforms(program.uniforms, parameters)),
      sweep: (from, to) => forEachCell(list, from, to, visit),
    };
  },
};

/** The array name under which a formula loads its explicit inputs. Any other load reads that field at the cell. */
export const INPUT = "input";

export interface Formula {
  readonly input: Float64Array;
  readonly output: Float64Array;
  setParameters(parameters: Parameters): void;
  /** Fills `output` from `input` and the fields of one cell, in double precision. */
  at(cell: number): void;
}

/** `input` has at least the length `least`, also where the last inputs turn out not to be needed. */
export function formula(arena: Arena, results: readonly Expr[], least = 0): Formula {
  const program = trace(results.map((value, direction) => ({ array: "output", direction, value })));
  const inputs = program.streams.filter(({ array }) => array === INPUT).map(({ direction }) => direction + 1);
  const own: Record<string, Float64Array> = {
    [INPUT]: new Float64Array(Math.max(least, ...inputs)),
    output: new Float64Array(results.length),
  };
  const uniforms = new Float64Array(program.uniforms.length);
  const arrays = program.streams.map(({ array }) => own[array] ?? view(arena, array));
  const at = generate(program, { arrays, uniforms }, (s) => (s.array in own ? `${s.direction}` : "first"));
  return {
    input: own[INPUT],
    output: own.output,
    setParameters: (parameters) => uniforms.set(evaluateUniforms(program.uniforms, parameters)),
    at: at as Formula["at"],
  };
}
