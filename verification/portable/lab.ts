/** What the portable part of a study works with: a case goes in and fields come out, whoever's solver it is. */
import { rmSync } from "node:fs";
import { join } from "node:path";
import { InputError, messageOf } from "../../solver/errors.js";
import { interpretCase, type LoadedCase, validateCase } from "../../workbench/case/case.js";
import type { Case } from "../../workbench/case/schema.js";
import { makeFolder, writeAtomically } from "../../workbench/formats/files.js";
import { formatJson } from "../../workbench/formats/json.js";
import type { Figure } from "../figures.js";
import { Gates } from "../gates.js";
import { type Lab, NotRun, type OtherSolver } from "../lab.js";
import { demand, StudyError } from "../misuse.js";
import { inTurn, type Point } from "../numerics.js";
import type { Refinement, Skipped } from "../results.js";
import { joinCommand, runCommand } from "./command.js";
import { observedOrder, remainingError } from "./limits.js";
import { ownSolution, readSolution, type Solution } from "./solution.js";

/** The exit status by which a solver says that it cannot do a case. */
const DECLINED = 3;
/** On grids that run in seconds, a sound scheme may still fall this far short of its order. */
const ORDER_SLACK = 0.2;
const [OWN_ORDER, MOST_STEPS] = [2, 4e6];

export interface Demands {
  /** The most that can be asked of any scheme, as at a jump or a front. */
  readonly highestOrder?: number;
  /** An error below this counts as none. 1e-5 by default, which six printed digits allow. */
  readonly floor?: number;
  /** The error that may remain after extrapolation. 0.002 by default. */
  readonly limit?: number;
}

export class PortableLab extends Gates {
  /** The order that the solver claims. */
  readonly order: number;
  readonly skipped: Skipped[] = [];
  readonly refinements: Refinement[] = [];
  private readonly began = performance.now();
  private cases = 0;
  private seconds = 0;

  constructor(
    private readonly lab: Lab,
    private readonly name: string,
  ) {
    super(lab.evidence, (gate) => lab.record(gate));
    this.order = lab.settings.other?.order ?? OWN_ORDER;
  }

  /** The final fields of a case, which is in lattice units unless it says otherwise. */
  async solve(given: Omit<Case, "version" | "units" | "model"> & Partial<Pick<Case, "units">>): Promise<Solution> {
    const whole = { version: 1, units: "lattice", model: "physical", ...given, output: { formats: ["csv"] } };
    const loaded = interpretCase(validateCase(JSON.parse(JSON.stringify(whole)), this.name), this.name);
    const { other } = this.lab.settings;
    return other ? this.byCommand(loaded, other) : this.byOwnSolver(loaded);
  }

  /** A part that is "not run" if the solver declines one of its cases. The study goes on with the next. */
  part(name: string, work: () => Promise<void>): Promise<void> {
    return this.lab.awaited(async () => {
      try {
        await work();
      } catch (error) {
        if (!(error instanceof NotRun)) throw error;
        this.skipped.push({ name, reason: error.message });
      }
    });
  }

  /** A part that gates the order and the limit of each relative error that `errorsAt` names. */
  converges(
    name: string,
    grids: readonly number[],
    errorsAt: (cells: number) => Promise<Record<string, number>>,
    { highestOrder = Number.POSITIVE_INFINITY, floor = 1e-5, limit = 0.002 }: Demands = {},
  ): Promise<void> {
    const call = `lab.converges(${JSON.stringify(name)}, …)`;
    const isRising = Array.isArray(grids) && grids.length > 1 && grids.every((cells, k) => cells > (grids[k - 1] ?? 0));
    demand(isRising, call, "the list of grids", grids, "Give two or more numbers of cells, coarsest first");
    const order = Math.min(this.order, highestOrder);
    return this.part(name, async () => {
      const runs = await inTurn(grids, async (cells) => {
        const before = this.seconds;
        const errors = await errorsAt(cells);
        demand(Object.keys(errors ?? {}).length > 0, call, "the result", errors, "Name the errors: { velocity: 0.01 }");
        return { errors, seconds: this.seconds - before };
      });
      for (const quantity of Object.keys(runs[0].errors)) {
        const [title, errors] = [`${name}, ${quantity}`, runs.map((run) => run.errors[quantity])];
        this.refinements.push({
          name: title,
          cells: [...grids],
          errors,
          floor,
          seconds: runs.map((run) => run.seconds),
        });
        const points = errors.map((error, k): Point => [grids[k], error]);
        const observed = observedOrder(points, floor);
        if (observed === undefined) {
          this.atMost(`${title}: error, too small to have an order`, errors[errors.length - 1], floor);
          continue;
        }
        this.atLeast(`${title}: order`, observed, order - ORDER_SLACK);
        this.atMost(`${title}: error left in the limit`, remainingError(points, order), limit);
      }
    });
  }

  figure(figure: Figure): void {
    this.lab.figure(figure);
  }

  table(...table: Parameters<Lab["table"]>): void {
    this.lab.table(...table);
  }

  private async byOwnSolver(loaded: LoadedCase): Promise<Solution> {
    // The kernel is built before the clock starts, as another solver's program was.
    if (this.lab.settings.onlyPortable) await this.lab.using(loaded.problem, (simulation) => simulation.step(2));
    const began = performance.now();
    const result = await this.lab.run({ ...loaded, stop: { ...loaded.stop, steps: loaded.stop.steps ?? MOST_STEPS } });
    if (result.summary.steps >= MOST_STEPS) throw new StudyError(`not finished after ${MOST_STEPS} steps`);
    this.seconds += (performance.now() - began) / 1000;
    return ownSolution(result.loaded, result.fields);
  }

  /** The case and its folder are kept, so that the command in a complaint can be run again. */
  private async byCommand(loaded: LoadedCase, { command, folder, timeout }: OtherSolver): Promise<Solution> {
    const out = join(folder, `${this.name}-${++this.cases}`);
    rmSync(out, { recursive: true, force: true });
    makeFolder(out);
    writeAtomically(`${out}.json`, formatJson(loaded.source));
    const words = [...command, `${out}.json`, out];
    const left = timeout - (performance.now() - this.began) / 1000;
    const { status, signal, timedOut, seconds, output } = await runCommand(words, left).catch((error) => {
      throw new StudyError(`The solver could not be started: ${messageOf(error)}.`);
    });
    this.seconds += seconds;
    const fail = (what: string): never => {
      const ending = output ? `The end of its output:\n${output}` : "It printed nothing.";
      throw new StudyError(`${what}\nThe command: ${joinCommand(words)}\n${ending}`);
    };
    if (timedOut) fail(`The solver timed out, ${timeout} s into the study, and was stopped. --timeout allows more.`);
    if (status === DECLINED) throw new NotRun(`the solver declined${output && `: ${output.split("\n").at(-1)}`}`);
    if (status !== 0) fail(`The solver ended with ${signal ?? `status ${status}`}.`);
    try {
      return readSolution(loaded, join(out, "fields.csv"));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return fail(error.message);
    }
  }
}
