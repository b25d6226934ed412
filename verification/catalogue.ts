/** Finds studies: the shipped ones by name, and a user's own by the path of its file. */

import { existsSync, readdirSync, realpathSync } from "node:fs";
import { register } from "node:module";
import { basename, extname, join, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { InputError, messageOf } from "../solver/errors.js";
import { compiledModule } from "../solver/root.js";
import { readText, suggestion } from "../workbench/formats/text.js";
import type { Study } from "./study.js";

export interface Entry {
  readonly name: string;
  /** The module that a process of its own can load. */
  readonly path: string;
  readonly shipped: boolean;
  readonly study: Study;
}

const FOLDER = fileURLToPath(new URL("./studies", import.meta.url));
const EXTENSION = extname(fileURLToPath(import.meta.url));

/** The shipped studies by name, each as "chapter/name". */
function shippedStudies(): Map<string, string> {
  const found = readdirSync(FOLDER).flatMap((chapter) =>
    readdirSync(join(FOLDER, chapter))
      .map((file) => basename(file, EXTENSION))
      .filter((name) => !name.includes("."))
      .map((name): [string, string] => [name, `${chapter}/${name}`]),
  );
  return new Map(found);
}

export function studyNames(): string[] {
  return [...shippedStudies().keys()].sort();
}

/** `npm init` marks a folder as CommonJS, where a .js file with imports would not load. */
function loadAsModule(url: string): void {
  const hooks = `export const load = (url, context, next) => next(url, url === ${JSON.stringify(url)} ? { ...context, format: "module" } : context);`;
  register(`data:text/javascript,${encodeURIComponent(hooks)}`);
}

export async function importStudy(path: string): Promise<Study> {
  const url = pathToFileURL(realpathSync(path)).href;
  if (extname(path) === ".js" && !path.startsWith(FOLDER) && /^\s*export\b/m.test(readText(path))) loadAsModule(url);
  const module = await import(url).catch((error) => {
    throw new InputError(`${path}: cannot be loaded: ${messageOf(error)}. A study is an ES module in JavaScript.`);
  });
  const study = module.default ?? {};
  const lacking = [...["title", "claim", "oracle", "method"].filter((key) => typeof study[key] !== "string")];
  if (typeof study.run !== "function") lacking.push("run");
  if (lacking.length === 0) return study;
  throw new InputError(
    `${path}: its default export lacks ${lacking.join(", ")}. Write: export default defineStudy({ … }).`,
  );
}

async function entryFor(name: string): Promise<Entry> {
  const place = shippedStudies().get(name);
  const shipped = place !== undefined;
  if (!shipped && !/[/\\]|\.[mc]?[jt]s$/.test(name))
    throw new InputError(`There is no study "${name}". ${suggestion(name, studyNames())}`);
  const path = shipped ? join(FOLDER, place + EXTENSION) : resolve(name);
  if (!existsSync(path)) throw new InputError(`${name}: there is no such file. Check the path.`);
  const loadable = shipped ? compiledModule(`verification/studies/${place}.js`) : path;
  return { name: basename(path, extname(path)), path: loadable, shipped, study: await importStudy(path) };
}

/** With no names, every shipped study. */
export async function findStudies(names: readonly string[]): Promise<Entry[]> {
  const entries = await Promise.all([...new Set(names.length > 0 ? names : studyNames())].map(entryFor));
  const twice = entries.find((entry, k) => entries.findIndex(({ name }) => name === entry.name) < k);
  if (twice)
    throw new InputError(`${twice.path}: another of these studies is also called "${twice.name}". Rename the file.`);
  return entries;
}
