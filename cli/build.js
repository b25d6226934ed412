// Brings a checkout up to date: installs the locked packages if they are missing, and compiles if a source changed.
// Plain JavaScript, because it runs before anything is compiled. An installed package does not hold this file.
// Most starts find nothing to do, and load no more than they need to see that.
const builtin = process.getBuiltinModule;
const { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } =
  builtin("node:fs");
const { dirname, join } = builtin("node:path");
const { fileURLToPath } = builtin("node:url");

const root = fileURLToPath(new URL("..", import.meta.url));
const dist = join(root, "dist");
/** The sources that dist/ was built from: their content, and their sizes and times, which are quicker to compare. */
const [HASH, STATUS, LOCK] = [".sources.sha256", ".sources.status", ".lock"].map((name) => join(dist, name));
const BUNDLER = "cli/bundle.js";
const LONGEST_BUILD_MILLISECONDS = 300_000;

function read(path) {
  try {
    return readFileSync(path, "utf8");
  } catch {
    return undefined;
  }
}

/** `folder` is empty or ends with a slash. */
function filesBelow(base, folder = "") {
  return readdirSync(`${base}/${folder}`, { withFileTypes: true }).flatMap((entry) => {
    const path = folder + entry.name;
    if (entry.name.startsWith(".") || path === "reports/out") return [];
    return entry.isDirectory() ? filesBelow(base, `${path}/`) : [path];
  });
}

function sources() {
  const { include } = JSON.parse(read(join(root, "tsconfig.json")));
  const files = include.flatMap((entry) => (entry.endsWith(".ts") ? [entry] : filesBelow(root, `${entry}/`)));
  const settings = ["tsconfig.json", "package-lock.json", BUNDLER].filter((name) => existsSync(root + name));
  return [...settings, ...files.filter((name) => /(?<!\.test|\.fixture)\.ts$/.test(name)).sort()];
}

function statusOf(file) {
  const { size, mtimeMs, ctimeMs } = statSync(root + file);
  return `${file} ${size} ${mtimeMs} ${ctimeMs}`;
}

function hashOf(files) {
  const hash = builtin("node:crypto").createHash("sha256");
  for (const file of files) hash.update(file).update(readFileSync(join(root, file)));
  return hash.digest("hex");
}

function run(command, args) {
  const { status, error } = builtin("node:child_process").spawnSync(command, args, {
    cwd: root,
    stdio: ["ignore", 2, 2],
  });
  if (error) console.error(`darcylab: could not start ${command}. Run "npm ci" in ${root}.`);
  if (status !== 0) process.exit(1);
}

/** Ranks on several hosts may share a checkout, and the process of another host cannot be asked. */
function isAbandoned(host) {
  const [holder, pid] = (read(LOCK) ?? "").split("\n");
  try {
    if (holder === host) process.kill(Number(pid), 0);
    return Date.now() - statSync(LOCK).mtimeMs > LONGEST_BUILD_MILLISECONDS;
  } catch (error) {
    return error.code === "ESRCH";
  }
}

function whileLocked(work) {
  const host = builtin("node:os").hostname();
  for (;;) {
    try {
      mkdirSync(dist, { recursive: true });
      writeFileSync(LOCK, `${host}\n${process.pid}`, { flag: "wx" });
      break;
    } catch (error) {
      if (error.code !== "EEXIST") {
        console.error(
          `darcylab: ${dist} must be rebuilt, and cannot be written (${error.code}). Have its owner run "npm run build".`,
        );
        process.exit(1);
      }
      if (isAbandoned(host)) rmSync(LOCK, { force: true });
      else Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 50);
    }
  }
  const release = () => rmSync(LOCK, { force: true });
  process.once("exit", release);
  work();
  process.off("exit", release);
  release();
}

function install() {
  const args = ["ci", "--include=dev", "--ignore-scripts"];
  const npm = process.env.npm_execpath;
  if (npm) run(process.execPath, [npm, ...args]);
  else run("npm", args);
}

/** Compiles aside, then renames what changed into place, so that no command finds a file missing or half written. */
function compile() {
  const aside = join(dist, ".next");
  rmSync(aside, { recursive: true, force: true });
  run(process.execPath, [join(root, "node_modules", "typescript", "bin", "tsc"), "--project", root, "--outDir", aside]);
  for (const stamp of [STATUS, HASH]) rmSync(stamp, { force: true });
  const built = new Set(filesBelow(aside));
  const isNew = (file) => Number(!existsSync(join(dist, file)));
  // New files go first, since the changed ones may import them.
  for (const file of [...built].sort((a, b) => isNew(b) - isNew(a))) {
    const [from, to] = [join(aside, file), join(dist, file)];
    if (file.endsWith(".map")) writeFileSync(from, read(from).replace('"sources":["../', '"sources":["'));
    if (read(from) === read(to)) continue;
    mkdirSync(dirname(to), { recursive: true });
    renameSync(from, to);
  }
  for (const file of filesBelow(dist)) if (!built.has(file)) rmSync(join(dist, file));
  rmSync(aside, { recursive: true });
  if (existsSync(root + BUNDLER)) run(process.execPath, [root + BUNDLER]);
}

const hasPackages = () => existsSync(join(root, "node_modules", "typescript"));
const files = sources();
const status = files.map(statusOf).join("\n");
if (!hasPackages() || read(STATUS) !== status) {
  const hash = hashOf(files);
  if (!hasPackages() || read(HASH) !== hash) {
    whileLocked(() => {
      if (!hasPackages()) install();
      if (read(HASH) === hash) return;
      compile();
      writeFileSync(HASH, hash);
    });
  }
  try {
    writeFileSync(STATUS, status);
  } catch {
    // A checkout that is read-only, and built, is hashed at each start.
  }
}

const begunWith = read(HASH);
/** Whether dist/ has been rebuilt since this process began. */
export const isOutdated = () => read(HASH) !== begunWith;
