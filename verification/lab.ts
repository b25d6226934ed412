/** What a study works with: it runs the solver, and keeps the gates, tables and figures. */

import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Fields } from "../solver/fields.js";
import type { BackendChoice } from "../solver/kernel/backends.js";
import type { Problem } from "../solver/problem.js";
import type { Stop } from "../solver/running/watch.js";
import type { Options } from "../solver/state/layout.js";
import { interpretCase, type LoadedCase, readCase } from "../workbench/case/case.js";
import { examplePath } from "../workbench/case/examples.js";
import type { Case } from "../workbench/case/schema.js";
import { type RunOptions, run } from "../workbench/run/drive.js";
import { type CaseResult, runCase } from "../workbench/run/run-case.js";
import { Simulation } from "../workbench/run/simulation.js";
import { checkFigure, type Figure, type Picture } from "./figures.js";
import { type Evidence, type Gate, Gates, type Tolerance } from "./gates.js";
import { type Observation, ofFigure, ofGate, ofPicture } from "./golden/records.js";
import { LEVELS, type Level, reaches } from "./levels.js";
import { demand } from "./misuse.js";
import type { StudyReport, Table } from "./results.js";

export interface Settings {
  readonly level: Level;
  readonly backend: BackendChoice;
  /** For each simulation. Studies run side by side, so the default is 1. */
  readonly threads?: number;
  /** The folder of reference data that is not shipped. */
  readonly data?: string;
  /** The report's folder, where a study may leave what shows a failure. Only `verify` has one. */
  readonly out?: string;
  /** Other random scenes than the fixed set. */
  readonly scenes?: { readonly count: number; readonly seed: number };
  /** Runs only the portable part of a study: on `other`, or without that on this package's solver. */
  readonly onlyPortable?: boolean;
  readonly other?: OtherSolver;
}

export interface OtherSolver {
  readonly command: readonly string[];
  readonly order: number;
  /** Where its cases and its fields are kept. */
  readonly folder: string;
  /** Seconds for all the cases of one study. */
  readonly timeout: number;
}

export type { Tolerance };

export class NotRun extends Error {}

export class Lab {
  readonly gates: Gate[] = [];
  readonly tables: Table[] = [];
  readonly figures: Figure[] = [];
  readonly pictures: Picture[] = [];
  readonly kept: StudyReport["kept"] = [];
  /** Gates by what they prove: `lab.invariant.atMost(…)`. gates.ts says what each label means. */
  readonly oracle: Gates = this.labelled("oracle");
  readonly invariant: Gates = this.labelled("invariant");
  readonly experiment: Gates = this.labelled("experiment");
  readonly regression: Gates = this.labelled("regression");
  /** Whether the study has used this package's solver. A user's study may well not. */
  hasSimulated = false;
  private level: Level = "quick";
  private file?: string;
  private readonly pending = new Set<Promise<void>>();
  private readonly names = new Set<string>();

  constructor(
    readonly settings: Settings,
    readonly evidence: Evidence = "oracle",
    private readonly onGate?: (gate: Gate) => void,
  ) {}

  /** The back end and the threads that the solver is to be given. */
  get solver(): Options {
    this.hasSimulated = true;
    return { backend: this.settings.backend, threads: this.settings.threads ?? 1 };
  }

  /** Hands `use` a simulation, and closes it afterwards. */
  async using<T>(problem: Problem, use: (simulation: Simulation) => T | Promise<T>, options: Options = {}): Promise<T> {
    const simulation = await Simulation.create(problem, { ...this.solver, ...options });
    try {
      return await use(simulation);
    } finally {
      await simulation.close();
    }
  }

  /** The final fields. Where `stop` has both rules, reaching `steps` before steadiness is an error. */
  simulate(problem: Problem, stop: Stop, options: Options & RunOptions = {}): Promise<Fields> {
    demand(typeof stop === "object", "lab.simulate", "the stop", stop, "Write { steps: 1000 } or { steady: 1e-8 }");
    const remedy = "Give a problem, such as lab.example(name).problem. A whole case goes to lab.run";
    demand(problem?.cells !== undefined, "lab.simulate", "the first argument", problem, remedy);
    const finish = async (simulation: Simulation): Promise<Fields> => {
      const { fields, reason, divergence } = await run(simulation, stop, options);
      if (divergence) throw new Error(divergence.message);
      if (stop.steady !== undefined && reason === "steps") throw new Error(`not steady after ${fields.step} steps`);
      return fields.copy();
    };
    return this.using(problem, finish, options);
  }

  /** One of the shipped cases, with some of its top-level keys replaced. */
  example(name: string, changes: Partial<Case> = {}): LoadedCase {
    const path = examplePath(name);
    return interpretCase({ ...readCase(path), ...changes }, path);
  }

  /** Runs a case as `darcylab run` does, without writing files. */
  async run(loaded: LoadedCase): Promise<CaseResult> {
    demand(loaded?.problem !== undefined, "lab.run", "its argument", loaded, "Give it interpretCase(case, name)");
    const result = await runCase(loaded, this.solver);
    if (result.summary.error) throw new Error(result.summary.error);
    return result;
  }

  /** Does this part only at the given level and above. */
  async from(level: Level, part: () => Promise<void> | void): Promise<void> {
    demand(LEVELS.includes(level), "lab.from", "the level", level, `Give one of ${LEVELS.join(", ")}`);
    if (!reaches(this.settings.level, level)) return;
    const outer = this.level;
    this.level = level;
    await this.awaited(part);
    this.level = outer;
  }

  /** Ends the study as "not run", for want of something that it needs. */
  notRun(reason: string): never {
    throw new NotRun(reason);
  }

  /** A file of the data that is not shipped. Without --data the study is not run; with it, the file must be there. */
  dataFile(name: string): string {
    const path = join(this.settings.data ?? this.notRun(`it needs --data DIR, with ${name} in it`), name);
    if (!existsSync(path)) throw new Error(`${path} is missing. Check --data`);
    return path;
  }

  within(name: string, computed: number, expected: number, tolerance: Tolerance): void {
    this[this.evidence].within(name, computed, expected, tolerance);
  }

  atMost(name: string, computed: number, bound: number): void {
    this[this.evidence].atMost(name, computed, bound);
  }

  atLeast(name: string, computed: number, bound: number): void {
    this[this.evidence].atLeast(name, computed, bound);
  }

  table(caption: string, columns: string[], rows: (string | number | null)[][]): void {
    demand(
      typeof caption === "string" && Array.isArray(columns),
      "lab.table",
      "the start",
      [caption, columns],
      "Give a caption, then a list of headings",
    );
    const isCell = (cell: unknown): boolean =>
      cell === undefined || cell === null || ["string", "number"].includes(typeof cell);
    const call = `lab.table(${JSON.stringify(caption)}, …)`;
    for (const row of Array.isArray(rows) ? rows : [undefined])
      demand(
        Array.isArray(row) && row.every(isCell),
        call,
        "a row",
        row,
        "Give a list of rows, each a list of numbers and texts",
      );
    this.tables.push({ caption, columns, rows });
  }

  figure(figure: Figure): void {
    checkFigure(figure);
    this.figures.push(figure);
    this.keep(...ofFigure(figure));
  }

  picture(picture: Picture): void {
    this.pictures.push(picture);
    this.keep(...ofPicture(picture));
  }

  /** Adds to what the golden file holds. Gates, figures and pictures go there by themselves. */
  keep(...observations: Observation[]): void {
    for (const { name, ...rest } of observations) {
      // A golden file finds its records by name, so those that share one are numbered.
      const isTaken = (each: string): boolean => this.names.has(`${this.file}\n${each}`);
      let unique = name;
      for (let n = 2; isTaken(unique); n++) unique = `${name} (${n})`;
      this.names.add(`${this.file}\n${unique}`);
      this.kept.push({ name: unique, level: this.level, ...rest, file: this.file });
    }
  }

  /** Sends what is kept from now on to another of the study's golden files. */
  into(file: string): void {
    this.file = file;
  }

  /** Work that holds gates. A study that forgets to await it must not pass without them. */
  async awaited(work: () => Promise<void> | void): Promise<void> {
    const promise = Promise.resolve(work());
    this.pending.add(promise);
    await promise.finally(() => this.pending.delete(promise));
  }

  async finish(): Promise<void> {
    while (this.pending.size > 0) await Promise.all(this.pending);
  }

  /** Every gate passes through here. */
  record(gate: Gate): void {
    this.gates.push(gate);
    this.keep(ofGate(gate));
    this.onGate?.(gate);
  }

  private labelled(evidence: Evidence): Gates {
    return new Gates(evidence, (gate) => this.record(gate));
  }
}
