/** A user's own workloads: the default export of benchmarks/workloads.js in their project. */
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../solver/errors.js";
import { readText, suggestion } from "../workbench/formats/text.js";
import { importUserModule, projectOf } from "../workbench/formats/user-module.js";
import type { Task } from "./task.js";

export interface Project {
  readonly root: string;
  /** Relative to the root. Absent for darcylab itself. */
  readonly workloads?: string;
}

const FILES = ["js", "mjs", "ts", "mts"].map((extension) => join("benchmarks", `workloads.${extension}`));
const KEYS = { description: "string", setup: "function", run: "function", error: "function", tolerance: "number" };
const FORM = "Write: export default { name: { run: () => solve(), error: (result) => …, tolerance: 1e-3 } }.";

export function manifestOf(root: string): { name?: string; workspaces?: unknown; scripts?: { build?: string } } {
  try {
    return JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
  } catch {
    return {};
  }
}

/** The project that a folder lies in, if it has workloads and is no copy of darcylab. */
export function projectAround(folder: string): Required<Project> | undefined {
  const root = projectOf(folder);
  const workloads = FILES.find((file) => existsSync(join(root, file)));
  return workloads && manifestOf(root).name !== "darcylab" ? { root, workloads } : undefined;
}

function faultIn(name: string, workload: Record<string, unknown>): string | undefined {
  if (!/^[\p{L}\d_][\p{L}\d_.-]*$/u.test(name))
    return 'may have only letters, digits, "_", "." and "-" in its name. Rename it.';
  if (typeof workload?.run !== "function") return `has no function run. ${FORM}`;
  for (const [key, value] of Object.entries(workload)) {
    const type = KEYS[key as keyof typeof KEYS];
    if (!type) return `has the unknown key ${key}. ${suggestion(key, Object.keys(KEYS))}`;
    if (typeof value !== type) return `must have a ${type} as its ${key}.`;
  }
  return "error" in workload === "tolerance" in workload
    ? undefined
    : `needs both error and tolerance, or neither. ${FORM}`;
}

export async function ownTasks(path: string): Promise<Record<string, Task>> {
  const { default: given } = await importUserModule(path);
  const entries = typeof given === "object" && given !== null && !Array.isArray(given) ? Object.entries(given) : [];
  if (entries.length === 0) throw new InputError(`${path}: its default export has no workload. ${FORM}`);
  // Any constant in the file may decide how much work a workload is.
  const definition = (): string => readText(path).replace(/\s+/g, " ");
  return Object.fromEntries(
    entries.map(([name, workload]) => {
      const fault = faultIn(name, workload);
      if (fault) throw new InputError(`${path}: the workload "${name}" ${fault}`);
      return [name, { description: "", ...workload, definition }];
    }),
  );
}
