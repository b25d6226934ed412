/** The process in which one study runs. */
import { importStudy } from "./catalogue.js";
import { conduct } from "./conduct.js";
import type { Assignment } from "./runner.js";

process.once("message", async ({ name, path, settings }: Assignment) => {
  const report = await conduct(name, await importStudy(path), settings);
  process.send?.(report, () => process.exit(0));
});
process.once("disconnect", () => process.exit(1));
