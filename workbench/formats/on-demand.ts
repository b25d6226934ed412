/** A CommonJS package that is loaded when it is first used, so that a command does not wait for what it does not need. */
import { createRequire } from "node:module";

const require = createRequire(import.meta.url);

export function onDemand<Package>(name: string): () => Package {
  let loaded: Package | undefined;
  return () => {
    loaded ??= require(name) as Package;
    return loaded;
  };
}
