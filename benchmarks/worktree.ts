/** Builds another commit in a temporary worktree. The user's own tree and index are not touched. */
import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { InputError, RunError } from "../solver/errors.js";
import { ROOT } from "../solver/root.js";
import { git } from "../workbench/formats/provenance.js";

function requireCheckout(flag: string, root: string): void {
  if (!git(["rev-parse", "HEAD"], root))
    throw new InputError(`${flag} needs git, and a checkout of darcylab with its history. Run it from a clone.`);
}

export function resolveCommit(ref: string, flag: string, root: string = ROOT): string {
  requireCheckout(flag, root);
  const commit = git(["rev-parse", "--verify", "--quiet", "--end-of-options", `${ref}^{commit}`], root);
  if (commit) return commit;
  throw new InputError(
    `${flag} ${ref}: git knows no such commit. Give a branch, a tag or a hash, and fetch it first if need be.`,
  );
}

/** The commits after A up to B, oldest first. */
export function commitsIn(range: string, root: string = ROOT): string[] {
  const ends = range.split("..");
  if (ends.length !== 2 || !ends[0]) throw new InputError(`--range ${range}: write it as A..B, such as v0.1.0..HEAD.`);
  const [from, to] = ends.map((ref) => resolveCommit(ref || "HEAD", "--range", root));
  const commits = git(["rev-list", "--reverse", "--first-parent", `${from}..${to}`], root);
  if (!commits) throw new InputError(`--range ${range} holds no commits. Put the older one first.`);
  return commits.split("\n");
}

function build(tree: string, commit: string, root: string): string {
  const lock = (folder: string): string =>
    existsSync(join(folder, "package-lock.json")) ? readFileSync(join(folder, "package-lock.json"), "utf8") : "";
  if (lock(tree) === lock(root) && existsSync(join(root, "node_modules")))
    symlinkSync(join(root, "node_modules"), join(tree, "node_modules"), "junction");
  const { status, stderr } = spawnSync(process.execPath, [join(tree, "cli", "build.js")], {
    cwd: tree,
    encoding: "utf8",
  });
  const solver = join(tree, "dist", "solver", "simulation.js");
  if (status === 0 && existsSync(solver)) return solver;
  const reason = stderr.split("\n").find((line) => /error/i.test(line)) ?? "it has no solver";
  throw new RunError(`commit ${commit.slice(0, 12)} does not build: ${reason.replaceAll(tree, ".").trim()}`);
}

/** Hands `use` the path of that commit's solver. The worktree is removed afterwards, also on Ctrl-C. */
export async function withCommit<T>(
  commit: string,
  use: (solver: string) => Promise<T>,
  root: string = ROOT,
): Promise<T> {
  const tree = mkdtempSync(join(tmpdir(), "darcylab-"));
  const remove = (): void => {
    rmSync(join(tree, "node_modules"), { recursive: true, force: true });
    git(["worktree", "remove", "--force", tree], root);
    rmSync(tree, { recursive: true, force: true });
  };
  const interrupted = (signal: NodeJS.Signals): void => {
    remove();
    process.kill(process.pid, signal);
  };
  const signals = ["SIGINT", "SIGTERM"] as const;
  for (const signal of signals) process.once(signal, interrupted);
  try {
    if (git(["worktree", "add", "--detach", tree, commit], root) === undefined)
      throw new RunError(`git could not check out ${commit.slice(0, 12)} into ${tree}`);
    return await use(build(tree, commit, root));
  } finally {
    for (const signal of signals) process.off(signal, interrupted);
    remove();
  }
}
