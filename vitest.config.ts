import { defineConfig } from "vitest/config";

/** These replace modules, so each needs a process of its own. The others share, which saves a third of the time. */
const MOCKING = ["**/{mpi,checkpoint,mutants,bench,benchmarks}.test.ts"];
const [exclude, testTimeout] = [["node_modules", "dist"], 120_000];

export default defineConfig({
  test: {
    projects: [
      {
        test: {
          name: "shared",
          include: ["**/*.test.ts"],
          exclude: [...exclude, ...MOCKING],
          testTimeout,
          isolate: false,
        },
      },
      { test: { name: "isolated", include: MOCKING, exclude, testTimeout } },
    ],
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
