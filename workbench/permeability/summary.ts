/** permeability.json. */
import type { Static } from "@sinclair/typebox";
import { AXIS_NAMES } from "../../solver/lattice.js";
import { principalAxes, tensor } from "../../solver/medium.js";
import { Type } from "../formats/schema-builder.js";
import { record } from "../formats/schema-parts.js";
import { parseUnit } from "../formats/unit-strings.js";
import type { AxisResult, Permeability } from "./measure.js";
import { describeCore } from "./specimen.js";

const ByAxis = record({
  x: Type.Optional(Type.Number()),
  y: Type.Optional(Type.Number()),
  z: Type.Optional(Type.Number()),
});
const Rows = Type.Array(Type.Array(Type.Number()));
const orNull = Type.Union([ByAxis, Type.Null()]);

export const PermeabilitySchema = record({
  version: Type.Literal(1),
  image: Type.String(),
  shape: Type.Array(Type.Integer()),
  solid: Type.String(),
  definition: Type.String(),
  /** In metres. Without it there are no values in m² or mD. */
  voxel: Type.Union([Type.Number(), Type.Null()]),
  tau: Type.Number(),
  porosity: Type.Number(),
  connectedPorosity: ByAxis,
  permeabilityVoxel2: ByAxis,
  permeabilityM2: orNull,
  permeabilityMD: orNull,
  /** Relative, of the iteration alone. */
  estimatedError: ByAxis,
  /** Relative, from the image's resolution: against the smooth shape, or with `cubes` against exact cubes. */
  errorBar: Type.Optional(ByAxis),
  cubes: Type.Optional(Type.Boolean()),
  /** The part of the image that was taken as the sample. */
  mask: Type.Optional(Type.String()),
  warnings: Type.Optional(Type.Array(Type.String())),
  steps: ByAxis,
  /** Of a periodic sample with all three axes: made symmetric. The principal values fall, and each axis is a row. */
  tensorVoxel2: Type.Optional(Rows),
  tensorM2: Type.Optional(Rows),
  principalVoxel2: Type.Optional(Type.Array(Type.Number())),
  principalAxes: Type.Optional(Rows),
});
export type PermeabilitySummary = Static<typeof PermeabilitySchema>;

export interface Description {
  readonly image: string;
  readonly solid: string;
  readonly voxel?: number;
  readonly periodic?: boolean;
  readonly cubes?: boolean;
  readonly mask?: string;
}

function tensorsOf(axes: readonly AxisResult[], voxel?: number): Partial<PermeabilitySummary> {
  const symmetric = tensor((i, j) => (axes[i].column[j] + axes[j].column[i]) / 2);
  const principal = principalAxes(symmetric);
  const order = [0, 1, 2].sort((a, b) => principal.values[b] - principal.values[a]);
  const scaled = (factor: number): number[][] => symmetric.map((row) => row.map((k) => k * factor));
  return {
    tensorVoxel2: scaled(1),
    tensorM2: voxel ? scaled(voxel ** 2) : undefined,
    principalVoxel2: order.map((k) => principal.values[k]),
    principalAxes: order.map((k) => [...principal.axes[k]]),
  };
}

export function summarisePermeability(
  { porosity, tau, axes, shape, core, warnings }: Permeability,
  { image, solid, voxel, periodic, cubes = false, mask }: Description,
): PermeabilitySummary {
  const byAxis = (value: (result: AxisResult) => number): Static<typeof ByAxis> =>
    Object.fromEntries(axes.map((result) => [AXIS_NAMES[result.axis], value(result)]));
  const inUnitsOf = (area: number): Static<typeof ByAxis> => byAxis(({ axis, column }) => column[axis] / area);
  const driving = periodic
    ? "K = ν⟨V⟩/G, under a body force G in the periodically repeated sample"
    : "K = μ⟨V⟩L/Δp, with pressure on two faces and walls on the others";
  return {
    version: 1,
    image,
    shape: [...shape],
    solid,
    definition: `${driving}. ⟨V⟩ is the mean velocity over the whole sample, solid included.`,
    voxel: voxel ?? null,
    tau,
    porosity,
    connectedPorosity: byAxis(({ connectedPorosity }) => connectedPorosity),
    permeabilityVoxel2: inUnitsOf(1),
    permeabilityM2: voxel ? inUnitsOf(1 / voxel ** 2) : null,
    permeabilityMD: voxel ? inUnitsOf(parseUnit("mD").value / voxel ** 2) : null,
    estimatedError: byAxis(({ error }) => error ?? 0),
    errorBar: byAxis(({ errorBar }) => errorBar ?? 0),
    cubes,
    mask: core ? describeCore(core) : mask,
    warnings: [...warnings],
    steps: byAxis(({ trail }) => trail?.at(-1)?.step ?? 0),
    ...(periodic && axes.length === 3 && tensorsOf(axes, voxel)),
  };
}
