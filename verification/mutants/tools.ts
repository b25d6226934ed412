/** What mutation needs beyond an installed package: the sources, and some development packages. */
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { InputError } from "../../solver/errors.js";
import { ROOT } from "../../solver/root.js";

async function needed<T>(name: string, load: () => Promise<T> | T): Promise<T> {
  try {
    return await load();
  } catch {
    throw new InputError(`--mutants needs the development package ${name}. Run "npm ci --include=dev" in ${ROOT}.`);
  }
}

export interface Tools {
  readonly parser: typeof import("oxc-parser");
  readonly MagicString: typeof import("magic-string").default;
  /** The script that starts TypeScript's compiler. */
  readonly compiler: string;
  /** TypeScript to JavaScript, line for line. */
  strip(source: string): string;
}

export async function openTools(): Promise<Tools> {
  if (!existsSync(join(ROOT, "solver")))
    throw new InputError(
      "--mutants needs the sources, which an installed package lacks. Run it in a clone of darcylab.",
    );
  const { transform } = await import("sucrase");
  const typescript = await needed("typescript", () =>
    createRequire(import.meta.url).resolve("typescript/package.json"),
  );
  return {
    parser: await needed("oxc-parser", () => import("oxc-parser")),
    MagicString: (await needed("magic-string", () => import("magic-string"))).default,
    compiler: join(dirname(typescript), "bin", "tsc"),
    strip: (source) =>
      transform(source, { transforms: ["typescript"], disableESTransforms: true, keepUnusedImports: true }).code,
  };
}
