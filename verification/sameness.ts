/** Runs one problem on every back end and on several thread counts. */
import type { Fields } from "../solver/fields.js";
import { openBackend } from "../solver/kernel/backends.js";
import type { BackendName } from "../solver/kernel/kernel.js";
import type { Problem } from "../solver/problem.js";
import type { Options } from "../solver/state/layout.js";
import type { Lab } from "./lab.js";
import { inTurn, total } from "./numerics.js";
import { differingValues } from "./probes.js";

/** The compiled back ends that work here. Without a compiler that is wasm alone. */
export function compiledBackends(): BackendName[] {
  return openBackend("auto").name === "native" ? ["wasm", "native"] : ["wasm"];
}

export function afterSteps(lab: Lab, problem: Problem, steps: number, options: Options): Promise<Fields> {
  return lab.using(problem, (simulation) => simulation.advance(steps).copy(), { ...options, alwaysShare: true });
}

/** How many values, the ledger's among them, differ in any bit from those of the reference back end on one thread. */
export async function bitsThatDiffer(lab: Lab, problem: Problem, steps: number): Promise<number> {
  const reference = await afterSteps(lab, problem, steps, { backend: "reference", threads: 1 });
  const others: Options[] = [
    { backend: "reference", threads: 2 },
    ...compiledBackends().flatMap((backend) =>
      [1, 3].map((threads) => ({ backend, threads, stepsPerPass: threads === 1 ? 3 : 2 })),
    ),
  ];
  const counts = await inTurn(others, async (options) => {
    const fields = await afterSteps(lab, problem, steps, options);
    return (
      differingValues(reference, fields) + Number(JSON.stringify(fields.flowed) !== JSON.stringify(reference.flowed))
    );
  });
  return total(counts);
}

/** Says in the report which back ends were compared, since one that is missing is not verified. */
export function listBackends(lab: Lab): void {
  const native = compiledBackends().includes("native") ? "1 and 3 threads" : "not run: there is no C compiler here";
  lab.table(
    "What was compared",
    ["back end", "runs"],
    [
      ["reference", "1 and 2 threads"],
      ["wasm", "1 and 3 threads"],
      ["native", native],
    ],
  );
}
