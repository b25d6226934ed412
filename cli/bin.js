#!/usr/bin/env node
import { existsSync } from "node:fs";

const checkout = existsSync(new URL("./build.js", import.meta.url)) ? await import("./build.js") : undefined;
const { main } = await import("../dist/cli/main.js");
process.exitCode = await main(process.argv.slice(2));
if (checkout?.isOutdated())
  console.error("warning: darcylab was rebuilt while this command ran. What it loaded after that is the new code.");
