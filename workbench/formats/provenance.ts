/** Which code ran on which machine. */
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { availableParallelism, cpus, totalmem } from "node:os";
import { join } from "node:path";
import { type Static, Type } from "@sinclair/typebox";
import { ROOT } from "../../solver/root.js";
import { record } from "./schema-parts.js";

export const MachineSchema = record({
  processor: Type.String(),
  cores: Type.Integer(),
  memoryGiB: Type.Integer(),
  platform: Type.String(),
  node: Type.String(),
});
export type Machine = Static<typeof MachineSchema>;

export const RevisionSchema = record({
  darcylab: Type.String(),
  /** Null outside a git checkout. */
  commit: Type.Union([Type.String(), Type.Null()]),
  dirty: Type.Boolean(),
});
export type Revision = Static<typeof RevisionSchema>;

export function packageVersion(): string {
  return JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8")).version;
}

/** What git prints, or nothing if it fails. An installed darcylab may lie in a repository that is not its own. */
export function git(args: readonly string[], folder: string = ROOT): string | undefined {
  if (folder === ROOT && !existsSync(join(folder, ".git"))) return undefined;
  const { status, stdout } = spawnSync("git", args, { cwd: folder, encoding: "utf8" });
  return status === 0 ? stdout.trim() : undefined;
}

/** Of darcylab itself, or of a user's project. What darcylab records there is no change to the code. */
export function revision(folder: string = ROOT): Revision {
  const changes = git(["status", "--porcelain", "--", ".", ":!benchmarks/history.jsonl", ":!reports/out"], folder);
  return { darcylab: packageVersion(), commit: git(["rev-parse", "HEAD"], folder) ?? null, dirty: Boolean(changes) };
}

export function machine(): Machine {
  return {
    processor: cpus()[0]?.model.trim() ?? "unknown",
    cores: availableParallelism(),
    memoryGiB: Math.round(totalmem() / 2 ** 30),
    platform: `${process.platform} ${process.arch}`,
    node: process.version,
  };
}

/** With `project`, the commit is that project's. */
export function describeRevision({ darcylab, commit, dirty }: Revision, project?: string): string {
  return `${project ?? `darcylab ${darcylab}`}${commit ? `, commit ${commit.slice(0, 12)}` : ""}${dirty ? " with uncommitted changes" : ""}`;
}

export function describeMachine({ processor, cores, memoryGiB, platform, node }: Machine): string {
  return `${processor}, ${cores} cores, ${memoryGiB} GiB, ${platform}, Node ${node}`;
}
