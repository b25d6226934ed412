#!/usr/bin/env node
import { existsSync } from "node:fs";

if (existsSync(new URL("./build.js", import.meta.url))) await import("./build.js");
const { main } = await import("../dist/cli/main.js");
process.exitCode = await main(process.argv.slice(2));
