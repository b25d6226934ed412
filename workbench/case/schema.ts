/** The case file. This one schema gives the validator, the type, and an editor's completion. */

import type { Static, TInteger, TNumber, TOptional, TSchema, TString, TUnion } from "@sinclair/typebox";
import { AXIS_NAMES } from "../../solver/lattice.js";
import { FACE_NAMES, MODELS } from "../../solver/problem.js";
import { TYPE_NAMES } from "../formats/images/samples.js";
import { Type } from "../formats/schema-builder.js";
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
const described = <S extends TSchema>(schema: S, description: string): S => ({ ...schema, description });
const quantity = (description: string): TOptional<typeof Quantity> => Optional(described(Quantity, description));
const number = (description: string): TOptional<TNumber> => Optional(Type.Number({ description, expects: "a number" }));
const text = (description: string): TOptional<TString> => Optional(Type.String({ description, maxLength: 1000 }));

const Region = record(
  {
    box: Optional(
      record({ min: three(Quantity), max: three(Quantity) }, { description: "Its lowest and highest corner" }),
    ),
    sphere: Optional(
      record({ center: three(Quantity), radius: Quantity }, { description: "A disc where an axis has one cell" }),
    ),
    cylinder: Optional(
      record({
        from: three(Quantity, "The middle of one end"),
        to: three(Quantity, "That of the other"),
        radius: Quantity,
      }),
    ),
  },
  { minProperties: 1, maxProperties: 1, expects: 'one of { "box": … }, { "sphere": … } and { "cylinder": … }' },
);

const Pressure = Type.Union(
  [Quantity, Type.Array(Type.Tuple([Quantity, Quantity]), { minItems: 1, maxItems: MOST_ENTRIES })],
  {
    description: "Gauge pressure, or [[time, pressure], …]: linear between the points, level outside them",
    expects: "a pressure, or a list of [time, pressure]",
  },
);

const opening = {
  pressure: Optional(Pressure),
  velocity: Optional(three(Quantity, "A moving wall or a set inflow")),
  flowRate: quantity("A set volume per time, inwards, spread evenly over the opening"),
  vent: Optional(
    Type.Union([Quantity, Type.Literal(true)], {
      description: "Open to the gas, at this gauge pressure. It never feeds",
      expects: "a pressure, such as 0",
    }),
  ),
  concentration: number("Of what flows in; 0 by default. Given alone, it makes a wall that holds it"),
  layer: quantity(
    "With pressure: the glue under the press, as a thickness or a mass per area. The run ends when it is used up",
  ),
};

const Face = Type.Union([oneOf(["periodic", "wall", "symmetry", "vent"]), record(opening)], {
  expects: '"periodic", "wall", "symmetry", "vent", { "pressure": p }, { "velocity": [u, v, w] } or { "flowRate": Q }',
});

const Name = Type.String({
  minLength: 1,
  maxLength: 64,
  description: "Names it in the results",
  expects: "a name of 1 to 64 characters",
});
const Patch = record({ name: Name, face: oneOf(FACE_NAMES, "The face that it lies in"), region: Region, ...opening });

const GlueLine = record({
  axis: Type.Union([oneOf(AXIS_NAMES), Type.Integer({ minimum: 0, maximum: 2 })], {
    description: "The axis across it",
    expects: '"x", "y" or "z"',
  }),
  at: described(Quantity, "Its place on that axis, which is taken to the nearest side of a cell"),
  pressure: Pressure,
  spread: quantity("The glue there is, as a mass per area or a thickness. The run ends when it is used up"),
  concentration: number("Of the glue; 0 by default"),
});

const Angle = (description: string): TUnion<[TNumber, TString]> =>
  Type.Union([Type.Number(), Type.String({ maxLength: 200 })], {
    description,
    expects: 'degrees, or a string such as "90 deg"',
  });

const reading = {
  shape: Optional(three(whole(1), "Of a raw file; the grid's by default")),
  crop: Optional(
    record({ min: three(whole(0)), max: three(whole(1)) }, { description: "Voxel indices, from min up to max" }),
  ),
  array: text("Which array of an .npz or .vti file"),
  channel: Optional(whole(0, "Which channel, or which place along another fourth axis, from 0")),
  slices: text('Which files of a folder, such as "rec_#.tif"'),
  type: Optional(oneOf(TYPE_NAMES, "Of a raw file's numbers")),
  bigEndian: Optional(Type.Boolean({ description: "The byte order of a raw file" })),
  offset: Optional(whole(0, "The bytes before a raw file's numbers")),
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
  ringWidth: quantity("2.9 mm by default in SI. In lattice units it is needed, in cells, and stands for 2.9 mm"),
  ringAngle: Optional(Angle("Degrees from the x axis to the rings, about the grain")),
  radial: Optional(three(Type.Number(), "In place of ringAngle: the normal of flat rings")),
  pith: Optional(three(Quantity, "A point on the line that the rings curve round")),
  grain: Optional(three(Type.Number(), "Its direction; z by default")),
  offset: quantity("How far into a ring the origin, or the pith, lies"),
  origin: Optional(
    Type.Union([oneOf(["glueLine", ...FACE_NAMES]), three(Quantity)], {
      description:
        "What offset and pith are measured from: the glue line, a face, or a point. The grid's corner by default",
      expects: '"glueLine", a face such as "yMax", or a point',
    }),
  ),
  permeability: Optional(
    three(Quantity, "The law's radial, longitudinal and tangential factors; (8.2, 51470, 0.82) × 1e-16 m² by default"),
  ),
  wallDensity: number("kg/m³; 1500 by default"),
  leastDensity: number("kg/m³; 310 by default"),
  densityProfile: Optional(
    record({
      file: Type.String({ description: "A CSV of densities in equal steps outwards. The profile repeats" }),
      column: text("Needed where there are several"),
      spacing: described(Quantity, "The step between two densities"),
      unit: text('Such as "g/cm^3"; kg/m³ by default'),
    }),
  ),
});

const Medium = record({
  region: Optional(described(Region, "Where it lies; everywhere by default")),
  label: Optional(
    record(
      { image: Type.String(), value: Type.Number(), ...reading },
      { description: "The voxels of an image that have this value" },
    ),
  ),
  porosity: Optional(
    Type.Union([Type.Number({ exclusiveMinimum: 0, maximum: 1 }), FieldFile], {
      description: "The share of a cell that is pores",
      expects: 'a number above 0 and at most 1, or { "file": … }',
    }),
  ),
  permeability: Optional(
    Type.Union([Entry, three(Entry), three(three(Entry))], {
      description: "One value, three, or a symmetric positive definite tensor. Any entry may come from a file",
      expects: "one value, three for x, y and z, or a symmetric 3 × 3 tensor",
    }),
  ),
  wood: Optional(described(Wood, "In place of porosity and permeability")),
  suction: quantity("The capillary pressure that draws liquid in"),
});

const Solid = record({
  region: Optional(Region),
  image: text("An image or a folder of slices, relative to the case file"),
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
  contactAngle: Optional(Angle("Degrees, from 1 to 179, through the liquid; 90 by default")),
  hardening: Optional(
    record({
      a: Optional(
        notNegative("ν = ν_g [1 + a exp(αt)] exp(β(1 − C)). With gelTime it is the paper's 2.05e-9 by default"),
      ),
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
    units: oneOf(["lattice", "SI"], "In SI, quantities may be strings with units"),
    model: Optional(oneOf(MODELS, "physical by default; paper is the published scheme")),
    grid: record({
      cells: three(whole(1), "Cell i is centred at (i + ½)·spacing"),
      spacing: quantity("A cell's width, in SI"),
      timeStep: quantity("In SI, in place of the one that is chosen"),
    }),
    fluid: Fluid,
    acceleration: Optional(three(Quantity, "The body force per unit mass")),
    boundaries: Optional(
      record(
        { xMin: face, xMax: face, yMin: face, yMax: face, zMin: face, zMax: face },
        { description: "Periodic by default" },
      ),
    ),
    media: Optional(Type.Array(Medium, { maxItems: MOST_ENTRIES, description: "Later entries lie over earlier ones" })),
    solids: Optional(
      Type.Array(Solid, {
        maxItems: MOST_ENTRIES,
        description: "Each a region, or an image with the values that mark solid",
      }),
    ),
    patches: Optional(Type.Array(Patch, { maxItems: 200, description: "Gates and vents on parts of faces" })),
    glueLine: Optional(
      described(GlueLine, "A plane of glue between two cells, which feeds both sides from one supply"),
    ),
    probes: Optional(
      Type.Array(record({ name: Name, at: three(Quantity) }), {
        maxItems: 1000,
        description: "Points that probes.csv follows in time",
      }),
    ),
    liquid: Optional(
      Type.Array(Region, {
        maxItems: MOST_ENTRIES,
        description: "What starts wet. Absent: saturated, with no free surface",
      }),
    ),
    solute: Optional(
      record({
        diffusivity: described(Quantity, "D, in the pores"),
        initial: Optional(
          Type.Array(record({ region: Optional(Region), concentration: Type.Number() }), {
            maxItems: MOST_ENTRIES,
            description: "Later entries lie over earlier ones; 0 elsewhere",
          }),
        ),
      }),
    ),
    initial: Optional(record({ velocity: Optional(three(Quantity, "The same everywhere")) })),
    stop: Optional(
      record({
        steps: Optional(whole(0, "From the case's start, also on --resume")),
        time: quantity("The simulated time"),
        filled: Optional(
          Type.Number({
            exclusiveMinimum: 0,
            maximum: 1,
            description: "The share of the pores that is to be wet",
            expects: "a number above 0 and at most 1",
          }),
        ),
        steady: Optional(
          Type.Number({
            exclusiveMinimum: 0,
            exclusiveMaximum: 1,
            description: "The estimated relative change that may still be to come",
            expects: "a number between 0 and 1, such as 1e-6",
          }),
        ),
      }),
    ),
    output: Optional(
      record({
        formats: Optional(Type.Array(oneOf(["vti", "csv"]), { description: '["vti"] by default' })),
        every: Optional(whole(1, "Steps between .vti files; only the last step by default")),
        interval: quantity("The time between .vti files"),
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
export type CasePatch = Static<typeof Patch>;
export type CaseWood = Static<typeof Wood>;
export type CaseFieldFile = Static<typeof FieldFile>;
export type Quantity = Static<typeof Quantity>;
