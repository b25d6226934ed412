/** Builds C with the system compiler into a per-user cache, and loads it through koffi. */
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import {
  accessSync,
  constants,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { createRequire } from "node:module";
import { cpus, homedir, tmpdir } from "node:os";
import { join } from "node:path";
import type * as Koffi from "koffi";
import { RunError } from "../errors.js";

/** No fused multiply-add and no reordering: every back end must round alike. */
const FLAGS = ["-O2", "-std=gnu11", "-ffp-contract=off", "-fno-math-errno", "-shared", "-fPIC"];
const FOR_THIS_PROCESSOR = process.arch === "x64" ? "-march=native" : "-mcpu=native";
const DIGEST_BYTES = 32;

export function koffi(): typeof Koffi {
  return createRequire(import.meta.url)("koffi");
}

const digest = (data: string | Uint8Array): Buffer => createHash("sha256").update(data).digest();

/** The first writable of $DARCYLAB_CACHE and the user's cache folder. */
function cacheFolder(): string | undefined {
  const usual = join(process.env.XDG_CACHE_HOME || join(homedir(), ".cache"), "darcylab");
  try {
    const folder = process.env.DARCYLAB_CACHE || usual;
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    accessSync(folder, constants.W_OK);
    return folder;
  } catch {
    return undefined;
  }
}

/** A cached library ends with the digest of what comes before, since loading a damaged one would crash the process. */
function isIntact(path: string): boolean {
  try {
    const content = readFileSync(path);
    return digest(content.subarray(0, -DIGEST_BYTES)).equals(content.subarray(-DIGEST_BYTES));
  } catch {
    return false;
  }
}

/** Nodes of a cluster may share a home folder and differ in their instructions. */
function processor(): string {
  try {
    return /^(flags|Features).*/m.exec(readFileSync("/proc/cpuinfo", "utf8"))?.[0] ?? "";
  } catch {
    return cpus()[0]?.model ?? "";
  }
}

export function compilerVersion(compiler: string = process.env.CC || "cc"): string | undefined {
  const { status, stdout } = spawnSync(compiler, ["--version"], { encoding: "utf8" });
  return status === 0 ? stdout : undefined;
}

/** Compiles `source`, unless the cache has it, and loads it. Runs may share the cache: files appear by rename. */
function buildAndLoad(source: string, compiler: string, version?: string): Koffi.LibraryHandle {
  const isMpi = source.includes("<mpi.h>");
  // MPI's own plug-ins must see the symbols of the library that loads them.
  const load = (path: string): Koffi.LibraryHandle => koffi().load(path, { global: isMpi });
  if (version === undefined) throw new RunError(`no C compiler was found (tried "${compiler}")`);
  // Every mpicc gives the version of the compiler beneath it. Only its command line tells one MPI from another.
  const linking = isMpi ? spawnSync(compiler, ["-show"], { encoding: "utf8" }).stdout : "";
  const name = `${digest([source, version, linking, FLAGS, process.arch, processor()].join("\0")).toString("hex").slice(0, 32)}.so`;
  const cache = cacheFolder();
  if (cache && isIntact(join(cache, name))) return load(join(cache, name));

  const workshop = mkdtempSync(join(cache ?? tmpdir(), "build-"));
  try {
    const [input, built] = [join(workshop, "source.c"), join(workshop, name)];
    writeFileSync(input, source);
    const result = spawnSync(compiler, [...FLAGS, FOR_THIS_PROCESSOR, input, "-o", built], { encoding: "utf8" });
    if (result.status !== 0) throw new RunError(`"${compiler}" failed: ${result.stderr.trim().slice(0, 2000)}`);
    writeFileSync(built, digest(readFileSync(built)), { flag: "a" });
    if (!cache) return load(built);
    renameSync(built, join(cache, name));
    return load(join(cache, name));
  } finally {
    rmSync(workshop, { recursive: true, force: true });
  }
}

/** A library stays loaded for the life of the process, and its functions keep no state. */
const loaded = new Map<string, Koffi.LibraryHandle>();
const versions = new Map<string, string | undefined>();

export function loadLibrary(source: string, compiler: string = process.env.CC || "cc"): Koffi.LibraryHandle {
  if (!versions.get(compiler)) versions.set(compiler, compilerVersion(compiler));
  const library = loaded.get(compiler + source) ?? buildAndLoad(source, compiler, versions.get(compiler));
  loaded.set(compiler + source, library);
  return library;
}
