import { join, relative, resolve } from "node:path";
import { type Command, Option } from "commander";
import { formatDuration, textTable } from "../reports/format.js";
import { changesText } from "../reports/verification-changes.js";
import { failureLines, faultLine, terminalSummary, writeVerificationFiles } from "../reports/verification-files.js";
import { InputError } from "../solver/errors.js";
import { openBackend } from "../solver/kernel/backends.js";
import { type Entry, findStudies } from "../verification/catalogue.js";
import { changesSince, readResults } from "../verification/changes.js";
import { conduct } from "../verification/conduct.js";
import { FAULTS } from "../verification/faults/list.js";
import { tryFaults } from "../verification/faults/trial.js";
import { orphans } from "../verification/golden/compare.js";
import type { Settings } from "../verification/lab.js";
import type { Level } from "../verification/levels.js";
import { joinCommand } from "../verification/portable/command.js";
import { goldenFolders, reviewed, sourceOf, usersProject } from "../verification/project.js";
import { overview, type Report, resultsOf, type StudyReport } from "../verification/results.js";
import { runStudies } from "../verification/runner.js";
import { makeFolder, requireFolder } from "../workbench/formats/files.js";
import { machine, revision } from "../workbench/formats/provenance.js";
import { addCommand, answer, type CommonFlags, type Exit, numberBetween, tell, wholeNumber } from "./options.js";
import { OWN_LABEL, type Solver, type SolverFlags, solversOf } from "./solvers.js";
import { timedGate } from "./timed-gate.js";

interface Flags extends CommonFlags, SolverFlags {
  readonly quick?: boolean;
  readonly full?: boolean;
  readonly faults?: boolean;
  readonly list?: boolean;
  readonly data?: string;
  readonly timeout?: number;
  readonly against?: string;
  readonly mutants?: number;
  readonly scenes?: number;
  readonly seed?: number;
}

/** Seconds for one study. The study stops another solver itself, and needs a moment more to tell of it. */
const [TIMEOUT, SOLVER_TIMEOUT, GRACE] = [1800, 300, 30];
const [SCENES, SCENE_TIMEOUT] = ["scenes", 10];

export function settingsFor(level: Level, flags: CommonFlags & { data?: string }): Settings {
  if (flags.data) requireFolder(flags.data, "--data");
  const { name: backend, notice } = openBackend(flags.backend ?? "auto");
  tell(notice);
  return { level, backend, threads: flags.threads, data: flags.data && resolve(flags.data) };
}

const sayFor = ({ json }: Flags): ((text: string) => void) => (json ? tell : console.log);

/** Adds where a study comes from, and the command that repeats it. */
function placed(
  report: StudyReport,
  entry: Entry,
  level: Level,
  flags: Flags,
  more: readonly string[] = [],
): StudyReport {
  const words = [
    ...["darcylab", "verify", entry.shipped ? entry.name : `./${relative(".", entry.path)}`],
    ...(level === "default" ? [] : [`--${level}`]),
    ...(["backend", "threads", "data", "scenes", "seed"] as const).flatMap((key) =>
      flags[key] !== undefined ? [`--${key}`, String(flags[key])] : [],
    ),
  ];
  return { ...report, ...sourceOf(entry), chapter: entry.chapter, command: joinCommand([...words, ...more]) };
}

type Findings = Pick<Report, "studies" | "orphans" | "faults" | "beside">;

async function onOwnSolver(entries: Entry[], settings: Settings, flags: Flags, isAll: boolean): Promise<Findings> {
  const [say, { level }] = [sayFor(flags), settings];
  const studies = await runStudies(entries, settings, {
    timeout: flags.timeout ?? TIMEOUT + SCENE_TIMEOUT * (flags.scenes ?? 0),
    onlyQuick: flags.quick && !flags.faults && !flags.scenes,
    // The golden files hold the fixed set of scenes.
    review: (study, entry) => {
      const report = placed(study, entry, level, flags);
      return flags.scenes && entry.chapter === SCENES ? report : reviewed(report, entry, level);
    },
    onReport: (study) => say(terminalSummary(study)),
  });
  const faults = flags.faults
    ? await tryFaults(FAULTS, entries, studies, settings, (fault) => say(faultLine(fault)))
    : undefined;
  if (flags.full && isAll) {
    studies.push({ ...(await conduct("timed-gate", timedGate, settings)), chapter: "invariants" });
    say(terminalSummary(studies[studies.length - 1]));
  }
  return { studies, faults, orphans: goldenFolders(entries).flatMap(({ folder, names }) => orphans(folder, names)) };
}

async function onOtherSolvers(
  entries: Entry[],
  settings: Settings,
  flags: Flags,
  solvers: readonly Solver[],
): Promise<Findings> {
  const runOn = (other?: Solver): Promise<StudyReport[]> =>
    runStudies(
      entries,
      { ...settings, onlyPortable: true, other },
      {
        timeout: other ? other.timeout + GRACE : TIMEOUT,
        review: (study, entry) => ({
          ...placed(study, entry, settings.level, flags, other?.flags),
          solver: other?.label ?? OWN_LABEL,
        }),
        onReport: (study) => other && sayFor(flags)(terminalSummary(study)),
      },
    );
  const studies: StudyReport[] = [];
  for (const solver of solvers) studies.push(...(await runOn(solver)));
  return { studies, beside: await runOn(), orphans: [] };
}

/** A study that was named must run, and so must something on each solver. */
function lackingIn(studies: readonly StudyReport[], entries: readonly Entry[]): string[] {
  const ranOn = (wanted: (study: StudyReport) => boolean): boolean =>
    studies.some((study) => wanted(study) && study.verdict !== "not run");
  const named = studies
    .filter(({ name, verdict }) => verdict === "not run" && entries.some((entry) => entry.name === name && entry.named))
    .map(
      ({ name, solver, reason }) => `${name} was asked for and did not run${solver ? ` on ${solver}` : ""}: ${reason}`,
    );
  if (named.length > 0) return named;
  return [...new Set(studies.map(({ solver }) => solver))]
    .filter((solver) => !ranOn((study) => study.solver === solver))
    .map((solver) => `No study could be run${solver ? ` on ${solver}` : ""}`);
}

/** With --solver or --scenes, only the studies that they are for. */
async function chosenStudies(names: string[], { solver, scenes }: Flags): Promise<Entry[]> {
  const entries = await findStudies(names);
  const apt = entries.filter(({ study, chapter }) => (solver ? study.portable : !scenes || chapter === SCENES));
  if (scenes && apt.length === 0)
    throw new InputError(`${names.join(", ")}: none of these studies draws scenes. Leave out the names, or --scenes.`);
  const chosen = entries.filter((entry) => entry.named || apt.includes(entry));
  if (chosen.length > 0) return chosen;
  throw new InputError(
    `${names.join(", ")}: none of these studies is portable. Give one a portable(lab) part, or leave out --solver.`,
  );
}

async function verify(names: string[], flags: Flags): Promise<number> {
  if (flags.seed !== undefined && !flags.mutants && !flags.scenes)
    throw new InputError("--seed draws scenes or mutants. Give --scenes or --mutants too.");
  const solvers = solversOf(flags, flags.timeout ?? SOLVER_TIMEOUT);
  const earlier = flags.against === undefined ? undefined : readResults(flags.against);
  const entries = await chosenStudies(names, flags);
  if (flags.list) {
    const listed = entries.map(({ name, chapter, study: { title, claim, portable } }) => ({
      name,
      title,
      claim,
      chapter,
      portable: Boolean(portable),
    }));
    answer(
      flags,
      listed,
      textTable(listed.map(({ name, title, portable }) => [name, `${title}${portable ? " (portable)" : ""}`])),
    );
    return 0;
  }
  if (flags.mutants) {
    const { verifyMutants } = await import("./mutants.js");
    return verifyMutants(entries, settingsFor("quick", flags), { ...flags, mutants: flags.mutants });
  }
  const level = flags.full ? "full" : flags.quick || flags.faults ? "quick" : "default";
  const scenes = flags.scenes ? { count: flags.scenes, seed: flags.seed ?? 1 } : undefined;
  const settings = { ...settingsFor(level, flags), out: resolve(flags.out), scenes };
  makeFolder(flags.out);

  const began = performance.now();
  const found = await (solvers.length > 0
    ? onOtherSolvers(entries, settings, flags, solvers)
    : onOwnSolver(entries, settings, flags, names.length === 0));
  const lacking = lackingIn(found.studies, entries);
  const report: Report = {
    version: 1,
    date: new Date().toISOString(),
    revision: revision(),
    project: usersProject(entries),
    machine: machine(),
    backend: settings.backend,
    level,
    seconds: (performance.now() - began) / 1000,
    passed:
      found.studies.every(({ verdict }) => verdict !== "failed") &&
      found.orphans.length + lacking.length === 0 &&
      (found.faults ?? []).every(({ caught }) => caught),
    ...found,
    ...(lacking.length > 0 && { lacking }),
  };
  const changes = earlier && changesSince(earlier, report, !flags.scenes && !entries.some(({ named }) => named));
  await writeVerificationFiles(report, flags.out, changes);
  const closing = [
    ...(changes ? [`${changesText(changes)} Page: ${join(flags.out, "changes.html")}`] : []),
    ...failureLines(report),
    `${overview(report)} It took ${formatDuration(report.seconds)}. Report: ${join(flags.out, "index.html")}`,
  ].join("\n");
  answer(flags, resultsOf(report), closing);
  return report.passed ? 0 : 1;
}

function repeated<T>(parse: (text: string) => T): (text: string, earlier?: T[]) => T[] {
  return (text, earlier = []) => [...earlier, parse(text)];
}

export function addVerify(program: Command, exit: Exit): void {
  addCommand(program, "verify [study...]", {
    summary: "run studies, by name or by the path of your own files and folders, and write a report",
    example: "verify brinkman-channel --out report",
    flags: ["backend", "threads", "json"],
  })
    .addOption(new Option("--quick", "the short studies, and only their short parts").conflicts("full"))
    .option("--full", "also the long runs, and the timed gate against the last release")
    .addOption(
      new Option("--faults", "after the quick level, seed faults and check that each is caught").conflicts([
        "full",
        "solver",
      ]),
    )
    .addOption(
      new Option("--mutants <n>", "try the studies on this many random mutants of the solver")
        .argParser(wholeNumber(1, 1e4))
        .conflicts(["full", "faults", "solver", "against"]),
    )
    .addOption(
      new Option("--scenes <n>", "run the studies of random scenes on this many")
        .argParser(wholeNumber(1, 1e5))
        .conflicts(["full", "faults", "solver", "mutants"]),
    )
    .option("--seed <s>", "of the scenes or the mutants (default: 1)", wholeNumber(0, 2 ** 31 - 1))
    .option("--solver <command>", "run the portable studies on another solver; may be repeated", repeated(String))
    .option(
      "--order <p>",
      "the order that --solver claims (default: 2); one for all, or one each",
      repeated(numberBetween(0.5, 8)),
    )
    .option("--against <results>", "show what moved since this earlier results.json")
    .option("--list", "list the studies and run none")
    .option("--data <dir>", "the folder of reference data that is not shipped")
    .option("--out <dir>", "where the report goes", join("reports", "out"))
    .option(
      "--timeout <seconds>",
      `for one study (default: ${TIMEOUT}; with --solver ${SOLVER_TIMEOUT})`,
      wholeNumber(1, 1e6),
    )
    .action(async (names: string[], flags: Flags) => {
      exit.status = await verify(names, flags);
    });
}
