/** For studies of what is read and written. */
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { InputError } from "../solver/errors.js";
import type { Gates } from "./gates.js";

/** Gives a path in a scratch folder, and writes the content there if there is any. */
export type Place = (name: string, content?: string | Uint8Array) => string;

export async function inScratch(use: (place: Place) => Promise<void> | void): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), "darcylab-study-"));
  try {
    await use((name, content) => {
      const path = join(folder, name);
      mkdirSync(dirname(path), { recursive: true });
      if (content !== undefined) writeFileSync(path, content);
      return path;
    });
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

export const REFUSED = "refused";

/** A refusal is an answer, which may be the right or the wrong one. Any other exception stays a crash. */
async function answerOf<T>(work: () => T | Promise<T>): Promise<T | typeof REFUSED> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof InputError) return REFUSED;
    throw error;
  }
}

/** One gate: every input must get the answer that is expected of it. The gate's name gains the first that does not. */
export async function allAnswer<T>(
  gates: Gates,
  name: string,
  inputs: Readonly<Record<string, T>>,
  answer: (input: T, label: string) => unknown,
  expected: unknown,
): Promise<void> {
  const wrong: string[] = [];
  for (const [label, input] of Object.entries(inputs))
    if (!isDeepStrictEqual(await answerOf(() => answer(input, label)), expected)) wrong.push(label);
  const example = wrong.length > 0 ? `, such as ${wrong[0]}` : "";
  gates.atMost(`${name}: wrong answers of ${Object.keys(inputs).length}${example}`, wrong.length, 0);
}
