/** Starts another solver without a shell, and sees that none of its processes outlives it. */
import { spawn } from "node:child_process";
import { accessSync, constants, existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { delimiter, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { InputError } from "../../solver/errors.js";

const [KEPT_CHARACTERS, KEPT_LINES, WATCH_MILLISECONDS] = [2000, 15, 250];
const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
const PIECE = /'([^']*)'|"((?:\\.|[^"\\])*)"|\\(["'\s])|(\S)/gs;
const WORD = new RegExp(`(?:${PIECE.source})+`, "gs");

/** Quotes group words, as in a shell. Nothing else is special: `$`, `*`, `;` and `>` reach the solver as they are. */
export function splitCommand(command: string): string[] {
  const plain = (_: string, single?: string, double?: string, escaped?: string, other?: string): string => {
    if (other === '"' || other === "'")
      throw new InputError(`--solver ${command}: a ${other} is not closed. Close it.`);
    return single ?? double?.replace(/\\(["\\])/g, "$1") ?? escaped ?? other ?? "";
  };
  return (command.match(WORD) ?? []).map((word) => word.replace(PIECE, plain));
}

/** The words as one would type them in a POSIX shell. */
export function joinCommand(words: readonly string[]): string {
  return words.map((word) => (/^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`)).join(" ");
}

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

export function requireProgram([program]: readonly string[]): void {
  if (!program) throw new InputError('--solver is empty. Give a command, such as --solver "python3 adapter.py".');
  const places = /[/\\]/.test(program)
    ? [program]
    : (process.env.PATH ?? "").split(delimiter).map((at) => join(at, program));
  if (places.some((place) => isProgram(place) || isProgram(`${place}.exe`))) return;
  const remedy = existsSync(program)
    ? "Name its interpreter before it, or make it executable and give its path"
    : "Check its name and PATH. No shell reads the command, so set variables with env";
  throw new InputError(`--solver: "${program}" is not a program that can be started. ${remedy}.`);
}

/** Each process with its parent, its session and when it began. Empty where there is no /proc. */
function processTable(): { pid: number; parent: number; session: number; identity: string }[] {
  const pids = existsSync("/proc/self/stat") ? readdirSync("/proc").filter((name) => /^\d+$/.test(name)) : [];
  return pids.flatMap((pid) => {
    try {
      const [, parent, , session, ...rest] = readFileSync(`/proc/${pid}/stat`, "utf8")
        .replace(/^.*\) /s, "")
        .split(" ");
      return [{ pid: Number(pid), parent: Number(parent), session: Number(session), identity: `${pid} ${rest[15]}` }];
    } catch {
      return [];
    }
  });
}

/** A solver and all that it starts. Launchers such as mpirun put their children in process groups of their own. */
class Family {
  private readonly known = new Set<string>();

  constructor(private readonly leader: number) {}

  members(): number[] {
    const table = processTable();
    const found = new Set(table.filter((each) => each.session === this.leader || this.known.has(each.identity)));
    for (const member of found) {
      this.known.add(member.identity);
      for (const each of table) if (each.parent === member.pid) found.add(each);
    }
    return [...found].map(({ pid }) => pid);
  }

  end(): void {
    for (const pid of [...this.members(), process.platform === "win32" ? this.leader : -this.leader]) {
      try {
        process.kill(pid, "SIGKILL");
      } catch {
        // It has ended by itself.
      }
    }
  }
}

export interface Ending {
  /** Null if it did not exit by itself. */
  readonly status: number | null;
  readonly signal: string | null;
  readonly timedOut: boolean;
  readonly seconds: number;
  /** The last lines of its standard output and error. */
  readonly output: string;
}

export async function runCommand([program, ...args]: readonly string[], seconds: number): Promise<Ending> {
  const began = performance.now();
  const child = spawn(program, args, { detached: true, stdio: ["ignore", "pipe", "pipe"], windowsHide: true });
  await new Promise((started, failed) => child.once("spawn", started).once("error", failed));
  const family = new Family(Number(child.pid));
  let [output, timedOut] = ["", false];
  for (const stream of [child.stdout, child.stderr])
    stream.setEncoding("utf8").on("data", (text: string) => {
      output = (output + text).slice(-KEPT_CHARACTERS);
    });
  const end = (): void => family.end();
  const interrupt = (): never => process.exit(1);
  const watch = setInterval(() => {
    family.members();
    timedOut = performance.now() - began > 1000 * seconds;
    if (timedOut) end();
  }, WATCH_MILLISECONDS);
  // The solver has a session of its own, so Ctrl-C does not reach it.
  process.on("exit", end);
  for (const signal of SIGNALS) process.on(signal, interrupt);

  const closed = new Promise((resolve) => child.once("close", resolve));
  await new Promise((resolve) => child.once("exit", resolve));
  const taken = (performance.now() - began) / 1000;
  clearInterval(watch);
  end();
  process.off("exit", end);
  for (const signal of SIGNALS) process.off(signal, interrupt);
  await Promise.race([closed, sleep(1000, undefined, { ref: false })]);
  for (const stream of [child.stdout, child.stderr]) stream.destroy();
  const lines = output
    .replace(/[^\P{Cc}\n\t]/gu, " ")
    .trim()
    .split("\n");
  return {
    status: child.exitCode,
    signal: child.signalCode,
    timedOut,
    seconds: taken,
    output: lines.slice(-KEPT_LINES).join("\n"),
  };
}
