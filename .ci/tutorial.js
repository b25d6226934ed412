// Follows docs/tutorial.md in an empty folder. An sh block is run, a csv block is saved as cure.csv, a json block is put
// into the case, and each line of a text block must be in the output of the last command.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { parse } from "shell-quote";

const root = fileURLToPath(new URL("..", import.meta.url));
const cwd = mkdtempSync(join(tmpdir(), "darcylab-tutorial-"));
const NUMBER = /\d+\.?\d*(?:e-?\d+)?/g;
let output = "";

/** The same words, and the same numbers to 5 %. An error bar, which is itself an estimate, may be half as large again. */
function says(line, expected) {
  const words = (text) => text.replace(NUMBER, "#").replace(/\s+/g, " ").trim();
  const [found, wanted] = [line, expected].map((text) => (text.match(NUMBER) ?? []).map(Number));
  const shares = [...expected.matchAll(NUMBER)].map(({ index }) =>
    expected.slice(0, index).endsWith("± ") ? 0.5 : 0.05,
  );
  return words(line) === words(expected) && wanted.every((value, k) => Math.abs(found[k] - value) <= shares[k] * value);
}

function requirePrinted(text) {
  for (const expected of text.trim().split("\n"))
    assert(
      output.split("\n").some((line) => says(line, expected)),
      `"${expected}" is not in:\n${output}`,
    );
}

const STEPS = {
  csv: (text) => writeFileSync(join(cwd, "cure.csv"), text),
  text: requirePrinted,
  json(text) {
    if (text.startsWith('"fluid"')) requirePrinted(text);
    const path = join(cwd, "joint.json");
    writeFileSync(path, JSON.stringify({ ...JSON.parse(readFileSync(path, "utf8")), ...JSON.parse(`{${text}}`) }));
  },
  sh(text) {
    for (const line of text.replaceAll("\\\n", "").trim().split("\n")) {
      const [, , ...args] = parse(line);
      assert(line.startsWith("npx darcylab "), line);
      const { status, stdout, stderr } = spawnSync(process.execPath, [join(root, "cli", "bin.js"), ...args], {
        cwd,
        encoding: "utf8",
      });
      assert(status === 0 && !stderr.includes("warning:"), `${line}\n${stdout}${stderr}`);
      output = stdout;
      console.log(`ran darcylab ${args[0]}`);
    }
  },
};

try {
  const blocks = readFileSync(join(root, "docs", "tutorial.md"), "utf8").matchAll(/^```(\w+)\n(.*?)^```$/gms);
  for (const [, kind, text] of blocks) STEPS[kind](text);
  assert(output, "the tutorial has no commands");
} finally {
  rmSync(cwd, { recursive: true, force: true });
}
