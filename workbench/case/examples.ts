/** The cases that are shipped. */
import { readdirSync } from "node:fs";
import { basename, join } from "node:path";
import { InputError } from "../../solver/errors.js";
import { ROOT } from "../../solver/root.js";
import { suggestion } from "../formats/text.js";

const FOLDER = join(ROOT, "cases");

export function exampleNames(): string[] {
  return readdirSync(FOLDER)
    .flatMap((file) => (file.endsWith(".json") ? [basename(file, ".json")] : []))
    .sort();
}

export function examplePath(name: string): string {
  if (exampleNames().includes(name)) return join(FOLDER, `${name}.json`);
  throw new InputError(`There is no example "${name}". ${suggestion(name, exampleNames())}`);
}
