import type { Fields } from "../../../solver/fields.js";
import { interpretCase } from "../../../workbench/case/case.js";
import type { Case } from "../../../workbench/case/schema.js";
import { sliceOf } from "../../../workbench/run/slice.js";
import type { Lab } from "../../lab.js";
import { inTurn, interpolate, type Point, range, total } from "../../numerics.js";
import { movingFront } from "../../oracles/finite-volumes/front.js";
import {
  CONTROL,
  DISC,
  fittedPermeability,
  flatArrivals,
  type Injection,
  misfit,
  POROSITY,
  SENSORS,
  SIDE,
  STRIP,
  WITH_DEFECTS,
} from "../../oracles/moulding.js";
import { defineStudy } from "../../study.js";

/** On this many cells the strip is one cell wide, to 0.3 %. */
const CELLS = 64;
/** A prediction may miss by this many times the control's own scatter. */
const SCATTERS = 2;
/** Seconds. */
const MIDWAY = 10;

function caseOf({ viscosity, inlet, defects }: Injection, permeability: number, cells: number): Case {
  const media: Record<Injection["defects"][number], NonNullable<Case["media"]>[number]> = {
    disc: {
      region: { sphere: { center: [...DISC.centre, 0], radius: DISC.radius } },
      porosity: DISC.porosity,
      permeability: DISC.shareOfPermeability * permeability,
    },
    strip: {
      region: { box: { min: [0, SIDE - STRIP.width, 0], max: [SIDE, SIDE, SIDE] } },
      porosity: STRIP.porosity,
      permeability: STRIP.permeability,
    },
  };
  return {
    version: 1,
    units: "SI",
    grid: { cells: [cells, defects.length > 0 ? cells : 1, 1], spacing: SIDE / cells },
    // The flow creeps, so the density has no effect.
    fluid: { dynamicViscosity: viscosity, density: 1000 },
    boundaries: {
      xMin: { pressure: inlet.map(([time, kilopascals]) => [time, 1000 * kilopascals]) },
      xMax: "vent",
      ...(defects.length > 0 && { yMin: "wall", yMax: "wall" }),
    },
    media: [{ porosity: POROSITY, permeability }, ...defects.map((defect) => media[defect])],
    liquid: [],
    stop: { filled: 0.995 },
  };
}

/** Bilinear between the four cells round a point, in the root of the time, which is what a front is linear in. */
function wetTimeAt(fields: Fields, [x, y]: Point, spacing: number): number {
  const { cells } = fields.grid;
  const weights = [x, y].map((position, axis) => {
    const at = Math.min(cells[axis] - 1, Math.max(0, position / spacing - 0.5));
    return [
      [Math.floor(at), 1 - (at % 1)],
      [Math.ceil(at), at % 1],
    ];
  });
  return (
    total(
      weights[0].flatMap(([i, a]) => weights[1].map(([j, b]) => a * b * Math.sqrt(fields.at(i, j).wetTime ?? -1))),
    ) ** 2
  );
}

async function inject(lab: Lab, run: Injection, permeability: number, cells = CELLS) {
  const { fields, loaded } = await lab.run(interpretCase(caseOf(run, permeability, cells), run.name));
  const { length, time } = loaded.scales;
  return {
    arrivals: SENSORS.map((sensor) => wetTimeAt(fields, sensor, length) * time),
    frame: { label: run.name, slice: sliceOf(fields, ({ wetTime = 0 }) => Math.max(0, wetTime) * time) },
  };
}

/** Whether a miss is the solver's: the same nominal mould by another method, while the resin races along the strip. */
async function againstFiniteVolumes(lab: Lab, run: Injection, permeability: number): Promise<void> {
  const loaded = interpretCase({ ...caseOf(run, permeability, CELLS), stop: { time: MIDWAY } }, run.name);
  const { fields } = await lab.run(loaded);
  const { fill } = movingFront(
    {
      cells: [CELLS, CELLS, 1],
      spacing: SIDE / CELLS,
      viscosity: run.viscosity,
      sides: {
        xMin: { pressure: (time) => 1000 * interpolate(run.inlet, time) },
        xMax: { vent: 0 },
        yMin: "wall",
        yMax: "wall",
      },
      medium([x, y]) {
        if (y > SIDE - STRIP.width) return STRIP;
        const isInDisc = Math.hypot(x - DISC.centre[0], y - DISC.centre[1]) < DISC.radius;
        return isInDisc
          ? { porosity: DISC.porosity, permeability: DISC.shareOfPermeability * permeability }
          : { porosity: POROSITY, permeability };
      },
    },
    { time: MIDWAY },
  );
  for (const [name, row] of Object.entries({
    "in the strip": CELLS - 1,
    "mid-way across": CELLS / 2,
    "in the disc": 19,
  })) {
    const [computed, expected] = [(x: number) => fields.at(x, row).fill, (x: number) => fill[x + CELLS * row]].map(
      (at) => total(range(CELLS).map(at)),
    );
    lab.oracle.within(`${run.name}: cells wet ${name} after ${MIDWAY} s, against finite volumes`, computed, expected, {
      relative: 0.03,
    });
  }
}

export default defineStudy({
  title: "A moulding experiment: one run fitted, two predicted",
  claim:
    "With K fitted to a plain preform, resin is predicted to arrive round a denser disc within the experiment's scatter, though no better than if the disc were ignored. With an open strip along one edge the prediction misses: the measured resin takes about twice as long along the strip as its nominal permeability gives.",
  oracle:
    "Arrival times at 23 pressure sensors, derived from the records of Iglesias, Causon, Matveev, Endruweit & Tretyakov (arXiv:2512.20268). Viscosities and nominal defects are from Causon et al. (2024).",
  method:
    "K alone is fitted, to the control, by the closed form of a flat front under the measured inlet pressure. The misfit is the rms error in time over the rms time. The control's misfit is the experiment's own scatter, and a prediction may have twice that; it must also beat the prediction that ignores the defects. Both tests were fixed before the two runs were looked at, and each run meets one of them. At the full level, finite volumes solve the same nominal mould, to tell an error of the solver from one of the inputs. 64 × 64 cells. An arrival is the cell's time of wetting; the sensors' threshold of 1 kPa delays theirs by about 2 %, which K absorbs.",
  formulas: [String.raw`x^2 = \frac{2K}{\varepsilon\mu}\int_0^t p\,dt`],
  evidence: "experiment",
  inQuick: false,
  seconds: 20,
  async run(lab) {
    const permeability = fittedPermeability(CONTROL);
    const flat = flatArrivals(CONTROL, permeability);
    const scatter = misfit(flat, CONTROL.arrivals);
    const control = await inject(lab, CONTROL, permeability);
    lab.oracle.atMost("control: misfit to the closed form", misfit(control.arrivals, flat), 0.01);

    const predictions = await inTurn(WITH_DEFECTS, (run) => inject(lab, run, permeability));
    const runs = [CONTROL, ...WITH_DEFECTS].map((run, k) => {
      const { arrivals } = [control, ...predictions][k];
      const [found, ignoring] = [arrivals, flatArrivals(run, permeability)].map((times) => misfit(times, run.arrivals));
      return { ...run, computed: arrivals, found, ignoring };
    });
    const [, disc, strip] = runs;
    lab.atMost("disc: misfit, against twice the control's scatter", disc.found, SCATTERS * scatter);
    lab.atMost("disc and strip: misfit, against that without the defects", strip.found, strip.ignoring);
    // The other two tests are not met. Their bounds only keep the misses from growing unseen.
    lab.regression.atMost(
      "NOT MET, disc: misfit over that without the disc (1 was asked)",
      disc.found / disc.ignoring,
      1.1,
    );
    lab.regression.atMost("NOT MET, disc and strip: misfit over the scatter (2 was asked)", strip.found / scatter, 2.7);
    await lab.from("full", () => againstFiniteVolumes(lab, WITH_DEFECTS[1], permeability));
    lab.table(
      `K = ${permeability.toPrecision(3)} m², from the control.`,
      ["run", "misfit", "misfit without the defects", "computed over measured, summed"],
      runs.map(({ name, found, ignoring, computed, arrivals }) => [
        name,
        found,
        ignoring,
        total(computed) / total(arrivals),
      ]),
    );
    lab.figure({
      name: "arrivals",
      caption: "Arrival at each sensor. The control is fitted; the others are predicted.",
      x: { label: "measured (s)" },
      y: { label: "computed (s)" },
      series: [
        ...runs.map(({ name, arrivals, computed }) => ({
          label: name,
          points: arrivals.map((time, k) => [time, computed[k]]),
        })),
        {
          label: "",
          style: "dashed",
          colour: 7,
          points: [
            [0, 0],
            [80, 80],
          ],
        },
      ],
    });
    if (predictions.length > 0)
      lab.picture({
        caption: "The predicted time of wetting",
        quantity: "t (s)",
        frames: predictions.map(({ frame }) => frame),
      });
  },
});
