import { expect, test } from "vitest";
import { patchesOf } from "./patches.js";

test("runs end with their row, go on across pores of other values, and join only through faces", () => {
  const rows = ["0#02", "0#0#", "000#", "###0", "0###"];
  const values = [...rows.join("")].map((voxel) => (voxel === "#" ? 1 : Number(voxel)));
  const { from, to, patch, count } = patchesOf({ shape: [4, 5, 1], plane: () => values }, 0, (voxel) => voxel === 1);
  expect([from, to, [...patch], count]).toEqual([
    [0, 2, 4, 6, 8, 15, 16],
    [1, 4, 5, 7, 11, 16, 17],
    [0, 0, 0, 0, 0, 1, 2],
    3,
  ]);
});
