/** Judges the solver's answer to a creeping scene by that of the finite volumes. */
import { interpretCase } from "../../workbench/case/case.js";
import type { Case } from "../../workbench/case/schema.js";
import { unitOf } from "../../workbench/case/units.js";
import { runCase } from "../../workbench/run/run-case.js";
import type { Lab } from "../lab.js";
import { total } from "../numerics.js";
import { type Flow, limitOf, steadyFlow } from "../oracles/finite-volumes/flow.js";
import { movingFront } from "../oracles/finite-volumes/front.js";
import { forFiniteVolumes } from "./reference.js";
import { placesIn, type Scene, spacingOf, type Three, three } from "./scene.js";
import { type Finding, solverFor } from "./trials.js";

export const VERDICTS = ["within 3 %", "within its grid error", "off, and warned", "wrong"] as const;

export interface Agreement extends Finding {
  readonly verdict: (typeof VERDICTS)[number];
  /** The greatest error of its answers. */
  readonly greatest: number;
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

type Reference = readonly { readonly what: string; readonly values: readonly number[]; readonly doubt: number }[];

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

/** The limit of the finite volumes from some splits, and how unsure that is. No split is solved twice. */
function referenceFor(source: Case): (splits: readonly number[]) => Reference {
  const { scene, wet } = forFiniteVolumes(source);
  const known: Answers[] = [];
  const answersAt = (split: number): Answers => {
    const time = Number(source.stop?.time);
    const flow = (): Flow => (source.liquid ? movingFront(scene, { time, wet, split }) : steadyFlow(scene, split));
    known[split] ??= answersOf(source, { cells: source.grid.cells, liquid: [], ...flow() });
    return known[split];
  };
  return (splits) => {
    const results = splits.map(answersAt);
    return Object.entries(results[0]).map(([what, values]) => {
      const limits = values.map((_, k) =>
        limitOf(
          splits,
          results.map((result) => result[what][k]),
        ),
      );
      return { what, values: limits.map(({ value }) => value), doubt: Math.hypot(...limits.map(({ error }) => error)) };
    });
  };
}

const distance = (one: readonly number[], other: readonly number[]): number =>
  Math.hypot(...one.map((value, k) => value - other[k]));

const shown = (values: readonly number[]): string => values.map((value) => value.toPrecision(4)).join(", ");

/** The answer that uses most of its allowance, which is 3 % or else the given difference. */
function worstOf(
  answers: Answers,
  reference: Reference,
  allowance: (of: Reference[number]) => number = () => 0,
): Required<Finding> {
  const findings = reference.map((each) => {
    const { what, values } = each;
    const size = Math.hypot(...values);
    const where = `${shown(answers[what])} in place of ${shown(values)}`;
    return {
      what,
      where,
      error: distance(answers[what], values) / size,
      allowed: Math.max(TOLERANCE, allowance(each) / size),
    };
  });
  return findings.toSorted((a, b) => b.error / b.allowed - a.error / a.allowed)[0];
}

export async function agreementOf({ source }: Scene, lab: Lab): Promise<Agreement> {
  const { answers, warnings } = await solved(source, 1, lab);
  const [isFlat, hasFront] = [source.grid.cells.includes(1), Boolean(source.liquid)];

  // Two grids of finite volumes can only acquit. A third is added where they do not, and a fourth where doubt remains.
  const excess = ({ what, values }: Reference[number]): number =>
    distance(answers[what], values) - TOLERANCE * Math.hypot(...values);
  const limit = referenceFor(source);
  let reference = limit([1, 2]);
  if ((isFlat || !hasFront) && reference.some((each) => excess(each) > -2 * each.doubt)) reference = limit([1, 2, 3]);
  if (isFlat && reference.some((each) => Math.abs(excess(each)) < 2 * each.doubt)) reference = limit([2, 3, 4]);

  const plain = worstOf(answers, reference);
  const told = { greatest: plain.error, warnings, hasFront };
  if (plain.error <= TOLERANCE) return { ...plain, ...told, verdict: VERDICTS[0] };
  if (warnings.length > 0) return { ...plain, ...told, allowed: undefined, verdict: VERDICTS[2] };

  // A finer grid that moves away from the finite volumes excuses nothing. At corners it takes two halvings to show the trend.
  const refined = async (ratio: number): Promise<Agreement> => {
    const finer = (await solved(source, ratio, lab)).answers;
    const finding = worstOf(answers, reference, ({ what, values, doubt }) => {
      const isCloser = distance(finer[what], values) < distance(answers[what], values);
      return doubt + (isCloser ? (SAFETY * ratio * distance(answers[what], finer[what])) / (ratio - 1) : 0);
    });
    const where = `${finding.where}; on a grid ${ratio} times as fine ${shown(finer[finding.what])}`;
    return { ...finding, ...told, where, verdict: VERDICTS[finding.error <= finding.allowed ? 1 : 3] };
  };
  const halved = await refined(2);
  return halved.verdict === "wrong" ? refined(4) : halved;
}
