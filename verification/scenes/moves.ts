/** The 48 turns and mirrors of the grid, and shifts along its periodic axes. */
import { AXIS_NAMES } from "../../solver/lattice.js";
import { FACE_NAMES } from "../../solver/problem.js";
import type { Case, CaseRegion } from "../../workbench/case/schema.js";
import type { Entries, Json, Scene, Three, Voxels } from "./scene.js";
import { indexIn, isEntries, placesIn, rewritten, spacingOf, three } from "./scene.js";

/** A scene is first shifted by whole cells. Then its axis `from[a]`, times `signs[a]`, becomes the axis a. */
export interface Move {
  readonly shift: Three;
  readonly from: Three;
  readonly signs: Three;
}

const ORDERS = ["012", "120", "201", "021", "102", "210"];

/** Number 0 leaves all as it is. */
export function turnNumber(number: number, shift: Three = [0, 0, 0]): Move {
  return {
    shift,
    from: three((a) => Number(ORDERS[number % 6][a])),
    signs: three((a) => (((number / 6) >> a) % 2 ? -1 : 1)),
  };
}

export function describeMove({ shift, from, signs }: Move): string {
  const axes = from.map((axis, a) => `${signs[a] < 0 ? "−" : ""}${AXIS_NAMES[axis]}`).join(", ");
  return `turned to (${axes})${shift.some(Boolean) ? ` after a shift by (${shift.join(", ")})` : ""}`;
}

export function movedFace(name: string, { from, signs }: Move): string {
  const side = (FACE_NAMES as readonly string[]).indexOf(name);
  const axis = from.indexOf(side >> 1);
  return side < 0 ? name : FACE_NAMES[2 * axis + (signs[axis] < 0 ? 1 - (side % 2) : side % 2)];
}

export function movedVoxels({ shape, values }: Voxels, { shift, from, signs }: Move): Voxels {
  const turned = three((a) => shape[from[a]]);
  const moved = new Array<number>(values.length);
  for (const [k, place] of placesIn(shape).entries()) {
    const at = three((a) => (place[from[a]] + shift[from[a]]) % turned[a]);
    moved[
      indexIn(
        turned,
        three((a) => (signs[a] < 0 ? turned[a] - 1 - at[a] : at[a])),
      )
    ] = values[k];
  }
  return { shape: turned, values: moved };
}

const POINT = /(box\.(min|max)|\.(center|from|to|origin)|probes\.at)$/;

/** A patch cannot be cut in two, so a scene with one is not shifted. */
export function shiftableAxes({ boundaries, patches, glueLine }: Case): number[] {
  return [0, 1, 2].filter(
    (a) =>
      !patches && glueLine?.axis !== AXIS_NAMES[a] && (boundaries?.[FACE_NAMES[2 * a]] ?? "periodic") === "periodic",
  );
}

/** Regions do not wrap, so each gets a second copy one period back. They must lie within the grid. */
function shifted(source: Case, axis: number, cells: number): Case {
  const spacing = spacingOf(source);
  const [by, period] = [cells * spacing, source.grid.cells[axis] * spacing];
  const whole: CaseRegion = { box: { min: [0, 0, 0], max: three((a) => source.grid.cells[a] * spacing) } };
  const media = source.media?.map((medium) => (medium.wood ? { ...medium, region: medium.region ?? whole } : medium));
  const [ahead, behind] = [by, by - period].map((offset) =>
    rewritten({ ...source, media }, (value, path) =>
      POINT.test(path) ? three((a) => (value as Three)[a] + (a === axis ? offset : 0)) : value,
    ),
  );
  const isOnGrid = (entry: CaseRegion & { region?: CaseRegion }): boolean => {
    const { box, sphere, cylinder } = entry.region ?? entry;
    const ends = [box?.min, box?.max, sphere?.center, cylinder?.from, cylinder?.to].flatMap((end) =>
      end ? Number(end[axis]) : [],
    );
    const radius = Number((sphere ?? cylinder)?.radius ?? -1e-9 * spacing);
    return ends.length === 0 || (Math.max(...ends) + radius > 0 && Math.min(...ends) - radius < period);
  };
  const twice = <T extends object>(list: (copy: Case) => T[] | undefined): T[] | undefined =>
    list(ahead)?.flatMap((entry, k) => {
      const other = list(behind)?.[k] ?? entry;
      return JSON.stringify(entry) === JSON.stringify(other) ? [entry] : [entry, other].filter(isOnGrid);
    });
  return {
    ...ahead,
    media: twice((copy) => copy.media),
    solids: twice((copy) => copy.solids),
    liquid: twice((copy) => copy.liquid),
    solute: ahead.solute && { ...ahead.solute, initial: twice((copy) => copy.solute?.initial) },
    probes: ahead.probes?.map((probe, k) => (Number(probe.at[axis]) < period ? probe : (behind.probes?.[k] ?? probe))),
  };
}

function turned(source: Case, move: Move): Case {
  const { from, signs } = move;
  const extent = three((a) => source.grid.cells[from[a]] * spacingOf(source));
  const along = (a: number, at: number): number => (signs[a] < 0 ? extent[a] - at : at);
  return rewritten(source, (value, path): Json => {
    const [list, entries] = [value as Three, value as Entries];
    if (POINT.test(path)) return three((a) => along(a, list[from[a]]));
    if (/(^acceleration|\.(velocity|radial|grain|pith))$/.test(path)) return three((a) => signs[a] * list[from[a]]);
    if (/\.(cells|shape)$/.test(path)) return three((a) => list[from[a]]);
    if (path.endsWith(".box")) {
      const corner = (pick: typeof Math.min): Three =>
        three((a) => pick((entries.min as Three)[a], (entries.max as Three)[a]));
      return { min: corner(Math.min), max: corner(Math.max) };
    }
    if (path === "media.permeability" && Array.isArray(value)) {
      return from.map((i, a) =>
        Array.isArray(value[i]) ? three((b) => signs[a] * signs[b] * (value[i] as Three)[from[b]]) : value[i],
      );
    }
    if (path === "patches.face") return movedFace(String(value), move);
    if (path === "boundaries" && isEntries(value))
      return Object.fromEntries(Object.entries(value).map(([name, face]) => [movedFace(name, move), face]));
    if (path !== "glueLine") return value;
    const axis = from.indexOf("xyz".indexOf(String(entries.axis)));
    return { ...entries, axis: AXIS_NAMES[axis], at: along(axis, Number(entries.at)) };
  });
}

export function moved({ source, images, files }: Scene, move: Move): Scene {
  const slid = move.shift.reduce((sofar, cells, axis) => (cells ? shifted(sofar, axis, cells) : sofar), source);
  const entries = Object.entries(images).map(([name, image]) => [name, movedVoxels(image, move)]);
  return { source: turned(slid, move), images: Object.fromEntries(entries), files };
}
