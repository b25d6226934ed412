import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Command } from "commander";
import { textTable } from "../reports/format.js";
import { InputError } from "../solver/errors.js";
import { readCase } from "../workbench/case/case.js";
import { exampleNames, examplePath } from "../workbench/case/examples.js";
import { CaseSchema } from "../workbench/case/schema.js";
import { makeFolder, writeAtomically } from "../workbench/formats/files.js";
import { formatJson } from "../workbench/formats/json.js";
import { readText } from "../workbench/formats/text.js";
import { addCommand, answer } from "./options.js";

const SCHEMA = "darcylab.schema.json";

async function init(
  example: string | undefined,
  file: string | undefined,
  flags: { json?: boolean; project?: boolean },
): Promise<void> {
  if (flags.project) {
    if (file !== undefined) throw new InputError("--project takes one folder: darcylab init --project my-solver");
    const { initProject } = await import("./init-project.js");
    return initProject(example ?? ".", flags);
  }
  if (example === undefined) {
    const examples = exampleNames().map((name) => ({ name, title: readCase(examplePath(name)).title ?? "" }));
    answer(flags, examples, textTable(examples.map(({ name, title }) => [name, title])));
    return;
  }
  const name = example.replace(/\.json$/, "");
  const [text, path] = [readText(examplePath(name)), file ?? `${name}.json`];
  if (existsSync(path))
    throw new InputError(`${path} is already there. Give another name: darcylab init ${name} my-case.json`);
  const schema = join(dirname(path), SCHEMA);
  makeFolder(dirname(path));
  writeAtomically(schema, formatJson(CaseSchema));
  writeAtomically(path, text.replace("{", `{\n  "$schema": "./${SCHEMA}",`));
  answer(flags, { case: path, schema }, `Wrote ${path}, and ${schema} for your editor. Next: darcylab check ${path}`);
}

export function addInit(program: Command): void {
  addCommand(program, "init [example] [file]", {
    summary: "copy an example case here, with its schema; with no name, list them",
    example: "init channel",
    flags: ["json"],
  })
    .option(
      "--project",
      "lay out a project for your own solver, here or in the folder given: a study, its golden file, a benchmark and a workflow",
    )
    .action(init);
}
