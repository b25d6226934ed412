/** Finds studies: the shipped ones by name, and a user's own by the path of a file or a folder. */

import { existsSync, readdirSync, statSync } from "node:fs";
import { basename, dirname, extname, join, relative, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { InputError } from "../solver/errors.js";
import { compiledModule } from "../solver/root.js";
import { reading } from "../workbench/formats/files.js";
import { readText, suggestion } from "../workbench/formats/text.js";
import { importUserModule } from "../workbench/formats/user-module.js";
import { EVIDENCE } from "./gates.js";
import { defineStudy, type Study } from "./study.js";

export interface Entry {
  readonly name: string;
  /** The module that a process of its own can load. */
  readonly path: string;
  readonly shipped: boolean;
  /** The folder that it lies in, below that of all studies. Empty where there is none. */
  readonly chapter: string;
  /** Whether it was asked for by itself, and not as one of all or of a folder. */
  readonly named: boolean;
  readonly study: Study;
}

const FOLDER = fileURLToPath(new URL("./studies", import.meta.url));
const EXTENSION = extname(fileURLToPath(import.meta.url));
const MODULE = /\.[mc]?[jt]s$/;

/** The chapter of each shipped study, by its name. */
function shippedStudies(): Map<string, string> {
  const found = readdirSync(FOLDER).flatMap((chapter) =>
    readdirSync(join(FOLDER, chapter))
      .map((file) => basename(file, EXTENSION))
      .filter((name) => !name.includes("."))
      .map((name): [string, string] => [name, chapter]),
  );
  return new Map(found);
}

export function studyNames(): string[] {
  return [...shippedStudies().keys()].sort();
}

export async function importStudy(path: string): Promise<Study> {
  const module = await (path.startsWith(FOLDER) ? import(pathToFileURL(path).href) : importUserModule(path));
  const study = module.default ?? {};
  const lacking = ["title", "claim", "oracle", "method"].filter((key) => typeof study[key] !== "string");
  if (typeof (study.run ?? study.portable) !== "function") lacking.push("run");
  const refuse = (what: string): never => {
    throw new InputError(`${path}: ${what}.`);
  };
  if (lacking.length > 0)
    refuse(`its default export lacks ${lacking.join(", ")}. Write: export default defineStudy({ … })`);
  const { evidence = "oracle", formulas = [] } = study;
  if (!EVIDENCE.includes(evidence)) refuse(`evidence is "${evidence}". Give one of ${EVIDENCE.join(", ")}`);
  if (!Array.isArray(formulas) || formulas.some((formula) => typeof formula !== "string"))
    refuse('formulas must be a list of texts in TeX, such as ["u = e^{-t}"]');
  return defineStudy(study);
}

export function modulesBelow(folder: string): string[] {
  return reading(folder, () => readdirSync(folder, { withFileTypes: true }))
    .filter(({ name }) => !/^\.|^(node_modules|dist)$|\.(test|spec|d)\.[mc]?[jt]s$/.test(name))
    .flatMap((item) => {
      const path = join(folder, item.name);
      return item.isDirectory() ? modulesBelow(path) : MODULE.test(path) ? [path] : [];
    })
    .sort();
}

/** Helpers may lie beside the studies, and are not loaded. A study that lacks its export is, so that it is told. */
function looksLikeStudy(path: string): boolean {
  const text = readText(path);
  if (/export\s+default|\bas default\b/.test(text))
    return !/export\s+default\s+(async\s+)?(function|class)\b/.test(text);
  return /module\.exports/.test(text)
    ? /\bclaim\b/.test(text)
    : /\bdefineStudy\(/.test(text) && !/^\s*export\b/m.test(text);
}

export const studyNameOf = (path: string): string => basename(path, extname(path));

async function usersEntry(path: string, chapter: string, named: boolean): Promise<Entry> {
  return { name: studyNameOf(path), path, shipped: false, chapter, named, study: await importStudy(path) };
}

async function entriesFor(name: string, named: boolean): Promise<Entry[]> {
  const chapter = shippedStudies().get(name);
  if (chapter !== undefined) {
    const study = await importStudy(join(FOLDER, chapter, name + EXTENSION));
    return [
      {
        name,
        path: compiledModule(`verification/studies/${chapter}/${name}.js`),
        shipped: true,
        chapter,
        named,
        study,
      },
    ];
  }
  const path = resolve(name);
  if (existsSync(path) && statSync(path).isDirectory()) {
    const files = modulesBelow(path).filter(looksLikeStudy);
    if (files.length === 0)
      throw new InputError(`${name}: there is no study in this folder. "darcylab init --project" writes an example.`);
    return Promise.all(files.map((file) => usersEntry(file, relative(path, dirname(file)), false)));
  }
  if (!/[/\\]/.test(name) && !MODULE.test(name))
    throw new InputError(`There is no study "${name}". ${suggestion(name, studyNames())}`);
  if (!existsSync(path)) throw new InputError(`${name}: there is no such file. Check the path.`);
  return [await usersEntry(path, "", true)];
}

/** With no names, every shipped study. */
export async function findStudies(names: readonly string[]): Promise<Entry[]> {
  const named = names.length > 0;
  const found = (await Promise.all((named ? names : studyNames()).map((name) => entriesFor(name, named)))).flat();
  const entries = [...new Map(found.map((entry) => [entry.path, entry])).values()];
  const twice = entries.find((entry, k) => entries.findIndex(({ name }) => name === entry.name) < k);
  if (twice)
    throw new InputError(`${twice.path}: another of these studies is also called "${twice.name}". Rename the file.`);
  return entries;
}
