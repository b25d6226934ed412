import { Type as TypeBox } from "@sinclair/typebox";
import { expect, test } from "vitest";
import { Type } from "./schema-builder.js";

test("the small builder gives TypeBox's schemas", () => {
  const note = { description: "d" };
  const build = (T) =>
    T.Object(
      {
        plain: T.Tuple(
          [T.Boolean(note), T.Integer(note), T.Null(), T.Number(note), T.String(note), T.Unknown(), T.Unsafe({})],
          note,
        ),
        words: T.Optional({ ...T.Union([T.Literal("a"), T.Literal(1, note)], note), title: "t" }),
        word: T.Union([T.Literal("a")], note),
        list: T.Array(T.Record(T.String(), T.Object({ a: T.Optional(T.Number()) }), note), note),
      },
      note,
    );
  const [small, whole] = [Type, TypeBox].map((T) => JSON.parse(JSON.stringify(build(T))));
  expect(small).toEqual(whole);
});
