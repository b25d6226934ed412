/** Reads a creeping scene for the finite volumes, without the reader that the solver has. */
import type { Case, CaseFace, CaseRegion } from "../../workbench/case/schema.js";
import type { CreepingScene, Material, Side, Vector } from "../oracles/finite-volumes/scene.js";
import { SIDE_NAMES } from "../oracles/finite-volumes/scene.js";
import { placesIn, spacingOf, three } from "./scene.js";

const covers = (region: CaseRegion | undefined, point: Vector): boolean =>
  point.every((at, a) => !region?.box || (at > Number(region.box.min[a]) && at < Number(region.box.max[a])));

/** Its regions are boxes, and its quantities plain numbers. */
export function forFiniteVolumes(source: Case): { scene: CreepingScene; wet: (point: Vector) => boolean } {
  const { grid, fluid, acceleration, boundaries, patches, media, solids, liquid } = source;
  const [spacing, density] = [spacingOf(source), Number(fluid.density)];
  const solid = (point: Vector): boolean => solids?.some(({ region }) => covers(region, point)) ?? false;
  const sideOf = (face: CaseFace, side: number, region?: CaseRegion): Side => {
    if (typeof face === "string") return face === "vent" ? { vent: 0 } : face;
    if (face.pressure !== undefined) return { pressure: Number(face.pressure) };
    const open = placesIn(grid.cells)
      .filter((place) => place[side >> 1] === (side % 2 ? grid.cells[side >> 1] - 1 : 0))
      .map((place) => three((a) => (place[a] + 0.5) * spacing))
      .filter((centre) => covers(region, centre) && !solid(centre));
    const speed = ((side % 2 ? -1 : 1) * Number(face.flowRate)) / (open.length * spacing ** 2);
    return { velocity: three((a) => Number(face.velocity?.[a] ?? (a === side >> 1 ? speed : 0))) };
  };
  const sides = SIDE_NAMES.map((name, side) => {
    const [whole, patch] = [sideOf(boundaries?.[name] ?? "periodic", side), patches?.find(({ face }) => face === name)];
    const gate = patch && sideOf(patch, side, patch.region);
    return [name, gate ? (point: Vector) => (covers(patch.region, point) ? gate : whole) : whole];
  });
  const scene = {
    cells: grid.cells,
    spacing,
    viscosity: Number(fluid.dynamicViscosity ?? density * Number(fluid.kinematicViscosity)),
    effectiveViscosity: fluid.effectiveViscosity === undefined ? undefined : density * Number(fluid.effectiveViscosity),
    force: three((a) => density * Number(acceleration?.[a] ?? 0)),
    sides: Object.fromEntries(sides),
    solid,
    medium: (point: Vector) => media?.findLast(({ region }) => covers(region, point)) as Material | undefined,
  };
  return { scene, wet: (point) => liquid?.some((region) => covers(region, point)) ?? false };
}
