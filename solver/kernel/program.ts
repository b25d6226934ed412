/** Traces expressions into straight-line code: common terms shared, unused ones gone, uniform ones hoisted. */
import type { Arithmetic, Expr, Node, Store, Stream } from "./expression.js";

/** Operands and stored values are indices of earlier instructions. */
type Instruction =
  | { readonly kind: "argument"; readonly index: number }
  | { readonly kind: "load"; readonly stream: number }
  | { readonly kind: "operation"; readonly operator: Arithmetic; readonly operands: readonly number[] }
  | { readonly kind: "store"; readonly stream: number; readonly value: number };

export interface Program {
  readonly stores: readonly Store[];
  readonly instructions: readonly Instruction[];
  readonly streams: readonly (Stream & { read: boolean; written: boolean })[];
  /** The uniform terms. They are evaluated in double precision and handed to the kernel. */
  readonly uniforms: readonly Expr[];
}

function keyOf(node: Node, operands: readonly number[]): string {
  if (node.kind === "constant") return node.value.toFraction();
  if (node.kind === "load") return `${node.stream.array}[${node.stream.direction}]`;
  if (node.kind !== "operation") return `$${node.name}`;
  const commutes = node.operator === "add" || node.operator === "mul";
  return `${node.operator} ${commutes ? operands.toSorted((a, b) => a - b) : operands}`;
}

/** Gives expressions of the same structure the same number. */
function numbering(): (expr: Expr) => number {
  const byIdentity = new Map<Expr, number>();
  const byStructure = new Map<string, number>();
  return function numberOf(expr) {
    const known = byIdentity.get(expr);
    if (known !== undefined) return known;
    const key = keyOf(expr.node, expr.node.kind === "operation" ? expr.node.operands.map(numberOf) : []);
    const number = byStructure.get(key) ?? byStructure.size;
    byStructure.set(key, number);
    byIdentity.set(expr, number);
    return number;
  };
}

export function trace(stores: readonly Store[]): Program {
  const instructions: Instruction[] = [];
  const streams: Program["streams"][number][] = [];
  const uniforms: Expr[] = [];
  const numberOf = numbering();
  const [emitted, used] = [new Map<number, number>(), new Map<string, number>()];

  function use({ array, direction }: Stream, access: "read" | "written"): number {
    const key = `${array} ${direction}`;
    const index = used.get(key) ?? streams.push({ array, direction, read: false, written: false }) - 1;
    used.set(key, index);
    if (access === "read" && streams[index].written) throw new Error(`${array} is read after it was overwritten`);
    streams[index][access] = true;
    return index;
  }

  function instructionFor(expr: Expr): Instruction {
    const { node } = expr;
    if (node.kind === "load") return { kind: "load", stream: use(node.stream, "read") };
    if (node.kind !== "operation" || !expr.varies) return { kind: "argument", index: uniforms.push(expr) - 1 };
    return { kind: "operation", operator: node.operator as Arithmetic, operands: node.operands.map(emit) };
  }

  function emit(expr: Expr): number {
    const number = numberOf(expr);
    const index = emitted.get(number) ?? instructions.push(instructionFor(expr)) - 1;
    emitted.set(number, index);
    return index;
  }

  for (const store of stores) {
    const value = emit(store.value);
    instructions.push({ kind: "store", stream: use(store, "written"), value });
  }
  return { stores, instructions, streams, uniforms };
}
