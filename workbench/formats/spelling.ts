/** Words and keys that users may have misspelt. */

import { distance } from "fastest-levenshtein";
import { InputError } from "../../solver/errors.js";

/** ` Did you mean "…"?` if one of the choices is close, and otherwise the list of them. */
export function suggestion(word: string, choices: readonly string[]): string {
  const given = word.toLowerCase().slice(0, 64);
  const apart = (choice: string): number =>
    Math.min(distance(given, choice.toLowerCase()), given.length > 3 && choice.toLowerCase().includes(given) ? 2 : 99);
  const [best] = choices.toSorted((a, b) => apart(a) - apart(b));
  const isClose = best !== undefined && apart(best) <= Math.max(2, given.length / 3);
  return isClose ? `Did you mean "${best}"?` : `The choices are: ${choices.join(", ")}.`;
}

/** A key that is not known would be passed over in silence. */
export function checkKeys(value: object, what: string, keys: readonly string[]): void {
  const unknown = Object.keys(value).find((key) => !keys.includes(key));
  if (unknown !== undefined)
    throw new InputError(`${what} has the unknown key "${unknown}". ${suggestion(unknown, keys)}`);
}

/** For options, which callers hand on together with their own: only what looks like a slip is refused. */
export function checkSpelling(value: object, what: string, keys: readonly string[]): void {
  const isSlip = (given: string): boolean =>
    keys.some((key) => distance(given.toLowerCase(), key.toLowerCase()) <= Math.min(2, key.length / 4));
  checkKeys(Object.fromEntries(Object.entries(value).filter(([key]) => isSlip(key))), what, keys);
}
