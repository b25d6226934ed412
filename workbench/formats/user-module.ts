/** Loads a user's own code, in JavaScript or TypeScript, and finds the project that it belongs to. */
import { existsSync, realpathSync, statSync } from "node:fs";
import { register } from "node:module";
import { dirname, join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { InputError, messageOf } from "../../solver/errors.js";
import { compiledModule } from "../../solver/root.js";
import { reading } from "./files.js";

let hasHooks = false;

export async function importUserModule(path: string): Promise<Record<string, unknown>> {
  const url = pathToFileURL(reading(path, () => realpathSync(path))).href;
  if (!hasHooks) register(pathToFileURL(compiledModule("workbench/formats/user-hooks.js")));
  hasHooks = true;
  return import(url).catch((error) => {
    throw new InputError(`${path}: cannot be loaded: ${messageOf(error)}. Give a module in JavaScript or TypeScript.`);
  });
}

/** The nearest folder at or above `path` with a package.json or a git repository; without one, the folder of `path`. */
export function projectOf(path: string): string {
  const real = reading(path, () => realpathSync(resolve(path)));
  const start = statSync(real).isDirectory() ? real : dirname(real);
  for (let folder = start; folder !== dirname(folder); folder = dirname(folder))
    if (["package.json", ".git"].some((name) => existsSync(join(folder, name)))) return folder;
  return start;
}
