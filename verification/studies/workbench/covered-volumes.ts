import { AXES, type Triple, triple } from "../../../solver/lattice.js";
import { coverage } from "../../../workbench/case/coverage.js";
import { inside, type Region } from "../../../workbench/case/regions.js";
import { largest, mean, range, total } from "../../numerics.js";
import { seededRandom } from "../../random.js";
import { defineStudy } from "../../study.js";

const centresOf = ([nx, ny, nz]: Triple): Triple[] =>
  range(nx * ny * nz).map((k) => [(k % nx) + 0.5, (Math.floor(k / nx) % ny) + 0.5, Math.floor(k / (nx * ny)) + 0.5]);

const ball = (radius: number): number => (4 / 3) * Math.PI * radius ** 3;
const cap = (radius: number, height: number): number => Math.PI * height ** 2 * (radius - height / 3);
const volumeOf = (regions: readonly Region[], cells: Triple): number =>
  total(centresOf(cells).map(coverage(regions, cells)));

/** Points of Roberts' sequence, which fill a cell evenly and line up with no face. */
const POINTS = range(600).map((k) => triple((axis) => ((k * 1.2207440846 ** -(axis + 1)) % 1) - 0.5));

export default defineStudy({
  title: "The volumes of regions",
  claim: "Each cell gets the share of it that a union of regions truly covers.",
  oracle:
    "The volumes of boxes, discs, spheres, cylinders, caps and lenses; and in each cell, a count of the points that lie inside.",
  method:
    "Shapes at random places, turned to each axis. Boxes are exact, and round shapes are stated to 1e-4 of a cell.",
  evidence: "oracle",
  seconds: 0.5,
  run(lab) {
    const random = seededRandom(5);
    for (const axis of AXES) {
      const along = (size: number, rest: number): Triple => triple((a) => (a === axis ? size : rest));
      const cells = along(10, 7);
      const [center, radius] = [triple(() => 3.2 + 0.6 * random()), 2.3 + 0.6 * random()];
      const sphere = { sphere: { center, radius } };
      const [min, max] = [triple(() => 2 * random()), triple(() => 3 + 2 * random())];
      const boxes = [0, 0.6].map((by) => ({
        box: { min: triple((a) => min[a] + by), max: triple((a) => max[a] + by) },
      }));
      const block = (less: number): number => AXES.reduce<number>((all, a) => all * (max[a] - min[a] - less), 1);
      const twin = { sphere: { center: triple((a) => center[a] + along(3, 0)[a]), radius } };
      const floor = { box: { min: along(-1, -1), max: along(center[axis] - 0.9, 8) } };
      const [from, to] = [-1, 1].map((side) => triple((a) => center[a] + side * along(1.4, 0.7)[a]));
      const rod = { cylinder: { from, to, radius: 1.5 } };
      const shapes: [string, number, number, number][] = [
        ["two boxes that overlap", volumeOf(boxes, cells), 2 * block(0) - block(0.6), 1e-12],
        ["a disc", volumeOf([sphere], along(1, 7)), Math.PI * radius ** 2, 1e-4],
        ["a slanting cylinder", volumeOf([rod], cells), Math.PI * 1.5 ** 2 * Math.hypot(2.8, 1.4, 1.4), 1e-3],
        ["a sphere", volumeOf([sphere], cells), ball(radius), 1e-4],
        ["two spheres", volumeOf([sphere, twin], cells), 2 * ball(radius) - 2 * cap(radius, radius - 1.5), 1e-4],
        [
          "a sphere in a floor",
          volumeOf([floor, sphere], cells) - volumeOf([floor], cells),
          cap(radius, radius + 0.9),
          1e-4,
        ],
      ];
      for (const [name, found, exact, relative] of shapes)
        lab.within(`axis ${axis}: ${name}`, found, exact, { relative });

      const regions = [boxes[0], twin, rod];
      const [share, tests] = [coverage(regions, cells), regions.map((region) => inside(region, cells))];
      const counted = (centre: Triple): number =>
        mean(POINTS.map((point) => Number(tests.some((test) => test(triple((a) => centre[a] + point[a]))))));
      const gaps = centresOf(cells).flatMap((centre, k) => (k % 3 === axis ? [share(centre) - counted(centre)] : []));
      lab.atMost(`axis ${axis}: a cell's share against its count of ${POINTS.length} points`, largest(gaps), 0.03);
    }
  },
});
