/** Builds C with the system compiler into a per-user cache, and loads it through koffi. */
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import fs from "node:fs";
import { createRequire } from "node:module";
import { cpus, homedir, tmpdir } from "node:os";
import { delimiter, join, sep } from "node:path";
import type * as Koffi from "koffi";
import { RunError } from "../errors.js";

/** No fused multiply-add and no reordering: every back end must round alike. */
const FLAGS = ["-O2", "-std=gnu11", "-ffp-contract=off", "-fno-math-errno", "-shared", "-fPIC", "-pipe"];
const DIGEST_BYTES = 32;

export const koffi = (): typeof Koffi => createRequire(import.meta.url)("koffi");
const digest = (data: string | Uint8Array): Buffer => createHash("sha256").update(data).digest();

function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

/** $DARCYLAB_CACHE, or else the user's cache folder. It throws if that cannot be written. */
function cacheFolder(): string {
  const folder =
    process.env.DARCYLAB_CACHE || join(process.env.XDG_CACHE_HOME || join(homedir(), ".cache"), "darcylab");
  fs.mkdirSync(folder, { recursive: true, mode: 0o700 });
  fs.accessSync(folder, fs.constants.W_OK);
  return folder;
}

/** A cached library ends with the digest of what comes before, since loading a damaged one would crash the process. */
const isIntact = (file: Buffer): boolean =>
  digest(file.subarray(0, -DIGEST_BYTES)).equals(file.subarray(-DIGEST_BYTES));

/** Nodes of a cluster may share a home folder and differ in their instructions. */
const PROCESSOR =
  attempt(() => /^(flags|Features).*/m.exec(fs.readFileSync("/proc/cpuinfo", "utf8"))?.[0]) ?? cpus()[0]?.model;

/** With 512-bit vectors, the order that gcc chooses for Intel's cores is a fifth faster on AMD's too. */
const TUNING = PROCESSOR?.includes("avx512f") ? ["-mtune=skylake-avx512"] : [];
const OPTIONS = [...FLAGS, process.arch === "x64" ? "-march=native" : "-mcpu=native", ...TUNING];

/** The size and age of a program's file. To ask it for its version would take longer than the rest of a start. */
function identityOf(program: string): string | undefined {
  const paths = program.includes(sep)
    ? [program]
    : (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, program));
  return paths
    .map((path) => attempt(() => fs.statSync(path)))
    .flatMap((file) => (file ? `${file.size} ${file.mtimeMs}` : []))[0];
}

/** Compiles `source`, unless the cache has it, and loads it. Runs may share the cache: files appear by rename. */
function buildAndLoad(source: string, compiler: string, identity?: string): Koffi.LibraryHandle {
  const isMpi = source.includes("<mpi.h>");
  // MPI's own plug-ins must see the symbols of the library that loads them.
  const load = (path: string): Koffi.LibraryHandle => koffi().load(path, { global: isMpi });
  if (identity === undefined) throw new RunError(`no C compiler was found (tried "${compiler}")`);
  // One mpicc may be a link to another's file. Only its command line tells one MPI from another.
  const linking = isMpi ? spawnSync(compiler, ["-show"], { encoding: "utf8" }).stdout : "";
  const name = `${digest([source, identity, linking, OPTIONS, PROCESSOR].join("\0")).toString("hex").slice(0, 32)}.so`;
  const cache = attempt(cacheFolder);
  if (cache && attempt(() => isIntact(fs.readFileSync(join(cache, name))))) return load(join(cache, name));

  const workshop = fs.mkdtempSync(join(cache ?? tmpdir(), "build-"));
  try {
    const [input, built] = [join(workshop, "source.c"), join(workshop, name)];
    fs.writeFileSync(input, source);
    const result = spawnSync(compiler, [...OPTIONS, input, "-o", built], { encoding: "utf8" });
    if (result.status !== 0) throw new RunError(`"${compiler}" failed: ${(result.stderr ?? "").trim().slice(0, 2000)}`);
    fs.writeFileSync(built, digest(fs.readFileSync(built)), { flag: "a" });
    if (!cache) return load(built);
    fs.renameSync(built, join(cache, name));
    return load(join(cache, name));
  } finally {
    fs.rmSync(workshop, { recursive: true, force: true });
  }
}

/** A library stays loaded for the life of the process, and its functions keep no state. */
const loaded = new Map<string, Koffi.LibraryHandle>();
const identities = new Map<string, string | undefined>();

export function loadLibrary(source: string, compiler: string = process.env.CC || "cc"): Koffi.LibraryHandle {
  if (!identities.get(compiler)) identities.set(compiler, identityOf(compiler));
  const library = loaded.get(compiler + source) ?? buildAndLoad(source, compiler, identities.get(compiler));
  loaded.set(compiler + source, library);
  return library;
}
