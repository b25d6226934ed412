/** Node's module hooks for a user's code. Node 20 cannot load TypeScript, and later ones only a part of it. */
import { readFileSync } from "node:fs";
import type { LoadHook, ResolveHook } from "node:module";
import { fileURLToPath, pathToFileURL } from "node:url";
import { compiledModule } from "../../solver/root.js";

const TYPESCRIPT = /\.m?ts$/;

/** TypeScript imports x.ts as "./x.js" or "./x". And a study may lie where darcylab is not installed. */
function alternatives(specifier: string): string[] {
  if (specifier === "darcylab") return [pathToFileURL(compiledModule("index.js")).href];
  if (!specifier.startsWith(".")) return [];
  return [specifier.replace(/\.(m?)js$/, ".$1ts"), ...[".ts", ".js", "/index.ts"].map((end) => specifier + end)];
}

export const resolve: ResolveHook = async (specifier, context, next) => {
  let first: unknown;
  for (const each of [specifier, ...alternatives(specifier)]) {
    try {
      return await next(each, context);
    } catch (error) {
      first ??= error;
    }
  }
  throw first;
};

export const load: LoadHook = async (url, context, next) => {
  const isUsers = url.startsWith("file:") && !url.includes("/node_modules/") && context.format !== "json";
  const path = isUsers ? fileURLToPath(url) : "";
  if (TYPESCRIPT.test(path)) {
    const { transform } = await import("sucrase");
    const options = { transforms: ["typescript" as const], disableESTransforms: true, filePath: path };
    return { format: "module", source: transform(readFileSync(path, "utf8"), options).code, shortCircuit: true };
  }
  // `npm init` marks a folder as CommonJS, where a .js file with exports would not load.
  const isModule =
    path.endsWith(".js") && context.format !== "module" && /^\s*export\b/m.test(readFileSync(path, "utf8"));
  return next(url, isModule ? { ...context, format: "module" } : context);
};
