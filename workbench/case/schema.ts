/** The case file. This one schema gives the validator, the type, and an editor's completion. */
import { type Static, type TInteger, type TNumber, type TOptional, type TString, Type } from "@sinclair/typebox";
import { MODELS } from "../../solver/problem.js";
import { oneOf, record, three } from "../formats/schema-parts.js";

const { Optional } = Type;
const MOST_ENTRIES = 10_000;

const Quantity = Type.Union([Type.Number(), Type.String({ maxLength: 200 })], {
  expects: 'a number, or in SI a string such as "0.9 MPa"',
});
const whole = (minimum: number, description?: string): TInteger =>
  Type.Integer({ minimum, description, maximum: 2 ** 31 - 1, expects: `a whole number from ${minimum} to 2147483647` });
const notNegative = (description: string): TNumber =>
  Type.Number({ minimum: 0, description, expects: "a number, 0 or more" });
const quantity = (description: string): TOptional<typeof Quantity> => Optional({ ...Quantity, description });
const number = (description: string): TOptional<TNumber> => Optional(Type.Number({ description, expects: "a number" }));
const text = (description: string): TOptional<TString> => Optional(Type.String({ description, maxLength: 1000 }));
const Direction = three(Type.Number(), "A direction, of any length");

const Region = record(
  {
    box: Optional(record({ min: three(Quantity), max: three(Quantity) })),
    sphere: Optional(record({ center: three(Quantity), radius: Quantity })),
  },
  { minProperties: 1, maxProperties: 1, expects: 'either { "box": … } or { "sphere": … }' },
);

const Face = Type.Union(
  [
    oneOf(["periodic", "wall", "symmetry"]),
    record({
      pressure: quantity("Gauge pressure. Above that of the gas it feeds liquid"),
      velocity: Optional(three(Quantity, "A moving wall or a set inflow")),
      concentration: number("Of what flows in; 0 by default. Given alone, it makes a wall that holds it"),
      layer: quantity("With pressure: the thickness of the glue under the press. The run ends when it is used up"),
    }),
  ],
  { expects: '"periodic", "wall", "symmetry", { "pressure": p } or { "velocity": [u, v, w] }' },
);

const reading = {
  shape: Optional(three(whole(1), "Of a raw file; the grid's by default")),
  crop: Optional(
    record({ min: three(whole(0)), max: three(whole(1)) }, { description: "Voxel indices, from min up to max" }),
  ),
  array: text("Which array of an .npz file"),
  bigEndian: Optional(Type.Boolean({ description: "For 16-bit raw files" })),
};

const FieldFile = record({
  file: Type.String({ description: "A CSV with a row for each y, or an image, relative to the case file" }),
  ...reading,
  unit: text('Of the values in an SI case, such as "mD"'),
  scale: number("Multiplies the values"),
  topFirst: Optional(Type.Boolean({ description: "Whether the first row is the one of greatest y" })),
});
const Entry = Type.Union([Quantity, FieldFile], { expects: 'a value or { "file": … }' });

const Wood = record({
  species: Optional(oneOf(["spruce"], "Gives the defaults of all that follows")),
  ringWidth: quantity("2.9 mm by default in SI"),
  ringAngle: number("Degrees from the x axis to the rings, about the grain"),
  radial: Optional(Direction),
  pith: Optional(three(Quantity, "A point on the line that the rings curve round")),
  grain: Optional(Direction),
  offset: quantity("How far into a ring the origin, or the pith, lies"),
  permeability: Optional(three(Quantity, "The law's radial, longitudinal and tangential factors")),
  wallDensity: number("kg/m³; 1500 by default"),
  leastDensity: number("kg/m³; 310 by default"),
  densityProfile: Optional(
    record({
      file: Type.String({ description: "A CSV of densities in equal steps outwards. The profile repeats" }),
      column: text("Needed where there are several"),
      spacing: Quantity,
      unit: text('Such as "g/cm^3"; kg/m³ by default'),
    }),
  ),
});

const Medium = record({
  region: Optional(Region),
  label: Optional(
    record(
      { image: Type.String(), value: Type.Number(), ...reading },
      { description: "The voxels of an image that have this value" },
    ),
  ),
  porosity: Optional(
    Type.Union([Type.Number({ exclusiveMinimum: 0, maximum: 1 }), FieldFile], {
      expects: 'a number above 0 and at most 1, or { "file": … }',
    }),
  ),
  permeability: Optional(
    Type.Union([Entry, three(Entry), three(three(Entry))], {
      expects: "one value, three for x, y and z, or a symmetric 3 × 3 tensor",
    }),
  ),
  wood: Optional(Wood),
  suction: quantity("The capillary pressure that draws liquid in"),
});

const Solid = record({
  region: Optional(Region),
  image: text("Raw, TIFF, .npy, .npz or a folder of slices, relative to the case file"),
  ...reading,
  value: number("The value that marks solid"),
  threshold: number("Voxels of this value or more are solid"),
  below: number("Voxels below this value are solid"),
});

const Fluid = record({
  kinematicViscosity: quantity("Or give dynamicViscosity"),
  dynamicViscosity: quantity("Or give kinematicViscosity"),
  density: quantity("1 by default in lattice units"),
  effectiveViscosity: quantity("Brinkman's kinematic viscosity within media; the fluid's by default"),
  surfaceTension: quantity("Needs a free surface"),
  tensionParameter: Optional(notNegative("The paper's A, in place of surfaceTension")),
  contactAngle: Optional(
    Type.Number({
      minimum: 1,
      maximum: 179,
      description: "Degrees, through the liquid; 90 by default",
      expects: "from 1 to 179 degrees",
    }),
  ),
  hardening: Optional(
    record({
      a: notNegative("ν = ν_g [1 + a exp(αt)] exp(β(1 − C))"),
      alpha: quantity("Per unit of time"),
      gelTime: quantity("In place of alpha: when the viscosity has doubled"),
      beta: number("0 by default"),
    }),
  ),
});

const face = Optional(Face);

export const CaseSchema = record(
  {
    $schema: Optional(Type.String()),
    version: Type.Literal(1, { expects: "1" }),
    title: text("Heads the run's page"),
    notes: Optional(Type.Array(Type.String(), { description: "Free text, such as where the values come from" })),
    units: oneOf(["lattice", "SI"]),
    model: Optional(oneOf(MODELS, "physical by default; paper is the published scheme")),
    grid: record({
      cells: three(whole(1)),
      spacing: quantity("A cell's width, in SI"),
      timeStep: quantity("In SI, in place of the one that is chosen"),
    }),
    fluid: Fluid,
    acceleration: Optional(three(Quantity, "The body force per unit mass")),
    boundaries: Optional(record({ xMin: face, xMax: face, yMin: face, yMax: face, zMin: face, zMax: face })),
    media: Optional(Type.Array(Medium, { maxItems: MOST_ENTRIES, description: "Later entries lie over earlier ones" })),
    solids: Optional(Type.Array(Solid, { maxItems: MOST_ENTRIES })),
    liquid: Optional(
      Type.Array(Region, {
        maxItems: MOST_ENTRIES,
        description: "What starts wet. Absent: saturated, with no free surface",
      }),
    ),
    solute: Optional(
      record({
        diffusivity: Quantity,
        initial: Optional(
          Type.Array(record({ region: Optional(Region), concentration: Type.Number() }), { maxItems: MOST_ENTRIES }),
        ),
      }),
    ),
    initial: Optional(record({ velocity: Optional(three(Quantity)) })),
    stop: Optional(
      record({
        steps: Optional(whole(0)),
        time: Optional(Quantity),
        steady: Optional(
          Type.Number({ exclusiveMinimum: 0, exclusiveMaximum: 1, expects: "a number between 0 and 1, such as 1e-6" }),
        ),
      }),
    ),
    output: Optional(
      record({
        formats: Optional(Type.Array(oneOf(["vti", "csv"]), { description: '["vti"] by default' })),
        every: Optional(whole(1, "Steps between .vti files; only the last step by default")),
        checkpointEvery: Optional(whole(1, "Steps between checkpoints")),
      }),
    ),
  },
  { $schema: "http://json-schema.org/draft-07/schema#", title: "A darcylab case", expects: "an object, { … }" },
);

export type Case = Static<typeof CaseSchema>;
export type CaseRegion = Static<typeof Region>;
export type CaseMedium = Static<typeof Medium>;
export type CaseSolid = Static<typeof Solid>;
export type CaseFace = Static<typeof Face>;
export type CaseWood = Static<typeof Wood>;
export type CaseFieldFile = Static<typeof FieldFile>;
export type Quantity = Static<typeof Quantity>;
