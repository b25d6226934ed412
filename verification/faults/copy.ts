/** A copy of the compiled package with one fault in it. The package itself is never changed. */
import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { dirname, join, relative } from "node:path";
import { RunError } from "../../solver/errors.js";
import { compiledModule, ROOT } from "../../solver/root.js";
import type { Fault } from "./list.js";

/** The faulty module's text. A fault that does not match exactly once no longer says what it does, and is an error. */
export function seeded({ name, file, find, replace }: Fault): string {
  const path = compiledModule(`${file}.js`);
  const source = existsSync(path) ? readFileSync(path, "utf8") : "";
  const pattern = new RegExp(
    (find.match(/\w+|\S/g) ?? []).map((token) => token.replace(/\W/, "\\$&")).join("\\s*"),
    "g",
  );
  const matches = source.match(pattern)?.length ?? 0;
  if (matches === 1) return source.replace(pattern, () => replace);
  throw new RunError(
    `The fault "${name}" no longer applies: its text stands ${matches} times in ${file}.ts. Update verification/faults/list.ts.`,
  );
}

/** Where a compiled module of this package lies in a copy. Any other file stays where it is. */
export function inCopy(root: string, path: string): string {
  return path.startsWith(compiledModule("")) ? join(root, relative(ROOT, path)) : path;
}

/** Hands `use` the folder of a sound copy. */
export async function withCopy<T>(use: (root: string) => Promise<T>): Promise<T> {
  const root = mkdtempSync(join(tmpdir(), "darcylab-fault-"));
  try {
    for (const name of ["dist", "cases", "package.json", "cli/bin.js"]) {
      cpSync(join(ROOT, name), join(root, name), { recursive: true, filter: (path) => !/\.(map|d\.ts)$/.test(path) });
    }
    const packages = dirname(dirname(createRequire(import.meta.url).resolve("ajv/package.json")));
    symlinkSync(packages, join(root, "node_modules"), "junction");
    return await use(root);
  } finally {
    rmSync(root, { recursive: true, force: true });
  }
}

export function withFault<T>(fault: Fault, use: (root: string) => Promise<T>): Promise<T> {
  return withCopy((root) => {
    writeFileSync(join(root, "dist", `${fault.file}.js`), seeded(fault));
    return use(root);
  });
}
