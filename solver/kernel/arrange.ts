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
  readonly perLink: boolean;
}

/** The conditions without which nothing needs it; how many loops and gaps lie after it; and the fewest after a user. */
interface Need {
  guards: readonly Guard[];
  level: number;
  latest: number;
}
type Guard = { readonly condition: Statement; readonly text: string };

export const isReduction = ({ role }: Pick<Statement, "role">): boolean => role === "total" || role === "greatest";
const isStore = ({ role }: Statement): boolean => role === "store" || role === "storeIf";
const guardOf = (condition: Statement, holds = true): Guard => ({
  condition,
  text: `${holds ? "" : "!"}${condition.name}`,
});
const ofCell = (guards: readonly Guard[]): Guard[] =>
  guards.filter(({ condition }) => !condition.perLink || isReduction(condition));
const shared = (a: readonly Guard[], b: readonly Guard[]): Guard[] =>
  a.filter(({ text }) => b.some((other) => other.text === text));
const guarded = (guards: readonly Guard[], body: string): string =>
  guards.length > 0 ? `if (${guards.map(({ text }) => text).join(" && ")}) { ${body} }\n` : body;

/** Loops lie at odd levels. Each statement comes as late as its users allow. */
function needsOf(statements: readonly Statement[]): Map<Statement, Need> {
  const needs = new Map<Statement, Need>();
  function use(operand: Statement, guards: readonly Guard[] | undefined, level: number, isApart: boolean): void {
    const need = needs.get(operand) ?? { guards: guards ?? [], level: 0, latest: level };
    const earliest = level + Number(isApart || isReduction(operand));
    need.level = Math.max(need.level, earliest + ((earliest + Number(operand.perLink)) % 2));
    [need.guards, need.latest] = [guards ? shared(need.guards, guards) : need.guards, Math.min(need.latest, level)];
    needs.set(operand, need);
  }
  for (const statement of statements.toReversed()) {
    const { operands, role, perLink } = statement;
    if (isStore(statement)) use(statement, role === "storeIf" ? [guardOf(operands[0])] : [], 0, false);
    const need = needs.get(statement) as Need;
    if (!perLink || isReduction(statement)) need.guards = ofCell(need.guards);
    for (const [k, operand] of operands.entries()) {
      const isPicked = role === "pick" && k === 0;
      const own = role === "storeIf" && k === 0 ? [] : isPicked ? ofCell(need.guards) : need.guards;
      const guards = role === "choose" && k > 0 ? [...own, guardOf(operands[0], k === 1)] : own;
      use(operand, guards, isStore(statement) ? 1 : need.level, isPicked || isStore(statement));
    }
    for (const { condition } of isStore(statement) ? [] : need.guards) use(condition, undefined, need.level, false);
  }
  return needs;
}

export function arranged(statements: readonly Statement[], isLazy: boolean): { scratch: string; body: string } {
  const needs = isLazy ? needsOf(statements) : new Map<Statement, Need>();
  const needOf = (statement: Statement): Need => needs.get(statement) ?? { guards: [], level: 0, latest: 0 };
  const isKept = (each: Statement): boolean =>
    each.perLink && !isReduction(each) && needOf(each).latest < needOf(each).level;
  const values = statements.filter((each) => !isStore(each) && each.role !== "list");
  const declare = (each: Statement, rest: string): string => `${each.isWhole ? "whole" : "real"} ${each.name}${rest};`;
  const levels: Statement[][] = [];
  for (const each of statements) {
    levels[needOf(each).level] ??= [];
    levels[needOf(each).level].push(each);
  }
  const blocks = levels.map((block, level) => {
    const common = level % 2 ? block.map((each) => ofCell(needOf(each).guards)).reduce(shared) : [];
    const guardsOf = (each?: Statement): Guard[] =>
      each ? needOf(each).guards.filter((guard) => shared([guard], common).length === 0) : [];
    let [body, run] = ["", ""];
    for (const [k, each] of block.entries()) {
      run += each.text;
      const [guards, next] = [guardsOf(each), guardsOf(block[k + 1])];
      if (k + 1 < block.length && guards.length === next.length && shared(guards, next).length === next.length)
        continue;
      [body, run] = [body + guarded(guards, run), ""];
    }
    const own = values.filter(
      (each) => needOf(each).level === level && each.perLink && !isReduction(each) && !isKept(each),
    );
    return level % 2
      ? guarded(
          common,
          `for (whole i = 1; i < ${Q}; i++) { ${own.map((each) => declare(each, " = 0")).join("")} ${body} }`,
        )
      : body;
  });
  const kept = new Set(values.filter(isKept).map(({ name }) => name));
  const outer = values.filter((each) => !each.perLink || isReduction(each)).map((each) => declare(each, " = 0"));
  const body = [outer.join(""), ...blocks.toReversed()].join("\n");
  return {
    scratch: values
      .filter(isKept)
      .map((each) => declare(each, `[${Q}]`))
      .join(""),
    body: body.replace(/\bv\d+\b(?!\[)/g, (name) => (kept.has(name) ? `${name}[i]` : name)),
  };
}
