// FreeFEM as a solver for darcylab's portable studies:  darcylab verify --solver "node freefem.mjs"
// Plane, saturated flow by Taylor–Hood elements and Newton's method, and then a tracer in that flow.
import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";

const [casePath, folder] = process.argv.slice(-2);
const given = JSON.parse(readFileSync(casePath, "utf8"));
const { grid, fluid, acceleration = [0, 0, 0], boundaries = {}, media = [], solute, stop } = given;
const [nx, ny, nz] = grid.cells;

function decline(why) {
  console.error(why);
  process.exit(3);
}
if (given.liquid) decline("there is no free surface in this adapter");
if (nz > 1 || boundaries.zMin || acceleration[2]) decline("this adapter solves plane flow only");
if (given.units !== "lattice" || given.solids || fluid.hardening) decline("it takes no SI, solids or hardening");

/** K⁻¹ as [xx, xy, yy], by way of K's principal values and the rotation to its axes. */
function resistance(k) {
  const entry = (i, j) => k[i]?.[j] ?? (i === j ? (k[i] ?? k) : 0);
  const [xx, xy, yy] = [entry(0, 0), entry(0, 1), entry(1, 1)];
  const [angle, half] = [Math.atan2(2 * xy, xx - yy) / 2, Math.hypot(xy, (xx - yy) / 2)];
  const principal = [(xx + yy) / 2 + half, (xx + yy) / 2 - half];
  const rotation = [
    [Math.cos(angle), -Math.sin(angle)],
    [Math.sin(angle), Math.cos(angle)],
  ];
  const turned = (i, j) => principal.reduce((sum, value, n) => sum + (rotation[i][n] * rotation[j][n]) / value, 0);
  return [turned(0, 0), turned(0, 1), turned(1, 1)];
}

/** A number as FreeFEM reads a real, and a value that later entries lay over earlier ones. */
const real = (value) => `(${value.toExponential()})`;
function layered(entries, pick, elsewhere) {
  return entries.reduce((under, { region, ...entry }) => {
    if (!region) return real(pick(entry));
    const { min, max } = region.box ?? decline("regions must be boxes");
    return `(x > ${min[0]} && x < ${max[0]} && y > ${min[1]} && y < ${max[1]} ? ${real(pick(entry))} : ${under})`;
  }, real(elsewhere));
}

// square() labels its sides 1 to 4, anticlockwise from the bottom. Walls come last, so that they hold the corners.
const SIDES = { yMin: [1, "v"], xMax: [2, "u"], yMax: [3, "v"], xMin: [4, "u"] };
const conditions = Object.entries(boundaries)
  .sort(([, a], [, b]) => Number(a === "wall") - Number(b === "wall"))
  .map(([name, face]) => {
    const [label, normal] = SIDES[name];
    if (face === "symmetry") return `+ on(${label}, ${normal} = 0)`;
    if (face.pressure !== undefined) return `+ int1d(Th, ${label})(${real(face.pressure)} * (a * N.x + b * N.y))`;
    const [u, v] = face === "wall" ? [0, 0] : (face.velocity ?? decline(`the face ${name} is of another kind`));
    return `+ on(${label}, u = ${real(u)}, v = ${real(v)})`;
  });
const pairs = [!boundaries.xMin && "[2, y], [4, y]", !boundaries.yMin && "[1, x], [3, x]"].filter(Boolean);
const periodic = pairs.length > 0 ? `, periodic = [${pairs}]` : "";
const [rxx, rxy, ryy] = [0, 1, 2].map((n) => layered(media, (medium) => resistance(medium.permeability)[n], 0));

// ∂(εC)/∂t + V·∇C = ∇·(εD∇C) by Crank and Nicolson, after two implicit steps that damp the sharp start.
const tracer = () => `
solve start(c, w) = int2d(Th)(c * w) - int2d(Th)(${layered(solute.initial, (each) => each.concentration, 0)} * w);
int steps = max(${nx}, ${ny}); real dt = ${real(stop.time)} / steps, theta; int reuse;
macro transport(f) ((u * dx(f) + v * dy(f)) * w + eps * ${real(solute.diffusivity)} * grad(f)' * grad(w)) //
problem advance(c, w, init = reuse) = int2d(Th)(eps * c * w / dt + theta * transport(c))
  - int2d(Th)(eps * old * w / dt - (1 - theta) * transport(old));
for (int k = 0; k < steps; k++) { theta = k < 2 ? 1. : 0.5; reuse = k != 0 && k != 2; old = c; advance; }`;

// (V·∇)V/ε² = −∇p + ∇·(ν/ε ∇V) − νK⁻¹V + G, and ∇·V = 0.
const script = `
mesh Th = square(${nx}, ${ny}, [${nx} * x, ${ny} * y]);
fespace Flow(Th, [P2, P2, P1]${periodic}); Flow [u, v, p], [a, b, q], [U, V, P];
fespace Scalar(Th, P2${periodic}); Scalar c = 0, w, old;
fespace Cell(Th, P0); Cell eps = ${layered(media, (medium) => medium.porosity, 1)}, rxx = ${rxx}, rxy = ${rxy}, ryy = ${ryy};
real nu = ${real(fluid.kinematicViscosity)}, change = 1;
macro grad(f) [dx(f), dy(f)] //
macro carried(f, g, r, s) ((f * dx(r) + g * dy(r)) * a + (f * dx(s) + g * dy(s)) * b) / eps^2 //
for (int k = 0; change > 1e-6; k++) {
  assert(k < 20);
  U[] = u[];
  solve flow([u, v, p], [a, b, q], solver = sparsesolver) = int2d(Th)(
      nu / eps * (grad(u)' * grad(a) + grad(v)' * grad(b))
      + nu * ((rxx * u + rxy * v) * a + (rxy * u + ryy * v) * b)
      + carried(U, V, u, v) + carried(u, v, U, V)
      - p * (dx(a) + dy(b)) - q * (dx(u) + dy(v)) - 1e-13 * p * q)
    - int2d(Th)(carried(U, V, U, V) + ${real(acceleration[0])} * a + ${real(acceleration[1])} * b)
    ${conditions.join(" ")};
  change = sqrt(int2d(Th)((u - U)^2 + (v - V)^2) / int2d(Th)(u^2 + v^2 + 1e-60));
}
${solute ? tracer() : ""}
ofstream csv("fields.csv"); csv.precision(15);
csv << "x,y,z,pressure,vx,vy,vz,concentration" << endl;
for (real j = 0.5; j < ${ny}; j += 1) for (real i = 0.5; i < ${nx}; i += 1)
  csv << i << "," << j << ",0.5," << p(i, j) << "," << u(i, j) << "," << v(i, j) << ",0," << c(i, j) << endl;
`;
writeFileSync(join(folder, "case.edp"), script);
const { status, error } = spawnSync("FreeFem++-nw", ["-v", "0", "case.edp"], { cwd: folder, stdio: "inherit" });
if (error) console.error(`FreeFem++-nw could not be started: ${error.message}. On Debian, install freefem++.`);
process.exit(status === 0 ? 0 : 1);
