import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

function packageAbove(folder: string): string {
  return existsSync(join(folder, "package.json")) ? folder : packageAbove(dirname(folder));
}

/** The package's folder, whether this module runs from source, from dist/ or from node_modules. */
export const ROOT: string = packageAbove(dirname(fileURLToPath(import.meta.url)));

/** A compiled module, for threads and processes, which cannot load TypeScript. */
export function compiledModule(path: string): string {
  return join(ROOT, "dist", path);
}
