import { execFile, spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readFileSync, rmSync, statSync, symlinkSync } from "node:fs";
import { hostname } from "node:os";
import { resolve } from "node:path";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { scratch } from "../workbench/testing.fixture.js";

test("commands that start at once share one build, and a rebuild replaces only what changed", async () => {
  const file = scratch();
  for (const name of ["cli/bin.js", "cli/build.js"]) cpSync(name, file(name));
  symlinkSync(resolve("node_modules"), file("node_modules"), "junction");
  file("package.json", { type: "module" });
  const compilerOptions = { module: "nodenext", rootDir: ".", sourceMap: true, types: [], skipLibCheck: true };
  file("tsconfig.json", { compilerOptions, include: ["cli"] });
  file("cli/main.ts", 'import { word } from "./word.js"; export function main() { console.log(word); return 0; }');
  file("cli/word.ts", 'export const word = "one";');
  file("cli/spare.ts", "export {};");
  mkdirSync(file("dist"));
  file("dist/.lock", `${hostname()}\n${spawnSync(process.execPath, ["--version"]).pid}`);
  const start = async () => {
    const { stdout, stderr } = await promisify(execFile)(process.execPath, [file("cli/bin.js")]);
    return (stdout + stderr).trim();
  };
  expect(await Promise.all([start(), start(), start()])).toEqual(["one", "one", "one"]);
  expect(JSON.parse(readFileSync(file("dist/cli/word.js.map"), "utf8")).sources).toEqual(["../../cli/word.ts"]);

  const { ino } = statSync(file("dist/cli/main.js"));
  file("cli/word.ts", 'export const word = "two";');
  rmSync(file("cli/spare.ts"));
  expect([await start(), statSync(file("dist/cli/main.js")).ino]).toEqual(["two", ino]);
  expect(existsSync(file("dist/cli/spare.js"))).toBe(false);

  file("cli/word.ts", "export const word = ;");
  await expect(start()).rejects.toThrow(/word\.ts/);
  expect([readFileSync(file("dist/cli/word.js"), "utf8"), existsSync(file("dist/.lock"))]).toEqual([
    expect.stringContaining("two"),
    false,
  ]);
});
