import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Command } from "commander";
import { textTable } from "../reports/format.js";
import { InputError } from "../solver/errors.js";
import { readCase } from "../solver/io/case.js";
import { CaseSchema } from "../solver/io/case-schema.js";
import { exampleNames, examplePath } from "../solver/io/examples.js";
import { makeFolder, writeAtomically } from "../solver/io/files.js";
import { formatJson } from "../solver/io/json.js";
import { readText } from "../solver/io/text.js";
import { addCommand, answer } from "./options.js";

const SCHEMA = "darcylab.schema.json";

function init(example: string | undefined, file: string | undefined, flags: { json?: boolean }): void {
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
  }).action(init);
}
