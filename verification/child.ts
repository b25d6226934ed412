/** The process in which studies run. */
import { importStudy } from "./catalogue.js";
import { conduct } from "./conduct.js";
import type { Answer, Assignment } from "./study-process.js";

process.on("message", async (order: Assignment | "end") => {
  if (order === "end") process.exit(0);
  const report = await conduct(order.name, await importStudy(order.path), order.settings);
  process.send?.({ report } satisfies Answer);
});
process.once("disconnect", () => process.exit(1));
