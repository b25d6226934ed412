// Packs the commands that users wait for, each into one script with its bytecode, which bin.js starts in place of a
// hundred modules. The modules in dist/ stay the package: the library, the other commands and the studies use them.
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { setFlagsFromString } from "node:v8";
import { Script } from "node:vm";
import { rolldown } from "rolldown";

const root = fileURLToPath(new URL("..", import.meta.url));
const [dist, bundles] = [join(root, "dist"), join(root, "bundles")];
const COMMANDS = ["check", "run", "permeability"];
const WORKER = "solver/running/worker.js";
/** Modules that a command imports on demand. Its bundle holds them from the start. */
const ON_DEMAND = { permeability: ["reports/permeability-page.js"] };
/** Packages that are large, and seldom needed. */
const LEFT_OUT = ["wabt", "cli-progress"];

/** The licences of the packages that a bundle holds a copy of. */
function licences({ moduleIds }) {
  const folders = new Set(moduleIds.flatMap((id) => /^.*node_modules[\\/][^\\/]+/.exec(id) ?? []));
  const texts = [...folders].sort().flatMap((folder) =>
    readdirSync(folder)
      .filter((name) => /^licen[cs]e/i.test(name))
      .map((name) => `${folder.split(/[\\/]/).at(-1)}\n${readFileSync(join(folder, name), "utf8")}`),
  );
  return texts.join("\n").replace(/^/gm, "// ");
}

async function pack(options, output) {
  const build = await rolldown({
    platform: "node",
    external: LEFT_OUT,
    resolve: { mainFields: ["module", "main"] },
    logLevel: "silent",
    ...options,
  });
  const chunks = (await build.generate({ comments: false, ...output })).output;
  await build.close();
  if (chunks.length > 1)
    throw new Error(`${chunks[1].name} is imported only on demand. Add it to ON_DEMAND or LEFT_OUT in cli/bundle.js.`);
  return `${chunks[0].code}\n${licences(chunks[0])}\n`;
}

/** A function of what a script lacks beside a module: `require`, its own address, and `import()`. It returns `main`. */
async function scriptOf(command) {
  const [entry, main, own] = ["entry", "main", command].map((name) => join(dist, "cli", `${name}.js`));
  const late = (ON_DEMAND[command] ?? []).map((path) => join(dist, path));
  const plugin = {
    name: "command",
    resolveId(id, importer, { kind }) {
      const isOtherCommand = importer === main && kind === "dynamic-import" && id.startsWith("./");
      if (id === entry) return id;
      return isOtherCommand && ![`./${command}.js`, "./options.js"].includes(id) ? false : undefined;
    },
    load: (id) =>
      id === entry
        ? `${[own, ...late].map((path) => `import ${JSON.stringify(path)};`).join("")} export { main } from "./main.js";`
        : undefined,
    // Threads start from their own bundle, and the parser that every case needs is taken in.
    transform: (code) =>
      code
        .replace(`compiledModule("${WORKER}")`, 'compiledModule("../bundles/solver-worker.js")')
        .replace('onDemand("jsonc-parser")', '() => require("jsonc-parser")'),
  };
  const code = await pack(
    {
      input: entry,
      plugins: [plugin],
      preserveEntrySignatures: "allow-extension",
      transform: { define: { "import.meta.url": "bundleUrl" } },
    },
    { format: "cjs", strict: true },
  );
  return `(function (require, bundleUrl, importModule, exports = {}) { return (() => {${code.replaceAll("await import(", "await importModule(")}return exports.main; })(); })`;
}

/** With every function compiled, and not only when it is first called. V8 takes it only under the flags that it was saved with. */
function bytecodeOf(source, filename) {
  setFlagsFromString("--no-lazy");
  const script = new Script(source, { filename });
  setFlagsFromString("--lazy");
  return script.createCachedData();
}

const files = new Map([["solver-worker.js", await pack({ input: join(dist, WORKER) }, { format: "esm" })]]);
for (const command of COMMANDS) {
  const source = await scriptOf(command);
  // V8 knows a script only by its length, so the bytecode follows a copy of the script that it is for.
  const stamped = Buffer.concat([Buffer.from(source), bytecodeOf(source, join(bundles, `${command}.js`))]);
  files.set(`${command}.js`, source).set(`${command}.${process.version}-${process.arch}.bin`, stamped);
}
mkdirSync(bundles, { recursive: true });
for (const [name, content] of files) {
  writeFileSync(join(bundles, ".next"), content);
  renameSync(join(bundles, ".next"), join(bundles, name));
}
for (const name of readdirSync(bundles)) if (!files.has(name)) rmSync(join(bundles, name));
