/** Builds another commit in a temporary worktree. The user's own tree and index are not touched. */
import { spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdtempSync, realpathSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, join, relative, resolve } from "node:path";
import { InputError, RunError } from "../solver/errors.js";
import { ROOT } from "../solver/root.js";
import { git } from "../workbench/formats/provenance.js";
import { readText } from "../workbench/formats/text.js";
import { manifestOf, type Project } from "./project.js";
import { tidyingUp } from "./timer.js";

function requireCheckout(flag: string, root: string): void {
  if (git(["rev-parse", "HEAD"], root)) return;
  throw new InputError(
    root === ROOT
      ? `${flag} needs git, and a checkout of darcylab with its history. Run it from a clone, or in a project that has benchmarks/workloads.js.`
      : `${flag} needs git, and ${root} has no commit yet. Run git init there, and commit it.`,
  );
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

function lockedIn(folder: string): Record<string, { version?: string; integrity?: string }> {
  const path = join(folder, "package-lock.json");
  const { "": _project, ...packages } = existsSync(path) ? (JSON.parse(readText(path)).packages ?? {}) : {};
  return packages;
}

/** Lends the installed packages, if they are all that the tree locks. A workspace's link would lead to today's code. */
function lendPackages(root: string, tree: string): boolean {
  const [installed, target] = [root, tree].map((folder) => join(folder, "node_modules"));
  const own = lockedIn(root);
  const fits = Object.entries(lockedIn(tree)).every(
    ([name, { version, integrity }]) => own[name]?.version === version && own[name]?.integrity === integrity,
  );
  if (!fits || manifestOf(tree).workspaces) return false;
  if (existsSync(installed) && !existsSync(target)) symlinkSync(installed, target, "junction");
  return true;
}

function must(command: string, args: readonly string[], folder: string): void {
  const { status, stdout, stderr, error } = spawnSync(command, args, {
    cwd: folder,
    encoding: "utf8",
    maxBuffer: 2 ** 28,
  });
  if (status === 0) return;
  const lines = (error?.message ?? `${stdout}\n${stderr}`).trim().split("\n");
  const reason = lines.find((line) => /error(?!\()/i.test(line)) ?? lines[lines.length - 1];
  throw new RunError(`does not build: ${reason.replaceAll(folder, ".").trim()}`);
}

function npm(args: readonly string[], folder: string): void {
  const script = process.env.npm_execpath;
  if (script?.endsWith("npm-cli.js")) must(process.execPath, [script, ...args], folder);
  else must("npm", args, folder);
}

/** A user's project is built by its own script `build`, if it has one. */
export function buildOwn(root: string): void {
  if (manifestOf(root).scripts?.build) npm(["run", "build"], root);
}

function build({ root, workloads }: Project, tree: string): void {
  if (!existsSync(tree)) throw new RunError("does not hold this project");
  const hasPackages = lendPackages(root, tree);
  if (workloads === undefined) {
    must(process.execPath, [join(tree, "cli", "build.js")], tree);
    if (!existsSync(join(tree, "dist", "solver", "simulation.js")))
      throw new RunError("does not build: it has no solver");
    return;
  }
  if (!hasPackages) npm(["ci"], tree);
  buildOwn(tree);
  // Today's workloads are timed on that commit's code. Of the files beside them, it gets only those that it lacks.
  cpSync(join(root, dirname(workloads)), join(tree, dirname(workloads)), { recursive: true, force: false });
  cpSync(join(root, workloads), join(tree, workloads));
}

function inScratch<T>(use: (folder: string) => Promise<T>, first: (folder: string) => unknown = () => {}): Promise<T> {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "darcylab-")));
  const remove = (): void => {
    first(folder);
    rmSync(folder, { recursive: true, force: true });
  };
  return tidyingUp(remove, () => use(folder));
}

/** Hands `use` the project as it was at that commit, built. The worktree is removed afterwards, also on Ctrl-C. */
export function withCommit<T>(
  commit: string,
  use: (build: string) => Promise<T>,
  project: Project = { root: ROOT },
): Promise<T> {
  const { root } = project;
  return inScratch(
    async (top) => {
      if (git(["worktree", "add", "--detach", top, commit], root) === undefined)
        throw new RunError(`git could not check out ${commit.slice(0, 12)} into ${top}`);
      const tree = resolve(top, git(["rev-parse", "--show-prefix"], root) ?? "");
      try {
        build(project, tree);
      } catch (error) {
        throw error instanceof RunError ? new RunError(`commit ${commit.slice(0, 12)} ${error.message}`) : error;
      }
      return use(tree);
    },
    (top) => git(["worktree", "remove", "--force", top], root),
  );
}

/** Hands `use` a copy of the project as it is. The engine compiles a copy anew, as it does another commit. */
export function withCopy<T>({ root }: Project, use: (build: string) => Promise<T>): Promise<T> {
  return inScratch(async (tree) => {
    const isLeftOut = (path: string): boolean =>
      [".git", "node_modules", "coverage", "out", join("reports", "out")].includes(relative(root, path));
    cpSync(root, tree, { recursive: true, filter: (path) => !isLeftOut(path) });
    const packages = [join(root, "node_modules"), dirname(root)].find(
      (path) => basename(path) === "node_modules" && existsSync(path),
    );
    if (packages) symlinkSync(packages, join(tree, "node_modules"), "junction");
    return use(tree);
  });
}
