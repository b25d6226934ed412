/** Writes expressions as statements for one cell at a time, in words that C and JavaScript share. */

import { arranged, isPerLink, type Statement } from "./arrange.js";
import type { Expr, Operator, Store, Stream } from "./expression.js";

/** `1.0 *` keeps C from dividing whole numbers, and from losing the sign of a zero. # is the value so far. */
const SPELLING: Record<Exclude<Operator, "list">, (a: string, b: string, c?: string) => string> = {
  add: (a, b) => `${a} + ${b}`,
  sub: (a, b) => `${a} - ${b}`,
  mul: (a, b) => `${a} * ${b}`,
  div: (a, b) => `1.0 * ${a} / ${b}`,
  min: (a, b) => `${b} < ${a} ? ${b} : ${a}`,
  max: (a, b) => `${a} < ${b} ? ${b} : ${a}`,
  neg: (a) => `-1.0 * ${a}`,
  sqrt: (a) => `sqrt(${a})`,
  below: (a, b) => `${a} < ${b} ? 1 : 0`,
  equal: (a, b) => `${a} == ${b} ? 1 : 0`,
  and: (a, b) => `(${a} != 0) & (${b} != 0)`,
  or: (a, b) => `(${a} != 0) | (${b} != 0)`,
  choose: (a, b, c) => `${a} ? ${b} : ${c}`,
  bits: (a, b) => `${a} & ${b}`,
  shift: (a, b) => `${a} >> ${b}`,
  single: (a) => `fround(${a})`,
  pick: (a, b) => `${a}[${b}]`,
  total: (a) => `# + ${a}`,
  greatest: (a) => `i == 1 || # < ${a} ? ${a} : #`,
};
const [ALWAYS_WHOLE, NEVER_WHOLE] = [/below|equal|and|or/, /div|neg|sqrt|single/];

/** `place` gives the index of a stream that names none. `isSingle` rounds every value that varies. */
type Setting = { place(direction: number): string; isWhole?(array: string): boolean; isSingle?: boolean };

/** Its statements declare `whole` and `real` values. They name arrays a0, a1, …, and parameters p[0], p[1], … */
export class Script {
  readonly arrays: string[] = [];
  readonly parameters: string[] = [];
  /** The declarations of its own small arrays, and the statements of the uniform terms. */
  scratch = "";
  setUp = "";
  private count = 0;
  private readonly pending: Statement[] = [];
  private readonly known = new Map<Expr | string, Statement>();

  constructor(private readonly setting: Setting) {}

  /** The statements that these values still need, and then their names. Later statements may use all that they work out. */
  define(...exprs: Expr[]): string[] {
    const names = exprs.map((expr) => this.valueOf(expr).name);
    return [this.flush(false), ...names];
  }

  /** Nothing is stored until all has been read. */
  store(stores: readonly Store[]): string {
    for (const { when, value, adds, ...stream } of stores.filter(({ when }) => !when?.is(0))) {
      const operands = [when, stream.index, value].flatMap((expr) => (expr ? [this.valueOf(expr)] : []));
      const text = `${this.element(stream)} ${adds ? "+=" : "="} ${this.valueOf(value).name};`;
      this.pending.push({
        name: "",
        role: when ? "storeIf" : "store",
        text,
        operands,
        loops: operands.some(isPerLink),
      });
    }
    this.known.clear();
    return this.flush(true);
  }

  private flush(isLazy: boolean): string {
    const { scratch, body } = arranged(this.pending.splice(0), isLazy);
    this.scratch += scratch;
    return body;
  }

  private element({ array, direction, index }: Stream): string {
    return `a${placeIn(this.arrays, array)}[${index ? this.valueOf(index).name : this.setting.place(direction)}]`;
  }

  private valueOf(expr: Expr): Statement {
    const value = this.known.get(expr) ?? this.spell(expr);
    this.known.set(expr, value);
    return value;
  }

  private spell({ node, varies }: Expr): Statement {
    const leaf = (name: string, isWhole: boolean): Statement => ({
      name,
      isWhole,
      text: "",
      operands: [],
      loops: name === "i",
    });
    if (node.kind === "constant") return leaf(`(${node.rounded})`, (node.rounded | 0) === node.rounded);
    if (node.kind === "counter") return leaf(node.name, true);
    if (node.kind === "parameter") return leaf(`p[${placeIn(this.parameters, node.name)}]`, false);
    if (node.kind === "load") {
      const operands = node.stream.index ? [this.valueOf(node.stream.index)] : [];
      return this.line(`# = ${this.element(node.stream)};`, operands, this.setting.isWhole?.(node.stream.array));
    }
    const [role, operands] = [node.operator, node.operands.map((operand) => this.valueOf(operand))];
    const round = (text: string): string => (this.setting.isSingle && varies ? `fround(${text})` : text);
    const names = operands.map(({ name }, k) => (node.operands[k].varies ? name : round(name)));
    const listed = (): string => names.map((name, k) => `#[${k}] = ${name};`).join("");
    const text = role === "list" ? listed() : `# = ${round(SPELLING[role](names[0], names[1], names[2]))};`;
    const takesWhole = operands.slice(Number(role === "choose")).every(({ isWhole }) => isWhole);
    return this.line(text, operands, ALWAYS_WHOLE.test(role) || (takesWhole && !NEVER_WHOLE.test(role)), varies, role);
  }

  private line(spelling: string, operands: Statement[], isWhole = false, varies = true, role?: Operator): Statement {
    if (this.known.has(spelling)) return this.known.get(spelling) as Statement;
    const [name, type] = [`v${this.count++}`, isWhole ? "whole" : "real"];
    const loops = role === "total" || role === "greatest" || operands.slice(Number(role === "pick")).some(isPerLink);
    const value = { name, isWhole, text: spelling.replaceAll("#", name), operands, role, loops };
    this.known.set(spelling, value);
    if (role === "list") this.scratch += `${type} ${name}[${operands.length}];`;
    if (varies) this.pending.push(value);
    else this.setUp += `${role === "list" ? "" : type} ${value.text}\n`;
    return value;
  }
}

const placeIn = (names: string[], name: string): number =>
  names.includes(name) ? names.indexOf(name) : names.push(name) - 1;

const declared = (_: string, type: string, name: string, length?: string): string =>
  length ? `const ${name} = new ${type === "whole" ? "Int32" : "Float64"}Array(${length.slice(1, -1)})` : `let ${name}`;
const functions = new Map<string, (...values: unknown[]) => unknown>();

/** Runs statements as JavaScript, with these values in scope, and gives what they return. */
export function inJavaScript<T>(statements: string, scope: Record<string, unknown>): T {
  const source = `const { sqrt, fround } = Math;\n${statements.replace(/\b(whole|real) (\w+)(\[\d+\])?/g, declared)}`;
  const key = `${Object.keys(scope)} ${source}`;
  if (!functions.has(key)) functions.set(key, new Function(...Object.keys(scope), source) as () => unknown);
  return functions.get(key)?.(...Object.values(scope)) as T;
}
