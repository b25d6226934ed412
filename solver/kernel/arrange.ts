/**
 * Puts a cell's statements in order. What only one side of a choice needs is worked out only there. Statements for each
 * link are gathered into as few loops as may be, and what a later loop needs of them is kept in a small array.
 */

import { Q } from "../lattice.js";
import type { Operator } from "./expression.js";

export interface Statement {
  readonly name: string;
  readonly text: string;
  /** A choice, and a store that has a condition, name that first. */
  readonly operands: readonly Statement[];
  readonly role?: Operator | "store" | "storeIf";
  readonly isWhole?: boolean;
  /** Whether it lies in a loop over the links. */
  readonly loops: boolean;
  /** The conditions without which nothing needs it, by their texts. */
  guards?: ReadonlyMap<string, Statement>;
  /** How many loops, and stretches between them, lie after it; and after the last of its users. Loops are odd. */
  level?: number;
  latest?: number;
}
type Guards = NonNullable<Statement["guards"]>;
const NONE: Guards = new Map();

export const isPerLink = ({ loops, role }: Statement): boolean => loops && role !== "total" && role !== "greatest";
const isStore = ({ role }: Statement): boolean => role === "store" || role === "storeIf";
const keeping = (guards: Guards, test: (text: string, condition: Statement) => boolean): Guards =>
  guards.size === 0 ? guards : new Map([...guards].filter(([text, condition]) => test(text, condition)));
const ofCell = ({ guards = NONE }: Statement): Guards => keeping(guards, (_, condition) => !isPerLink(condition));
const shared = (a: Guards, b: Guards): Guards => (a === b ? a : keeping(a, (text) => b.has(text)));
const guarded = (test: string, body: string): string => (test ? `if (${test}) { ${body} }\n` : body);
const declared = ({ isWhole, name }: Statement, rest = " = 0"): string =>
  `${isWhole ? "whole" : "real"} ${name}${rest};`;

function use(operand: Statement, guards: Guards | undefined, level: number, isApart: boolean): void {
  const earliest = level + Number(isApart || operand.loops !== isPerLink(operand));
  operand.level = Math.max(operand.level ?? 0, earliest + ((earliest + Number(operand.loops)) % 2));
  operand.latest = Math.min(operand.latest ?? level, level);
  if (guards) operand.guards = shared(operand.guards ?? guards, guards);
}

/** From the last statement back, each tells its operands when it needs them. So each comes as late as it can. */
function passOnNeeds(statement: Statement): void {
  const { operands, role } = statement;
  const [first] = operands;
  if (isStore(statement)) use(statement, role === "storeIf" ? new Map([[first.name, first]]) : NONE, 0, false);
  if (!isPerLink(statement)) statement.guards = ofCell(statement);
  const { guards = NONE, level = 0 } = statement;
  for (const [k, operand] of operands.entries()) {
    if (isStore(statement)) use(operand, k === 0 && role === "storeIf" ? NONE : guards, 1, true);
    else if (role === "pick" && k === 0) use(operand, ofCell(statement), level, true);
    else if (role !== "choose" || k === 0) use(operand, guards, level, false);
    else use(operand, new Map([...guards, [`${k > 1 ? "!" : ""}${first.name}`, first]]), level, false);
  }
  for (const condition of isStore(statement) ? [] : guards.values()) use(condition, undefined, level, false);
}

/** Statements in a row that have the same guards share one `if`, and a loop lies within those that all of it has. */
function block(statements: readonly Statement[], isLoop: boolean, locals: string): string {
  const common = isLoop ? statements.map(ofCell).reduce(shared) : NONE;
  const tests = statements.map(({ guards = NONE }) =>
    [...guards.keys()].filter((text) => !common.has(text)).join(" && "),
  );
  let [body, run] = ["", ""];
  for (const [k, { text }] of statements.entries()) {
    run += text;
    if (tests[k + 1] !== tests[k]) [body, run] = [body + guarded(tests[k], run), ""];
  }
  return isLoop
    ? guarded([...common.keys()].join(" && "), `for (whole i = 1; i < ${Q}; i++) { ${locals} ${body} }`)
    : body;
}

export function arranged(statements: readonly Statement[], isLazy: boolean): { scratch: string; body: string } {
  if (isLazy) for (const statement of statements.toReversed()) passOnNeeds(statement);
  const values = statements.filter((each) => !isStore(each) && each.role !== "list");
  const kept = values.filter((each) => isPerLink(each) && each.latest !== each.level);
  const names = new Set(kept.map(({ name }) => name));
  const locals = (isThere: (each: Statement) => boolean): string =>
    values.reduce((text, each) => (isThere(each) && !names.has(each.name) ? text + declared(each) : text), "");
  const blocks = [...new Set(statements.map(({ level = 0 }) => level))]
    .sort((a, b) => b - a)
    .map((at) => {
      const isAt = ({ level = 0 }: Statement): boolean => level === at;
      return block(
        statements.filter(isAt),
        at % 2 === 1,
        locals((each) => isAt(each) && isPerLink(each)),
      );
    });
  const body = locals((each) => !isPerLink(each)) + blocks.join("\n");
  const scratch = kept.map((each) => declared(each, `[${Q}]`)).join("");
  return { scratch, body: body.replace(/\bv\d+\b(?!\[)/g, (name) => (names.has(name) ? `${name}[i]` : name)) };
}
