import { defineConfig, type Plugin } from "vitest/config";
import { BaseSequencer, type TestSpecification } from "vitest/node";

/** Without the times of an earlier run, Vitest goes by a file's size, and would leave one core alone with a long file. */
const LONGEST = ["studies", "released", "processes", "mutants", "verify", "scenes", "main", "portable", "sweep"];

class LongestFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    const rank = ({ moduleId }: TestSpecification): number =>
      [...LONGEST, ""].findIndex((name) => moduleId.endsWith(`${name}.test.ts`));
    return (await super.sort(files)).toSorted((a, b) => rank(a) - rank(b));
  }
}

/**
 * Vitest turns each use of an import into the call of a getter on a dictionary, which the engine cannot inline. No
 * module here reassigns an export or imports in a circle, so once it has run, its exports can be plain values. An object
 * that serves as a prototype gets a fixed shape.
 */
const PLAIN_EXPORTS = `
for (const [name, value] of Object.entries(__vite_ssr_exports__))
  Object.defineProperty(__vite_ssr_exports__, name, { value, writable: true });
for (const _ in Object.create(__vite_ssr_exports__));`;

const plainExports: Plugin = {
  name: "plain-exports",
  enforce: "post",
  transform: (code, id) => (id.endsWith(".ts") ? { code: code + PLAIN_EXPORTS, map: null } : undefined),
};

export default defineConfig({
  plugins: [plainExports],
  test: {
    include: ["**/*.test.ts"],
    exclude: ["node_modules", "dist"],
    testTimeout: 120_000,
    // The files share two processes, so a test must undo what it replaces, and vi.mock cannot be used.
    isolate: false,
    sequence: { sequencer: LongestFirst },
    maxWorkers: 2,
    coverage: {
      include: ["index.ts", "{solver,workbench,verification,benchmarks,reports,cli}/**/*.ts"],
      exclude: ["**/*.test.ts", "**/*.fixture.ts"],
      reporter: ["text-summary", "html", "json-summary"],
      reportsDirectory: "coverage/unit",
      thresholds: { lines: 90, statements: 90 },
    },
  },
});
