/** Where the grid does not resolve what a flow passes through: gaps, gates, the shear at a wall, an uneven inlet. */

import { AXES } from "../../solver/lattice.js";
import { THINNEST_LAYER } from "../../solver/medium.js";
import { FACE_NAMES, facesOf, isWallAt, mediumAt, type Patch, type Problem } from "../../solver/problem.js";
import { openingsOf } from "../../solver/state/openings.js";
import { type Route, routesOf } from "./lattice-numbers.js";
import { cellsOn } from "./openings.js";
import { percent, rounded, type Subject, type Warnings } from "./subject.js";
import { passability } from "./terrain.js";

/** Whether the gaps that carry a flow are as wide all the way, so that it turns round no corner. */
function isStraight({ planes }: Route): boolean {
  const gaps = planes.filter(({ openShare }) => openShare > 0).map(({ gap }) => gap);
  return gaps.length === planes.length && gaps.every((gap) => Math.abs(gap - gaps[0]) < 0.01 * gap);
}

/**
 * The sum over a gap's cells of a parabola's values at their centres is 1 + 1/2w² times its integral. On the clocks that
 * make the fluid heavier, a straight gap passes its true flux. At corners, gaps of 3 and 4 cells were off by up to 0.8/w.
 */
function gapWarning({ problem, terrain }: Subject): string | false {
  const routes = routesOf(problem, terrain).map((route) => {
    const error = route.planes.reduce(
      (all, { conductance, openShare, gap }) =>
        all + (openShare > 0 ? openShare / (2 * Math.max(1, gap) ** 2) / conductance / route.resistance : 0),
      0,
    );
    return { error, width: Math.sqrt(0.5 / error), straight: isStraight(route) };
  });
  const [worst] = routes
    .filter(({ error, width, straight }) => error > 0.025 && !(problem.trueFlux && straight && width > 2.5))
    .sort((a, b) => b.error - a.error);
  if (!worst) return false;
  const { error, width, straight } = worst;
  const corners = straight ? "" : `, and up to ${percent(0.8 / width)} where it turns round their corners`;
  return `the flow passes open gaps that are only about ${Number(width.toPrecision(2))} cells wide, which let through some ${percent(error)} too much${corners}. Refine the grid until they have 6 cells, or give a gap of width h as a medium with K = h²/12.`;
}

/** The least width of a patch in open fluid, with its mirror image. Its rim is a corner, which the grid blunts. */
function widthOf({ face, covers }: Patch, problem: Problem): number {
  const [side, { cells }, faces] = [FACE_NAMES.indexOf(face), problem, facesOf(problem)];
  const open = [...cellsOn(side, cells)].filter((centre) => covers(centre) && !mediumAt(problem, centre));
  const widths = AXES.filter((axis) => axis !== side >> 1).map((axis) => {
    const rows = new Set(open.map((centre) => centre[axis]));
    const isMirrored = [0.5, cells[axis] - 0.5].some((end, k) => rows.has(end) && faces[2 * axis + k] === "symmetry");
    return rows.size > 0 && rows.size < cells[axis] ? rows.size * (isMirrored ? 2 : 1) : Number.POSITIVE_INFINITY;
  });
  return Math.min(...widths);
}

/** Gates of 4 cells were off by 14 %, and the mean pressure behind one by more. Where a medium resists, they matter little. */
function narrowGateWarning({ problem, numbers }: Subject): string | false {
  const gates = numbers.isMediumInControl
    ? []
    : (problem.patches ?? []).filter((each) => !("vent" in each && each.vent));
  const [gate] = gates.map((each) => ({ ...each, width: widthOf(each, problem) })).sort((a, b) => a.width - b.width);
  return (
    gate?.width < 6 &&
    `${gate.name} opens into open fluid and is only ${gate.width} cells wide, so its flow or its pressure may be off by ${percent(0.6 / gate.width)}, and pressures near it by more. Refine the grid, and check with darcylab converge.`
  );
}

/** In a medium a wall slows the flow over √(K/ε). The lattice misses much of that where it is less than a cell. */
function wallLayerWarning({ problem, terrain, numbers }: Subject): string | false {
  const layer = Math.sqrt(terrain.permeability[1] / terrain.porosity[0]);
  const driven = routesOf(problem, terrain).map(({ axis }) => axis);
  const error = facesOf(problem).reduce((all, face, side) => {
    const count = problem.cells[side >> 1];
    return (
      all +
      (isWallAt(face, side) && driven.some((axis) => axis !== side >> 1)
        ? (layer <= THINNEST_LAYER ? layer : Math.min(0.1, problem.liquid ? 1 : 0.05 / layer)) / count
        : 0)
    );
  }, 0);
  return (
    numbers.isMediumInControl &&
    error > (problem.liquid ? 0.04 : 0.025) &&
    `the medium's layer of shear at a wall is ${rounded(layer)} cells thick and is not resolved, so the flow is off by about ${percent(error)}. Refine the grid, or make the walls "symmetry" to leave their friction out.`
  );
}

/** A flow rate is spread evenly over its face, where a manifold would have one pressure. */
function unevenInflowWarning({ problem, terrain, flowRates }: Subject): string | false {
  const [uneven] = openingsOf(problem).flatMap(({ name, side }) => {
    const plane = terrain.planes[side >> 1].at(-(side & 1));
    if (!flowRates.includes(name) || !plane || plane.mediumCells === 0) return [];
    const { conductance, area } = passability(plane, Math.max(...problem.cells));
    const share = area / (plane.mediumCells + plane.openCells);
    return conductance > 0 && share < 0.7 ? [{ name, share }] : [];
  });
  return (
    uneven !== undefined &&
    `${uneven.name} forces one speed into all of its cells, though at one pressure about ${percent(uneven.share)} of them would take most of the flow. Its pressure then comes out far above a manifold's. If a manifold is meant, put a few cells of open fluid before the medium, or set the pressure.`
  );
}

export function passageWarnings(subject: Subject): Warnings {
  return {
    gaps: gapWarning(subject),
    narrowGate: narrowGateWarning(subject),
    unevenInflow: unevenInflowWarning(subject),
    wallLayer: wallLayerWarning(subject),
  };
}
