// Elsewhere a study may be "not run" for want of a tool. Here the tools are installed, so the named ones must have passed.
import { readFileSync } from "node:fs";

const [path, ...names] = process.argv.slice(2);
const { studies } = JSON.parse(readFileSync(path, "utf8"));
for (const name of names) {
  const verdict = studies.find((study) => study.name === name)?.verdict;
  if (verdict !== "passed") throw new Error(`${name}: ${verdict}`);
}
