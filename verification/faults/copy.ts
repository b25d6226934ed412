/** A copy of the compiled package with one fault in it. The package itself is never changed. */
import { cpSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { RunError } from "../../solver/errors.js";
import { compiledModule, ROOT } from "../../solver/root.js";
import type { Fault } from "./list.js";

/** The faulty module's text. A fault that does not match exactly once no longer says what it does, and is an error. */
export function seeded({ name, file, find, replace }: Fault): string {
  const source = readFileSync(compiledModule(`${file}.js`), "utf8");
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

/** Hands `use` the folder of the copy. */
export async function withFault<T>(fault: Fault, use: (root: string) => Promise<T>): Promise<T> {
  const root = mkdtempSync(join(tmpdir(), "darcylab-fault-"));
  try {
    for (const name of ["dist", "cases", "package.json"]) {
      cpSync(join(ROOT, name), join(root, name), { recursive: true, filter: (path) => !/\.(map|d\.ts)$/.test(path) });
    }
    const packages = dirname(dirname(createRequire(import.meta.url).resolve("ajv/package.json")));
    symlinkSync(packages, join(root, "node_modules"), "junction");
    writeFileSync(join(root, "dist", `${fault.file}.js`), seeded(fault));
    return await use(root);
  } finally {
    rmSync(root, { recursive: true, force: true });
  }
}
