/** The seeded faults. Each replaces one piece of one compiled module, in a copy; spacing does not count. */

export interface Fault {
  readonly name: string;
  /** From the top of the package, without its extension. */
  readonly file: string;
  readonly find: string;
  readonly replace: string;
  /** The study that is tried first, which saves time. A fault survives only if every study passes. */
  readonly first: string;
}

const fault = (name: string, file: string, find: string, replace: string, first: string): Fault => ({
  name,
  file,
  find,
  replace,
  first,
});

/** Two misprints cannot be run: the ring's constants give a density that is refused, and the channel's force is supersonic. */
const MISPRINTS: Fault[] = [
  fault(
    "misprint: ρ sums 18 populations",
    "solver/stages/collide/moments",
    "sum([f[0], ...PAIRS",
    "sum([...PAIRS",
    "moment-identities",
  ),
  fault(
    "misprint: force terms without their weight",
    "solver/stages/collide/equilibrium",
    "flux: force,",
    "flux: force.times(18),",
    "moment-identities",
  ),
  fault(
    "misprint: G/2 for εG/2",
    "solver/stages/collide/moments",
    "local.acceleration.over(2)",
    "local.acceleration.over(2).over(local.porosity)",
    "rotated-tensor",
  ),
  fault(
    "misprint: f − Ω for f + Ω",
    "solver/stages/collide/index",
    "[local.evenRate, local.oddRate(flow.velocity)]",
    "[local.evenRate.negated(), local.oddRate(flow.velocity).negated()]",
    "moment-identities",
  ),
  fault(
    "misprint: the mass update sums twice",
    "solver/stages/mass",
    "overLinks(gained)",
    "overLinks(gained.times(18))",
    "dam-break",
  ),
  fault(
    "misprint: the mean fill weights every link",
    "solver/stages/mass",
    "there.isLiquid.choose(1, here.colour",
    "lift(0).choose(1, here.colour",
    "dam-break",
  ),
  fault(
    "misprint: gas at the local density",
    "solver/stages/mass",
    "{ excessDensity: gas,",
    "{ excessDensity: here.flow.excessDensity,",
    "laplace-law",
  ),
  fault(
    "misprint: the density as colour",
    "solver/stages/tension/stress",
    "here.colour.minus(to.colour)",
    "here.flow.excessDensity.minus(to.flow.excessDensity)",
    "laplace-law",
  ),
  fault(
    "misprint: gravity away from the wall",
    "solver/state/quantities",
    "? 0 : acceleration[axis];",
    "? 0 : axis === 1 ? -acceleration[axis] : acceleration[axis];",
    "falling-drop",
  ),
];

const FLOW: Fault[] = [
  fault("a wrong weight", "solver/lattice", "[12, 2, 1]", "[9, 3, 0.75]", "moment-identities"),
  fault(
    "1/ε for 1/ε² in the inertia",
    "solver/model",
    ": convection).over(porosity).over(porosity)",
    ": convection).over(porosity)",
    "manufactured-solution",
  ),
  fault(
    "an off-diagonal permeability off by 0.1 %",
    "solver/kernel/algebra",
    "a20.over(d0)",
    "a20.over(d0).times(0.999)",
    "rotated-tensor",
  ),
  fault("τ off by ½", "solver/model", "coefficient.times(3).plus(0.5)", "coefficient.times(3).plus(1)", "waves"),
  fault(
    "the drag off by 1 %",
    "solver/model",
    "drag: resistance.times(viscosity),",
    "drag: resistance.times(viscosity.times(1.01)),",
    "rotated-tensor",
  ),
  fault("the odd rate not matched to the drag", "solver/model", ".plus(largestDrag)", "", "hard-axis-leak"),
  fault(
    "a wrong sign in the shear stress",
    "solver/stages/collide/equilibrium",
    ".times(c[a] * c[b])",
    ".times(-c[a] * c[b])",
    "moment-identities",
  ),
  fault("walls shifted by half a cell", "solver/state/quantities", "8 : 16 / 3", "8 : 2 / 15", "faces"),
  fault(
    "a mirror that does not reflect",
    "solver/stages/stream/links",
    "OPPOSITE[MIRRORED[i][met.reduce((axes, { side }) => axes | (1 << (side >> 1)), 0)]]",
    "i",
    "open-faces",
  ),
  fault(
    "a moving wall off by 1 %",
    "solver/stages/faces/rules",
    "first.velocity.plus(second.velocity)",
    "first.velocity.plus(second.velocity).times(1.01)",
    "faces",
  ),
  fault(
    "the sampled velocity off by 1 %",
    "solver/stages/sample",
    "now[axis].times(",
    "now[axis].times(1.01).times(",
    "poiseuille",
  ),
  fault("no mean of two steps", "solver/schedule", "bulk.sample(0.5)", "bulk.sample(0)", "rotated-tensor"),
  fault(
    "the initial velocity halved",
    "solver/stages/initialise",
    "Vector.from(velocity)",
    "Vector.from(velocity).times(0.5)",
    "waves",
  ),
  fault(
    "the velocity of the list stages halved",
    "solver/stages/collide/equilibrium",
    "velocity.times(excessDensity.plus(1))",
    "velocity.times(excessDensity.plus(1).over(2))",
    "faces",
  ),
  fault(
    "a stale halo: a step runs up to the seam too early",
    "solver/kernel/slabs",
    "front - d >= first + d;",
    "front - d >= first;",
    "back-ends",
  ),
  fault(
    "a stale halo: no barrier between stages",
    "solver/kernel/slabs",
    "slab.seam(stages[n], now);",
    "if (n !== 1) slab.seam(stages[n], now);",
    "random-blobs",
  ),
];

const SURFACE: Fault[] = [
  fault("excess mass dropped", "solver/stages/reclassify/redistribute", "excess.dividedBy(outlets)", "0", "dam-break"),
  fault(
    "stray mass dropped",
    "solver/stages/reclassify/redistribute",
    "tallied(stray).add(excess,",
    "tallied(stray).add(0,",
    "random-blobs",
  ),
  fault(
    "new interface starts at rest",
    "solver/stages/reclassify/convert",
    "there.flow.velocity.map(mean)",
    "there.flow.velocity.times(0)",
    "falling-drop",
  ),
  fault(
    "orphans empty in a medium too",
    "solver/stages/reclassify/judge",
    "lacks(SURFACE.touchesLiquid)",
    "not(here.get(SURFACE.touchesLiquid))",
    "thin-streaks",
  ),
  fault("the curvature off by 5 %", "solver/stages/tension/curvature", ".over(-4)", ".over(-4 / 1.05)", "laplace-law"),
  fault("one pass of smoothing for four", "solver/stages/tension/smooth", "PASSES = 4", "PASSES = 1", "sessile-drop"),
  fault(
    "the contact angle taken through the gas",
    "solver/stages/tension/wetting",
    'parameter("contactCosine")',
    'parameter("contactCosine").negated()',
    "sessile-drop",
  ),
  fault(
    "the tension term without ε",
    "solver/stages/tension/stress",
    ".times(porosity).over(evenRate)",
    ".over(evenRate)",
    "tension-moments",
  ),
  fault(
    "suction with the wrong sign",
    "solver/stages/reclassify/redistribute",
    "here.suction.times(-3)",
    "here.suction.times(3)",
    "flat-front",
  ),
];

const FRONTS: Fault[] = [
  fault(
    "a front's half-cell at its depth before the step",
    "solver/stages/front/half-cell",
    ".plus(advance).sqrt()",
    ".sqrt()",
    "flat-front",
  ),
  fault(
    "a front cell loses a tenth of what it draws",
    "solver/stages/front/draw",
    "returned.minus(left)",
    "returned.minus(left).times(0.9)",
    "flat-front",
  ),
];

const GLUE: Fault[] = [
  fault(
    "the solute without ε",
    "solver/stages/solute/index",
    "total(f).plus(porosity)",
    "total(f).plus(1)",
    "solute-transport",
  ),
  fault(
    "the diffusivity off by 1 %",
    "solver/stages/solute/index",
    'const diffusivity = parameter("diffusivity");',
    'const diffusivity = parameter("diffusivity").times(1.01);',
    "solute-transport",
  ),
  fault(
    "V* without its ∇ε term",
    "solver/stages/solute/index",
    'slope.times(parameter("diffusivity"))',
    "slope.times(0)",
    "solute-moments",
  ),
  fault(
    "solute lost at the front",
    "solver/stages/solute/surface",
    "overLinks(flux)",
    "overLinks(flux).times(0.99)",
    "uniform-solute",
  ),
  fault(
    "inflow with the cell's concentration",
    "solver/stages/solute/faces",
    "supply.minus(own)",
    "0",
    "uniform-solute",
  ),
  fault(
    "βC for β(1 − C)",
    "solver/stages/harden",
    "concentration.negated().plus(1)",
    "concentration",
    "two-way-coupling",
  ),
  fault("α off by 5 %", "solver/stages/harden", "log(a) + alpha * time", "log(a) + 1.05 * alpha * time", "flat-front"),
  fault("the ring's exponent 0.9 for 0.8", "workbench/materials/wood", "power(x, 0.8)", "power(x, 0.9)", "wood-layers"),
  fault(
    "the arithmetic mean across the rings",
    "workbench/materials/wood",
    "1 / against(r)",
    "along(r)",
    "wood-layers",
  ),
  fault(
    "a wrong unit factor: centipoise",
    "workbench/formats/unit-strings",
    "P: measure(0.1,",
    "P: measure(1,",
    "units",
  ),
  fault(
    "a wrong unit factor: gravity on the long clock",
    "workbench/case/units",
    "acceleration: [[1, -2, -1, 1]",
    "acceleration: [[1, -2, 0, 0]",
    "units",
  ),
];

export const FAULTS: readonly Fault[] = [...MISPRINTS, ...FLOW, ...SURFACE, ...FRONTS, ...GLUE];
