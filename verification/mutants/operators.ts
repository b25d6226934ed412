/** The slips that are made: for a node of the syntax tree, each way to get it wrong, and how to see if that would matter. */
import type { CallExpression, Node, Span } from "oxc-parser";

/** A function that is put into the sound code. It returns what the code would have, and notes whether the slip differs. */
export interface Probe extends Span {
  /** The operator between two operands, which becomes a comma; or the name of a function, which the probe replaces. */
  readonly takesOver?: Span & { readonly what: "operator" | "callee" };
  /** JavaScript in `a` and `b`, the operands, or `all` for a call. `differs` also has the sound `value`. */
  readonly value: string;
  readonly differs: string;
}

export interface Slip extends Span {
  readonly kind: string;
  readonly to: string;
  readonly probe: Probe;
}

const swaps = (...pairs: [string, string][]): [string, string][] =>
  pairs.flatMap(([a, b]) => [
    [a, b],
    [b, a],
  ]);

const ARITHMETIC = [...swaps(["+", "-"], ["*", "/"], ["<<", ">>"], ["&", "|"]), ["%", "*"], ["**", "*"], ["^", "|"]];
const COMPARISONS = swaps(["<", "<="], [">", ">="], ["<", ">="], [">", "<="], ["===", "!=="]);
const ASSIGNMENTS = new Map(swaps(["+=", "-="], ["*=", "/="]));
const MATHS = new Map([
  ...swaps(["min", "max"], ["floor", "ceil"], ["sin", "cos"], ["exp", "log"]),
  ...Object.entries({ round: "floor", sqrt: "abs", hypot: "max" }),
]);
/** The first two pairs are the arithmetic of traced formulas. */
const METHODS = new Map(
  swaps(
    ["plus", "minus"],
    ["times", "over"],
    ["some", "every"],
    ["findIndex", "findLastIndex"],
    ["startsWith", "endsWith"],
  ),
);

/** Watches the value `a` of one expression. By default the slip is taken to matter wherever it is reached. */
const watching = ({ start, end }: Span, differs = "true"): Probe => ({ start, end, value: "a", differs });

function slipsOfCall(node: CallExpression, source: string): Slip[] {
  const { callee, start, end } = node;
  if (callee.type !== "MemberExpression" || callee.computed) return [];
  const [{ name }, [first]] = [callee.property, node.arguments];
  const renamed = (to: string): string =>
    source.slice(start, callee.property.start) + to + source.slice(callee.property.end, end);
  if (first === undefined) {
    const to = source.slice(start, callee.object.end);
    return name === "negated" ? [{ start, end, kind: "sign", to, probe: watching(node) }] : [];
  }
  if (callee.object.type === "Identifier" && callee.object.name === "Math") {
    if (name === "abs")
      return [{ start, end, kind: "sign", to: source.slice(callee.end, end), probe: watching(first, "a < 0") }];
    const other = MATHS.get(name);
    const takesOver = { start, end: callee.end, what: "callee" } as const;
    const probe = { start, end, takesOver, value: `Math.${name}(...all)`, differs: `value !== Math.${other}(...all)` };
    return other ? [{ start, end, kind: "function", to: renamed(other), probe }] : [];
  }
  const other = METHODS.get(name);
  if (other === undefined || first.type === "SpreadElement") return [];
  return [{ start, end, kind: "method", to: renamed(other), probe: watching(first) }];
}

export function slipsAt(node: Node, source: string): Slip[] {
  const textOf = ({ start, end }: Span): string => source.slice(start, end);
  const slip = (kind: string, to: string, probe = watching(node), { start, end }: Span = node): Slip[] => [
    { start, end, kind, to, probe },
  ];
  switch (node.type) {
    case "BinaryExpression": {
      const { left, operator, right } = node;
      const takesOver = { start: left.end, end: right.start, what: "operator" } as const;
      const swapped = (kind: string, table: string[][]): Slip[] =>
        table
          .filter(([from]) => from === operator)
          .flatMap(([, to]) =>
            slip(kind, `${textOf(left)} ${to} ${textOf(right)}`, {
              ...watching(node, `value !== (a ${to} b)`),
              takesOver,
              value: `a ${operator} b`,
            }),
          );
      return [...swapped("arithmetic", ARITHMETIC), ...swapped("comparison", COMPARISONS)];
    }
    case "LogicalExpression": {
      const [left, right] = [node.left, node.right].map((side) =>
        side.type === "LogicalExpression" ? `(${textOf(side)})` : textOf(side),
      );
      return node.operator === "??" ? [] : slip("logic", `${left} ${node.operator === "&&" ? "||" : "&&"} ${right}`);
    }
    case "UnaryExpression":
      if (node.operator === "-") return slip("sign", textOf(node.argument), watching(node, "a !== 0"));
      return node.operator === "!" ? slip("logic", `!${textOf(node)}`) : [];
    case "AssignmentExpression": {
      const to = ASSIGNMENTS.get(node.operator);
      const probe = watching(node.right, `a !== ${Number(to === "*=" || to === "/=")}`);
      return to ? slip("arithmetic", `${textOf(node.left)} ${to} ${textOf(node.right)}`, probe) : [];
    }
    case "IfStatement":
    case "ConditionalExpression":
      return [true, false].flatMap((always) =>
        slip("condition", `${always}`, watching(node.test, always ? "!a" : "a"), node.test),
      );
    case "Literal": {
      const { value } = node;
      if (typeof value === "boolean") return slip("logic", `${!value}`);
      if (typeof value !== "number") return [];
      return slip("number", `${Number.isInteger(value) ? value + 1 : Number((1.1 * value).toPrecision(12))}`);
    }
    case "ExpressionStatement":
      return textOf(node).startsWith("super(")
        ? []
        : slip("statement", "void 0", watching(node.expression), node.expression);
    case "CallExpression":
      return slipsOfCall(node, source);
    default:
      return [];
  }
}
