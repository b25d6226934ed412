/** Judges the solver's answer to a creeping scene by that of the finite volumes. */
import { interpretCase } from "../../workbench/case/case.js";
import type { Case } from "../../workbench/case/schema.js";
import { unitOf } from "../../workbench/case/units.js";
import { runCase } from "../../workbench/run/run-case.js";
import type { Lab } from "../lab.js";
import { total } from "../numerics.js";
import { limitOf, steadyFlow } from "../oracles/finite-volumes/flow.js";
import { movingFront } from "../oracles/finite-volumes/front.js";
import { forFiniteVolumes } from "./reference.js";
import { placesIn, type Scene, spacingOf, type Three, three } from "./scene.js";
import { type Finding, solverFor } from "./trials.js";

export const VERDICTS = ["within 3 %", "within its grid error", "off, and warned", "wrong"] as const;

export interface Agreement extends Finding {
  readonly verdict: (typeof VERDICTS)[number];
  readonly warnings: readonly string[];
  readonly hasFront: boolean;
}

/** A method's result in SI, cell by cell. `liquid` is the share of a cell that is liquid. */
interface Solution {
  readonly cells: Three;
  readonly liquid: readonly number[];
  readonly pressure: readonly number[];
  readonly meanVelocity: readonly number[];
}

/** Each is a vector, and its error is the length of the difference over its own. */
type Answers = Record<string, readonly number[]>;

const TOLERANCE = 0.03;
/** Roache's factor of safety, on an error that is taken to be of first order. */
const SAFETY = 1.25;

function answersOf(source: Case, { cells, liquid, pressure, meanVelocity }: Solution): Answers {
  const { wet, scene } = forFiniteVolumes(source);
  const points = placesIn(cells).map((place) =>
    three((a) => ((place[a] + 0.5) * source.grid.cells[a] * spacingOf(source)) / cells[a]),
  );
  const mean = (value: (cell: number) => number): number => total(points.map((_, cell) => value(cell))) / points.length;
  if (source.liquid) {
    const gained = (cell: number): number => (wet(points[cell]) ? 0 : liquid[cell]);
    // Moments about both ends of each axis say where the liquid is, however the scene is turned.
    const moments = [0, 1, 2].flatMap((a) => {
      const along = (cell: number): number => points[cell][a] / (source.grid.cells[a] * spacingOf(source));
      return cells[a] === 1
        ? []
        : [mean((cell) => gained(cell) * along(cell)), mean((cell) => gained(cell) * (1 - along(cell)))];
    });
    return { "liquid taken up": [mean(gained)], "moments of the liquid": moments };
  }
  const faces = [...Object.values(source.boundaries ?? {}), ...(source.patches ?? [])].filter(
    (face) => typeof face === "object",
  );
  const pressures = faces.flatMap((face) => (face.pressure === undefined ? [] : [Number(face.pressure)]));
  if (faces.length === pressures.length) return { "mean velocity": meanVelocity };
  const above = (cell: number): number => (scene.solid?.(points[cell]) ? 0 : pressure[cell] - pressures[0]);
  return { "mean velocity": meanVelocity, "mean pressure above the outlet": [mean(above)] };
}

async function solved(source: Case, refinement: number, lab: Lab): Promise<{ answers: Answers; warnings: string[] }> {
  const loaded = interpretCase(source, "the scene", refinement);
  const { summary, fields } = await runCase(loaded, solverFor(lab));
  if (summary.error) throw new Error(summary.error);
  if (summary.stopReason === "steps") throw new Error(`it has not ended after ${summary.steps} steps`);
  const cells = three((a) => summary.cells[a]);
  const values = placesIn(cells).map((place) => fields.ofCell(fields.grid.cellAt(...place)));
  const answers = answersOf(source, {
    cells,
    liquid: values.map(({ fill, porosity }) => fill * porosity),
    pressure: values.map(({ pressure }) => pressure * unitOf("pressure", loaded.scales)),
    meanVelocity: summary.meanVelocity.map(Number),
  });
  return { answers, warnings: summary.warnings ?? [] };
}

/** The limit of the finite volumes, and how unsure that is. */
function referenceFor(source: Case, splits: readonly number[]): { answers: Answers; doubts: Answers } {
  const { scene, wet } = forFiniteVolumes(source);
  const results = splits.map((split) => {
    const flow = source.liquid
      ? movingFront(scene, { time: Number(source.stop?.time), wet, split })
      : steadyFlow(scene, split);
    return answersOf(source, { cells: source.grid.cells, liquid: [], ...flow });
  });
  const limits = (part: "value" | "error"): Answers =>
    Object.fromEntries(
      Object.entries(results[0]).map(([name, values]) => [
        name,
        values.map(
          (_, k) =>
            limitOf(
              splits,
              results.map((result) => result[name][k]),
            )[part],
        ),
      ]),
    );
  return { answers: limits("value"), doubts: limits("error") };
}

const distance = (one: readonly number[], other: readonly number[]): number =>
  Math.hypot(...one.map((value, k) => value - other[k]));

export async function agreementOf({ source }: Scene, lab: Lab): Promise<Agreement> {
  const { answers, warnings } = await solved(source, 1, lab);
  const isFlat = source.grid.cells.includes(1);
  const hasFront = Boolean(source.liquid);
  const judged = (reference: Answers, allowance: (name: string) => number): Finding & { allowed: number } => {
    const findings = Object.entries(reference).map(([what, values]) => {
      const [size, shown] = [
        Math.hypot(...values),
        (list: readonly number[]) => list.map((value) => value.toPrecision(4)).join(", "),
      ];
      const where = `${shown(answers[what])} in place of ${shown(values)}`;
      return {
        what,
        where,
        error: distance(answers[what], values) / size,
        allowed: Math.max(TOLERANCE, allowance(what) / size),
      };
    });
    return findings.toSorted((a, b) => b.error / b.allowed - a.error / a.allowed)[0];
  };
  let reference = referenceFor(source, hasFront && !isFlat ? [1, 2] : [1, 2, 3]);
  let finding = judged(reference.answers, () => 0);
  if (finding.error > TOLERANCE && isFlat) {
    reference = referenceFor(source, hasFront ? [2, 3, 4] : [2, 4, 6]);
    finding = judged(reference.answers, () => 0);
  }
  if (finding.error <= TOLERANCE) return { ...finding, verdict: VERDICTS[0], warnings, hasFront };
  if (warnings.length > 0) return { ...finding, allowed: undefined, verdict: VERDICTS[2], warnings, hasFront };

  // A finer grid that moves away from the finite volumes excuses nothing.
  const finer = (await solved(source, 2, lab)).answers;
  finding = judged(reference.answers, (name) => {
    const isCloser = distance(finer[name], reference.answers[name]) < distance(answers[name], reference.answers[name]);
    return Math.hypot(...reference.doubts[name]) + (isCloser ? 2 * SAFETY * distance(answers[name], finer[name]) : 0);
  });
  const where = `${finding.where}; on a grid twice as fine ${finer[finding.what].map((value) => value.toPrecision(4)).join(", ")}`;
  return { ...finding, where, verdict: VERDICTS[finding.error <= finding.allowed ? 1 : 3], warnings, hasFront };
}
