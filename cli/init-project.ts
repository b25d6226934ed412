/** `init --project`: a small project that verifies and times a user's own solver. */
import { existsSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { InputError, RunError } from "../solver/errors.js";
import { ROOT } from "../solver/root.js";
import { findStudies } from "../verification/catalogue.js";
import { updateGolden } from "../verification/golden/update.js";
import { joinCommand } from "../verification/portable/command.js";
import { runStudies } from "../verification/runner.js";
import { makeFolder, writeAtomically } from "../workbench/formats/files.js";
import { formatJson } from "../workbench/formats/json.js";
import { packageVersion } from "../workbench/formats/provenance.js";
import { readText } from "../workbench/formats/text.js";
import { answer } from "./options.js";

const TEMPLATE = join(ROOT, "docs", "examples", "project");
const [STUDY, GOLDEN_FILE] = ["studies/heat-decay.ts", "golden/studies/heat-decay.json"];

const template = (name: string): string => readText(join(TEMPLATE, name));

/** Files that a project may have already, and that then stay as they are. */
function settingsFiles(folder: string): Record<string, string> {
  const name = basename(resolve(folder))
    .toLowerCase()
    .replace(/[^a-z0-9._-]+/g, "-")
    .replace(/^[._-]+/, "");
  return {
    "package.json": formatJson({
      name: name || "my-solver",
      private: true,
      type: "module",
      scripts: { verify: "darcylab verify studies", bench: "darcylab bench" },
      devDependencies: { darcylab: `^${packageVersion()}` },
    }),
    "tsconfig.json": formatJson({
      compilerOptions: { target: "es2023", module: "nodenext", strict: true, noEmit: true },
      include: ["src", "studies"],
    }),
    ".gitignore": "node_modules/\nreports/out/\n",
  };
}

export async function initProject(folder: string, flags: { json?: boolean }): Promise<void> {
  const own = {
    ...Object.fromEntries(["src/heat.ts", STUDY, "benchmarks/workloads.js"].map((name) => [name, template(name)])),
    ".github/workflows/darcylab.yml": template("workflow.yml"),
  };
  const isThere = (name: string): boolean => existsSync(join(folder, name));
  const taken = [...Object.keys(own), GOLDEN_FILE].find(isThere);
  if (taken)
    throw new InputError(
      `${join(folder, taken)} is already there, so nothing was written. Give another folder: darcylab init --project NEW`,
    );
  const settings = settingsFiles(folder);
  const kept = Object.keys(settings).filter(isThere);
  const files = Object.entries({ ...settings, ...own }).filter(([name]) => !kept.includes(name));
  for (const [name, text] of files) {
    makeFolder(dirname(join(folder, name)));
    writeAtomically(join(folder, name), text);
  }

  const entries = await findStudies([resolve(folder, STUDY)]);
  const [report] = await runStudies(entries, { level: "full", backend: "wasm" }, { timeout: 600 });
  if (updateGolden(report, "The first record", join(folder, "golden")).outcome !== "rewritten")
    throw new RunError(
      `${join(folder, STUDY)} does not pass, so it has no golden file: ${report.reason ?? "a gate fails"}`,
    );

  const written = [...files.map(([name]) => name), GOLDEN_FILE];
  const steps = [
    ...(folder === "." ? [] : [joinCommand(["cd", folder])]),
    ...(isThere("node_modules/darcylab")
      ? []
      : ["npm install --save-dev darcylab    # or the tarball or git URL that you have it from"]),
    "npx darcylab verify studies",
  ];
  const lines = [
    ...written.map((name) => `wrote  ${join(folder, name)}`),
    ...kept.map((name) => `kept   ${join(folder, name)}`),
  ];
  answer(flags, { folder, written, kept }, [...lines, "Next:", ...steps.map((step) => `  ${step}`)].join("\n"));
}
