/** A sweep's runs: the case with every combination of the values of some keys. */
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { InputError } from "../../../solver/errors.js";
import type { Case } from "../../case/schema.js";
import { reading } from "../../formats/files.js";
import { suggestion } from "../../formats/text.js";
import { type Measure, parseQuantity } from "../../formats/unit-strings.js";

export interface Variation {
  readonly key: string;
  readonly values: readonly unknown[];
}

export interface PlannedRun {
  /** Of its folder. It ends in a digest of all that decides the result, so a run is reused only if that is the same. */
  readonly name: string;
  readonly values: readonly unknown[];
  /** Not yet validated. The files that it names have absolute paths. */
  readonly source: unknown;
}

export interface Plan {
  readonly title: string;
  readonly units: Case["units"];
  /** Of the case and the files that it names. */
  readonly digest: string;
  readonly variations: readonly Variation[];
  readonly runs: readonly PlannedRun[];
  readonly warnings: readonly string[];
}

type Tree = Record<string, unknown>;

const MOST_RUNS = 10_000;
/** A larger file is known by its size and time. */
const MOST_HASHED_BYTES = 2 ** 26;

export const valueText = (value: unknown): string => (typeof value === "string" ? value : JSON.stringify(value));
const digestOf = (value: unknown): string => createHash("sha256").update(JSON.stringify(value)).digest("hex");
const isTree = (value: unknown): value is Tree => typeof value === "object" && value !== null;

/** A number, or a string with a unit, in SI. */
export function measureOf(value: unknown): Measure | undefined {
  try {
    return typeof value === "number" ? { value, powers: [0, 0, 0] } : parseQuantity(String(value));
  } catch {
    return undefined;
  }
}

const hasUnit = (value: unknown): boolean =>
  typeof value === "string" && Boolean(measureOf(value)?.powers.some(Boolean));

function valueIn(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return /^[-+]?[\d.]/.test(text) && Number.isFinite(Number(text)) ? Number(text) : text;
  }
}

/** KEY=V1,V2,…, where a value is JSON or else a string. Commas within brackets or quotes belong to their value. */
export function parseVariation(text: string): Variation {
  const fail = (complaint: string): never => {
    throw new InputError(`--vary ${text.slice(0, 100)}: ${complaint}.`);
  };
  const [, key, list] =
    /^\s*([^=]*[^=\s])\s*=(.*)$/s.exec(text) ?? fail('write it like "glueLine.pressure=0.4 MPa,0.8 MPa"');
  const parts = [""];
  let depth = 0;
  for (const [token] of list.matchAll(/"(?:[^"\\]|\\.)*"|./gs)) {
    depth += Number("[{".includes(token)) - Number("]}".includes(token));
    if (token === "," && depth === 0) parts.push("");
    else parts[parts.length - 1] += token;
  }
  if (depth !== 0) fail("its brackets do not match");
  if (parts.some((part) => part.trim() === "")) fail("a value is empty. Separate the values by single commas");
  const values = parts.map((part) => valueIn(part.trim()));
  const bare = values.findIndex((value) => typeof value === "number");
  if (bare >= 0 && values.some(hasUnit))
    fail(`${values[bare]} has no unit, and others have one. Give each value its unit, and use decimal points`);
  const texts = values.map(valueText);
  const twice = texts.find((value, k) => texts.indexOf(value) < k);
  return twice === undefined
    ? { key, values }
    : fail(`${twice} is given twice. Use decimal points, and commas between values`);
}

/** The steps of a key such as media[0].porosity. An item of a list goes by its index, its name, or x, y and z. */
function stepsOf(key: string, source: unknown): { steps: string[]; found: unknown } {
  let found = source;
  const steps = key
    .replace(/\[(\w+)\]/g, ".$1")
    .split(".")
    .map((word, k, words) => {
      const fail = (complaint: string): never => {
        throw new InputError(`--vary ${key}: ${complaint}`);
      };
      const above = words.slice(0, k).join(".");
      if (word === "" || word in Object.prototype) fail(`"${word}" is not a key of a case.`);
      if (found !== undefined && !isTree(found))
        fail(`${above} is ${JSON.stringify(found)}, which has no keys. Vary it as a whole.`);
      if (!Array.isArray(found)) {
        if (found === undefined && /^\d+$/.test(word)) fail(`the case has no list ${above}. Add it.`);
        found = (found as Tree | undefined)?.[word];
        return word;
      }
      const names = found.map((item, index) => item?.name ?? `${index}`);
      const index = /^\d+$/.test(word)
        ? Number(word)
        : Math.max(names.indexOf(word), isTree(found[0]) ? -1 : ["x", "y", "z"].indexOf(word));
      if (!(index in found))
        fail(`${above} has ${found.length} item(s), counted from 0. ${suggestion(word, names.slice(0, 20))}`);
      found = found[index];
      return `${index}`;
    });
  return { steps, found };
}

function withValue(tree: unknown, [step, ...rest]: readonly string[], value: unknown): unknown {
  if (step === undefined) return value;
  if (Array.isArray(tree)) return tree.with(Number(step), withValue(tree[Number(step)], rest, value));
  const { [step]: old, ...others } = (tree ?? {}) as Tree;
  const changed = withValue(old, rest, value);
  return changed === null ? others : { ...(tree as Tree), [step]: changed };
}

function mapFiles(value: unknown, change: (file: string) => unknown, key = ""): unknown {
  if (typeof value === "string") return key === "file" || key === "image" ? change(value) : value;
  if (Array.isArray(value)) return value.map((item) => mapFiles(item, change));
  if (!isTree(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([name, item]) => [name, mapFiles(item, change, name)]));
}

function fingerprint(path: string): unknown {
  if (!existsSync(path)) return null;
  return reading(path, () => {
    const status = statSync(path);
    const stamp = ({ size, mtimeMs }: typeof status): number[] => [size, mtimeMs];
    if (status.isDirectory()) return readdirSync(path).map((name) => [name, stamp(statSync(join(path, name)))]);
    if (!status.isFile() || status.size > MOST_HASHED_BYTES) return stamp(status);
    return createHash("sha256").update(readFileSync(path)).digest("hex");
  });
}

/** `path` is the case's own. The last key varies fastest. */
export function planSweep(given: Case, path: string, variations: readonly Variation[], precision = "f64"): Plan {
  const { $schema: _schema, ...source } = given;
  const count = variations.reduce((all, { values }) => all * values.length, 1);
  if (count > MOST_RUNS)
    throw new InputError(`--vary gives ${count} runs; the limit is ${MOST_RUNS}. Give fewer values.`);
  const places = variations.map(({ key }) => stepsOf(key, source));
  const paths = places.map(({ steps }) => `${steps.join(".")}.`);
  const doubled = paths.findIndex((one, k) => paths.some((other, n) => n !== k && one.startsWith(other)));
  if (doubled >= 0)
    throw new InputError(`--vary ${variations[doubled].key}: another --vary sets it too. Give each key once.`);
  if (paths.includes("units."))
    throw new InputError("--vary units: the results could not be compared. Make two sweeps.");

  const absolute = (file: string): string => resolve(dirname(path), file);
  const prints = new Map<string, unknown>();
  const printOf = (file: string): unknown =>
    prints.get(file) ?? prints.set(file, fingerprint(absolute(file))).get(file);
  const identity = (tree: unknown): string =>
    digestOf([precision, mapFiles({ ...(tree as Tree), title: 0, notes: 0 }, printOf)]);
  const title = source.title ?? path.replace(/^.*[/\\]/, "");
  const combinations = variations.reduce<unknown[][]>(
    (all, { values }) => all.flatMap((start) => values.map((value) => [...start, value])),
    [[]],
  );
  const runs = combinations.map((values) => {
    const varied = values.reduce((tree, value, k) => withValue(tree, places[k].steps, value), source);
    const words = values.map((value) =>
      valueText(value)
        .replace(/[^A-Za-z0-9.+-]+/g, "")
        .replace(/^[.-]/, "_$&")
        .slice(0, 20),
    );
    const settings = variations.map(({ key }, k) => `${key} = ${valueText(values[k])}`).join(", ");
    return {
      name: `${words.slice(0, 4).join("_")}_${identity(varied).slice(0, 10)}`,
      values,
      source: { ...(mapFiles(varied, absolute) as Tree), title: `${title}: ${settings}`.slice(0, 1000) },
    };
  });
  const warnings = variations.flatMap(({ key, values }, k) =>
    hasUnit(places[k].found) && values.every((value) => typeof value === "number")
      ? [
          `${key} is "${places[k].found}" in the case, and its values in --vary have no unit, so they are taken to be in SI.`,
        ]
      : [],
  );
  return { title, units: source.units, digest: identity(source), variations, runs, warnings };
}
