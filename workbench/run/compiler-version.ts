import { spawnSync } from "node:child_process";

/** What a C compiler says of itself; nothing if it cannot be run. */
export function compilerVersion(compiler: string = process.env.CC || "cc"): string | undefined {
  const { status, stdout } = spawnSync(compiler, ["--version"], { encoding: "utf8" });
  return status === 0 ? stdout : undefined;
}
