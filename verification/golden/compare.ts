/** Compares what a study found with its golden files. */
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../solver/errors.js";
import { ROOT } from "../../solver/root.js";
import { exampleNames } from "../../workbench/case/examples.js";
import { readJson } from "../../workbench/formats/json.js";
import { projectOf } from "../../workbench/formats/user-module.js";
import { type Entry, studyNames } from "../catalogue.js";
import type { Difference, StudyReport } from "../results.js";
import { type Figure, LEVELS, type Level } from "../study.js";
import { type GoldenRecord, GoldenSchema } from "./records.js";

export const GOLDEN: string = join(ROOT, "golden");
const MOST_PLOTS = 6;

/** A user's study has its golden file in its own project. A loose file in darcylab's checkout has none. */
export function goldenFolder({ shipped, path }: Entry): string | undefined {
  if (shipped) return GOLDEN;
  const project = projectOf(path);
  return project === ROOT ? undefined : join(project, "golden");
}

/** A study's files, relative to the golden folder and without ".json". Each example case has its own. */
export function filesOf(study: string, folder: string = GOLDEN): string[] {
  return study === "examples" && folder === GOLDEN
    ? exampleNames().map((name) => `cases/${name}`)
    : [`studies/${study}`];
}

export function recordsFor(report: StudyReport, file: string): GoldenRecord[] {
  return report.kept
    .filter((each) => !file.startsWith("cases/") || each.file === file)
    .map(({ file: _, ...record }) => record);
}

/** In a user's golden folder only studies/ is darcylab's to judge. */
export function orphans(folder: string = GOLDEN, names: readonly string[] = studyNames()): string[] {
  const owned = new Set([
    "cases",
    "studies",
    ...names.flatMap((name) => filesOf(name, folder)).map((file) => `${file}.json`),
  ]);
  const found = existsSync(folder) ? readdirSync(folder, { recursive: true, encoding: "utf8" }) : [];
  return found
    .map((name) => name.replaceAll("\\", "/"))
    .filter((name) => !owned.has(name) && !/(^|\/)\./.test(name) && (folder === GOLDEN || name.startsWith("studies/")))
    .sort();
}

const problem = (file: string, quantity: string, place: string): Difference => ({
  file: `golden/${file}.json`,
  quantity,
  place,
  old: null,
  new: null,
  tolerance: null,
});

function differenceIn(
  file: string,
  old: GoldenRecord,
  now: GoldenRecord,
): { difference: Difference; figure?: Figure } | undefined {
  if (old.level !== now.level)
    return { difference: problem(file, old.name, `it was of the ${old.level} level and is of the ${now.level}`) };
  if (old.values.length !== now.values.length)
    return { difference: problem(file, old.name, `it had ${old.values.length} values and has ${now.values.length}`) };
  const gaps = old.values.map((value, k) => now.values[k] - value);
  const hasMoved = (k: number): boolean =>
    !(Math.abs((now.at?.[k] ?? 0) - (old.at?.[k] ?? 0)) <= 1e-5 * Math.abs(old.at?.[k] ?? 0));
  const [worst] = gaps
    .map((_, k) => k)
    .filter((k) => !(Math.abs(gaps[k]) <= old.tolerance) || hasMoved(k))
    .sort((a, b) => Math.abs(gaps[b]) - Math.abs(gaps[a]));
  if (worst === undefined) return undefined;
  const places = old.at ?? [0];
  const place = old.at
    ? `at ${old.at[worst]}${hasMoved(worst) ? `, now at ${now.at?.[worst]}` : ""}`
    : "its only value";
  const band = [-1, 1].map((side) => ({
    label: side > 0 ? "tolerance" : "",
    style: "dashed" as const,
    colour: 7,
    points: [places[0] - 0.5, places[places.length - 1] + 0.5].map((x) => [x, side * old.tolerance]),
  }));
  return {
    difference: {
      ...problem(file, old.name, place),
      old: old.values[worst],
      new: now.values[worst],
      tolerance: old.tolerance,
    },
    figure: {
      name: "",
      caption: `Change from the golden file: ${old.name}`,
      x: { label: "place" },
      y: { label: "new − old" },
      series: [
        { label: "change", style: "joined", colour: 1, points: gaps.map((gap, k) => [places[k], gap]) },
        ...band,
      ],
    },
  };
}

/** A file that is missing or corrupt is a difference, also for a study that did not run to its end. */
export function compareFile(
  report: StudyReport,
  file: string,
  level: Level,
  folder: string = GOLDEN,
): { difference: Difference; figure?: Figure }[] {
  const path = join(folder, `${file}.json`);
  if (!existsSync(path)) return [{ difference: problem(file, "the file", "it is missing") }];
  let stored: GoldenRecord[];
  try {
    stored = readJson(GoldenSchema, path).records.filter(
      (record) => LEVELS.indexOf(record.level) <= LEVELS.indexOf(level),
    );
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return [{ difference: problem(file, "the file", `it is corrupt${error.message.replace(path, "")}`) }];
  }
  if (report.reason !== undefined) return [];
  const found = recordsFor(report, file);
  const added = found.filter(({ name }) => !stored.some((old) => old.name === name));
  return [
    ...stored.flatMap((old) => {
      const now = found.find(({ name }) => name === old.name);
      return (
        (now
          ? differenceIn(file, old, now)
          : { difference: problem(file, old.name, "the study no longer computes it") }) ?? []
      );
    }),
    ...added.map(({ name }) => ({ difference: problem(file, name, "the file does not have it") })),
  ];
}

export function withGolden(report: StudyReport, level: Level, folder: string = GOLDEN): StudyReport {
  const found = filesOf(report.name, folder).flatMap((file) => compareFile(report, file, level, folder));
  const plots = found
    .flatMap(({ figure }) => figure ?? [])
    .slice(0, MOST_PLOTS)
    .map((figure, k) => ({ ...figure, name: `golden-${k + 1}` }));
  const verdict = found.length > 0 ? "failed" : report.verdict;
  return {
    ...report,
    verdict,
    golden: found.map(({ difference }) => difference),
    figures: [...report.figures, ...plots],
  };
}
