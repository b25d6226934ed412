/** The case file. This one schema gives the validator, the type, and an editor's completion. */
import { type Static, Type } from "@sinclair/typebox";
import { MODELS } from "../problem.js";
import { oneOf, record, three } from "./schema-parts.js";

const { Optional } = Type;

const Quantity = Type.Number({ expects: "a number" });
const Count = Type.Integer({ minimum: 1, maximum: 2 ** 31 - 1, expects: "a whole number from 1 to 2147483647" });
const described = <S extends object>(schema: S, description: string): S => ({ ...schema, description });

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
    record(
      { pressure: Optional(Quantity), velocity: Optional(three(Quantity)) },
      { minProperties: 1, maxProperties: 1 },
    ),
  ],
  { expects: '"periodic", "wall", "symmetry", { "pressure": p } or { "velocity": [u, v, w] }' },
);

const Medium = record({
  region: Optional(described(Region, "Where the medium lies; everywhere by default")),
  porosity: Type.Number({ exclusiveMinimum: 0, maximum: 1, expects: "a number above 0 and at most 1" }),
  permeability: Type.Union([Quantity, three(Quantity), three(three(Quantity))], {
    expects: "one value, three for x, y and z, or a symmetric 3 × 3 tensor",
  }),
});

const Solid = record({
  region: Optional(Region),
  image: Optional(
    Type.String({ description: "A raw or gzipped volume of the grid's size, relative to the case file" }),
  ),
  value: Optional(Type.Number({ description: "The value in the image that marks solid" })),
});

export const CaseSchema = record(
  {
    $schema: Optional(Type.String()),
    version: Type.Literal(1, { expects: "1" }),
    title: Optional(Type.String({ maxLength: 1000 })),
    units: oneOf(["lattice"]),
    model: Optional(oneOf(MODELS, "physical by default; paper is the published scheme")),
    grid: record({ cells: three(Count) }),
    fluid: record({
      kinematicViscosity: Optional(Quantity),
      dynamicViscosity: Optional(Quantity),
      density: Optional(described(Quantity, "1 by default in lattice units")),
      effectiveViscosity: Optional(
        described(Quantity, "Brinkman's kinematic viscosity within media; the fluid's by default"),
      ),
    }),
    acceleration: Optional(three(Quantity, "The body force per unit mass")),
    boundaries: Optional(
      record({
        xMin: Optional(Face),
        xMax: Optional(Face),
        yMin: Optional(Face),
        yMax: Optional(Face),
        zMin: Optional(Face),
        zMax: Optional(Face),
      }),
    ),
    media: Optional(Type.Array(Medium, { maxItems: 10_000, description: "Later entries lie over earlier ones" })),
    solids: Optional(Type.Array(Solid, { maxItems: 10_000 })),
    initial: Optional(record({ velocity: Optional(three(Quantity)) })),
    stop: record(
      {
        steps: Optional(
          Type.Integer({ minimum: 0, maximum: 2 ** 31 - 1, expects: "a whole number from 0 to 2147483647" }),
        ),
        time: Optional(Quantity),
        steady: Optional(
          Type.Number({ exclusiveMinimum: 0, exclusiveMaximum: 1, expects: "a number between 0 and 1, such as 1e-6" }),
        ),
      },
      { minProperties: 1, expects: 'at least one of "steps", "time" and "steady"' },
    ),
    output: Optional(
      record({
        formats: Optional(Type.Array(oneOf(["vti", "csv"]), { description: '["vti"] by default' })),
        every: Optional(described(Count, "Steps between .vti files; only the last step by default")),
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
export type Quantity = Static<typeof Quantity>;
