// Brings a checkout up to date: installs the locked packages if they are missing, and compiles if a source changed.
// Plain JavaScript, because it runs before anything is compiled. An installed package does not hold this file.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));
const stamp = join(root, "dist", "sources.sha256");

function run(command, args) {
  const { status, error } = spawnSync(command, args, { cwd: root, stdio: ["ignore", 2, 2] });
  if (error) console.error(`darcylab: could not start ${command}. Run "npm ci" in ${root}.`);
  if (status !== 0) process.exit(1);
}

function sourceHash() {
  const { include } = JSON.parse(readFileSync(join(root, "tsconfig.json"), "utf8"));
  const below = (folder) => readdirSync(join(root, folder), { recursive: true }).map((file) => join(folder, file));
  const files = include.flatMap((entry) => (entry.endsWith(".ts") ? [entry] : below(entry)));
  const hash = createHash("sha256");
  for (const file of ["tsconfig.json", ...files.filter((name) => /(?<!\.test|\.fixture)\.ts$/.test(name)).sort()]) {
    hash.update(file).update(readFileSync(join(root, file)));
  }
  return hash.digest("hex");
}

if (!existsSync(join(root, "node_modules", "typescript"))) {
  const install = ["ci", "--include=dev", "--ignore-scripts"];
  const npm = process.env.npm_execpath;
  if (npm) run(process.execPath, [npm, ...install]);
  else run("npm", install);
}
const hash = sourceHash();
if (!existsSync(stamp) || readFileSync(stamp, "utf8") !== hash) {
  rmSync(join(root, "dist"), { recursive: true, force: true });
  run(process.execPath, [join(root, "node_modules", "typescript", "bin", "tsc"), "--project", root]);
  writeFileSync(stamp, hash);
}
