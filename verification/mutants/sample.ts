/** Every mutant of the solver and the workbench, and a seeded sample of those that compile. */
import { spawnSync } from "node:child_process";
import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Node } from "oxc-parser";
import { RunError } from "../../solver/errors.js";
import { ROOT } from "../../solver/root.js";
import { seededRandom } from "../random.js";
import { type Slip, slipsAt } from "./operators.js";
import type { Tools } from "./tools.js";

const FOLDERS = ["solver", "workbench"];
const FUNCTIONS = ["FunctionDeclaration", "FunctionExpression", "ArrowFunctionExpression"];

export interface Mutant extends Slip {
  /** From the top of the package. */
  readonly file: string;
  readonly line: number;
  readonly from: string;
  /** False for a constant of the module, which every study that imports it reaches. */
  readonly inFunction: boolean;
}

export const sourceOf = (file: string): string => readFileSync(join(ROOT, file), "utf8");

export function mutated({ file, start, end, to }: Mutant): string {
  const source = sourceOf(file);
  return `${source.slice(0, start)}(${to})${source.slice(end)}`;
}

/** Types, the keys of objects and the wording of what is thrown are left alone. */
function childrenOf(node: Node): Node[] {
  if (node.type === "ThrowStatement") return [];
  const isTyping = node.type.startsWith("TS");
  const hasPlainKey = "computed" in node && !node.computed;
  return Object.entries(node)
    .filter(([key]) => (isTyping ? key === "expression" || key === "parameter" : !(key === "key" && hasPlainKey)))
    .flatMap(([, child]) => child)
    .filter((child) => typeof child?.type === "string");
}

export function mutantsIn(file: string, source: string, { parser }: Tools): Mutant[] {
  const breaks = [...source.matchAll(/\n/g)].map(({ index }) => index);
  const visit = (node: Node, inFunction: boolean): Mutant[] => [
    ...slipsAt(node, source).map((slip) => ({
      ...slip,
      file,
      line: 2 + breaks.findLastIndex((at) => at < slip.start),
      from: source.slice(slip.start, slip.end),
      inFunction,
    })),
    ...childrenOf(node).flatMap((child) => visit(child, inFunction || FUNCTIONS.includes(node.type))),
  ];
  return visit(parser.parseSync(file, source).program, false).filter(({ from, to }) => from !== to);
}

export function allMutants(tools: Tools): Mutant[] {
  return FOLDERS.flatMap((folder) =>
    readdirSync(join(ROOT, folder), { recursive: true, encoding: "utf8" })
      .map((name) => `${folder}/${name.replaceAll("\\", "/")}`)
      .filter((file) => /(?<!\.test|\.fixture|\.d)\.ts$/.test(file))
      .sort()
      .flatMap((file) => mutantsIn(file, sourceOf(file), tools)),
  );
}

/** One run of the compiler checks them all, each as a file beside its original. `root` is a copy of the package. */
function compiling(mutants: readonly Mutant[], root: string, tools: Tools): Mutant[] {
  const files = mutants.map(({ file }, k) => file.replace(/ts$/, `mutant-${k}.ts`));
  for (const [k, mutant] of mutants.entries()) writeFileSync(join(root, files[k]), mutated(mutant));
  const { compilerOptions } = JSON.parse(sourceOf("tsconfig.json"));
  const lenient = { noEmit: true, declaration: false, noUnusedLocals: false, noUnusedParameters: false };
  writeFileSync(
    join(root, "tsconfig.json"),
    JSON.stringify({ compilerOptions: { ...compilerOptions, ...lenient }, files }),
  );
  const { status, stdout, stderr } = spawnSync(process.execPath, [tools.compiler, "--pretty", "false"], {
    cwd: root,
    encoding: "utf8",
    maxBuffer: 2 ** 28,
  });
  const refused = files.map((file) => stdout.includes(`${file}(`));
  if (status !== 0 && !refused.includes(true)) throw new RunError(`The compiler failed: ${stdout}${stderr}`);
  for (const file of files) rmSync(join(root, file));
  return mutants.filter((_, k) => !refused[k]);
}

/** Every mutant is as likely as any other, and a larger sample of one seed begins with the smaller. */
export function drawMutants(all: readonly Mutant[], count: number, seed: number, root: string, tools: Tools): Mutant[] {
  const random = seededRandom(seed);
  const shuffled = all.map((mutant) => ({ mutant, key: random() })).sort((a, b) => a.key - b.key);
  for (const folder of FOLDERS) cpSync(join(ROOT, folder), join(root, folder), { recursive: true });
  const drawn: Mutant[] = [];
  while (drawn.length < count && shuffled.length > 0) {
    const batch = shuffled.splice(0, 5 + Math.ceil(1.25 * (count - drawn.length))).map(({ mutant }) => mutant);
    drawn.push(...compiling(batch, root, tools));
  }
  return drawn.slice(0, count);
}
