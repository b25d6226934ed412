/** A study in JavaScript has no compiler to tell it that it calls `lab` wrongly. */
import { inspect } from "node:util";

/** Fails a study with a message that is complete as it stands. */
export class StudyError extends Error {}

export function demand(holds: boolean, call: string, argument: string, given: unknown, remedy: string): void {
  if (holds) return;
  const shown =
    given instanceof Promise
      ? "a promise, which needs await"
      : inspect(given, { depth: 0, maxArrayLength: 3, maxStringLength: 40, breakLength: 200 });
  throw new StudyError(`${call}: ${argument} is ${shown}. ${remedy}.`);
}
