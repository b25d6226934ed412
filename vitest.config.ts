import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["**/*.test.ts"],
    exclude: ["node_modules", "dist"],
    testTimeout: 120_000,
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
