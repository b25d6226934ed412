import fc from "fast-check";
import { expect, test } from "vitest";
import { SEEDED } from "../../workbench/testing.fixture.js";
import { openBackend } from "./backends.js";
import { all, any, atLink, counter, EACH, greatest, lift, load, overLinks, parameter, pick } from "./expression.js";
import { bindList } from "./lists.js";

const [CELLS, LINKS] = [6, Array.from({ length: 18 }, (_, k) => k + 1)];
const cell = counter("cell");
const shared = (values) => {
  const array = new Float64Array(new SharedArrayBuffer(8 * values.length));
  array.set(values);
  return array;
};
const input = shared(Array.from({ length: 19 * CELLS }, (_, k) => ((k * k) % 7) - 3));
const opposite = (i) => (i % 2 ? i + 1 : i - 1);

/** Each term is an expression, whether it differs from link to link, and its value at a cell and a link. */
function termsFrom(choices) {
  const terms = [
    [load("input", 0, cell.times(19).plus(EACH)), true, (c, i) => input[19 * c + i]],
    [load("input", 0, cell.times(19)), false, (c) => input[19 * c]],
    [EACH.below(7), true, (_, i) => Number(i < 7)],
    [parameter("p"), false, () => 2],
  ];
  for (const [kind, ...picks] of choices) {
    const [[a, aLoops, x], [b, bLoops, y], [c, cLoops, z]] = picks.map((n) => terms.at(-1 - (n % terms.length)));
    const either = aLoops || bLoops;
    const across = (k) => LINKS.map((i) => x(k, i));
    const made = [
      [a.plus(b), either, (...at) => x(...at) + y(...at)],
      [a.below(b), either, (...at) => Number(x(...at) < y(...at))],
      [a.choose(b, c), either || cLoops, (...at) => (x(...at) ? y(...at) : z(...at))],
      [all(a, any(b, c)), either || cLoops, (...at) => Number(Boolean(x(...at) && (y(...at) || z(...at))))],
      aLoops && [overLinks(a), false, (k) => across(k).reduce((sum, value) => sum + value)],
      aLoops && [greatest(a), false, (k) => Math.max(...across(k))],
      aLoops && [atLink(a, pick([0, ...LINKS.map(opposite)], EACH)), true, (k, i) => x(k, opposite(i))],
      aLoops && [atLink(a, 5), false, (k) => x(k, 5)],
      !either && [pick([a, b], EACH.below(4)), true, (k, i) => (i < 4 ? y(k) : x(k))],
    ][kind];
    // A choice between two alike folds into one of them.
    if (made && !terms.some(([expr]) => expr === made[0])) terms.push([made[0], made[1], remembered(made[2])]);
  }
  return terms;
}

function remembered(value) {
  const known = new Map();
  return (k, i = 0) => known.get(19 * k + i) ?? known.set(19 * k + i, value(k, i)).get(19 * k + i);
}

const choices = fc.array(fc.tuple(fc.nat(8), fc.nat(9), fc.nat(9), fc.nat(9)), { minLength: 8, maxLength: 30 });

test.each([["JavaScript", false, 400], ...(openBackend("auto").name === "native" ? [["C", true, 8]] : [])])(
  "in %s, a kernel with loops and lazy choices gives what its expressions mean",
  (_, isNative, numRuns) => {
    const property = fc.property(choices, (given) => {
      const terms = termsFrom(given).slice(-4);
      const arrays = { input, output: shared(Array(3 * 19 * CELLS).fill(7)) };
      const expected = [...arrays.output];
      const stores = [0, 1, 2].map((n) => {
        const [[value, , computed], [when, , holds]] = [terms[n + 1], terms[n]];
        for (let k = 0; k < CELLS; k++)
          for (const i of LINKS) if (n === 0 || holds(k, i)) expected[19 * (n * CELLS + k) + i] = computed(k, i);
        const index = cell
          .plus(n * CELLS)
          .times(19)
          .plus(EACH);
        return { array: "output", direction: 0, index, value, when: n === 0 ? undefined : when };
      });
      const levels = [{ name: "cell", from: lift(0), to: lift(CELLS) }, stores];
      const kernel = bindList(levels, { arrayOf: (name) => arrays[name], stride: 0, isNative });
      kernel.setParameters({ p: 2 });
      kernel.run(0, 1, 0);
      expect([...arrays.output]).toEqual(expected);
    });
    fc.assert(property, { ...SEEDED, numRuns });
  },
);

test("nothing is stored until all has been read", () => {
  const values = shared(Array.from({ length: 19 }, (_, i) => i));
  const value = load("values", 0, pick([0, ...LINKS.map(opposite)], EACH));
  const stores = [{ array: "values", direction: 0, index: EACH, value }];
  bindList([stores], { arrayOf: () => values, stride: 0, isNative: false }).run(0, 1, 0);
  expect([...values]).toEqual([0, ...LINKS.map(opposite)]);
});
