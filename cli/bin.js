#!/usr/bin/env node
// To import one of Node's modules loads all that it could export, which for these takes longer than the rest of this file.
const { existsSync, readFileSync } = process.getBuiltinModule("node:fs");
const { createRequire } = process.getBuiltinModule("node:module");
const { Script } = process.getBuiltinModule("node:vm");

/** The command as bundle.js has packed it, if it has. Coverage and source maps need the modules. */
function bundled(command = "") {
  const url = new URL(`../bundles/${command}.js`, import.meta.url);
  const needsModules = process.env.NODE_V8_COVERAGE || process.sourceMapsEnabled;
  if (needsModules || !/^[a-z]+$/.test(command) || !existsSync(url)) return undefined;
  const source = readFileSync(url);
  const compiled = new URL(`${command}.${process.version}-${process.arch}.bin`, url);
  const stamped = existsSync(compiled) ? readFileSync(compiled) : undefined;
  const cachedData = stamped?.subarray(0, source.length).equals(source) ? stamped.subarray(source.length) : undefined;
  const script = new Script(source.toString(), { filename: url.href, cachedData });
  return script.runInThisContext()(createRequire(url), url.href, (name) => import(name));
}

const args = process.argv.slice(2);
const checkout = existsSync(new URL("./build.js", import.meta.url)) ? await import("./build.js") : undefined;
const main = bundled(args[0]) ?? (await import("../dist/cli/main.js")).main;
process.exitCode = await main(args);
if (checkout?.isOutdated())
  console.error("warning: darcylab was rebuilt while this command ran. What it loaded after that is the new code.");
