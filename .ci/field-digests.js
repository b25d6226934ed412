// Prints a digest of the fields after the first steps of each example, for comparing versions of Node.
import { createHash } from "node:crypto";
import { readdirSync } from "node:fs";
import { interpretCase, loadCase, runCase } from "darcylab";

for (const name of readdirSync("cases").filter((file) => file.endsWith(".json"))) {
  const { source, path } = loadCase(`cases/${name}`);
  const loaded = interpretCase({ ...source, stop: { ...source.stop, steps: 60 } }, path);
  const { fields, summary } = await runCase(loaded, { threads: 1 });
  const digest = createHash("sha256").update(JSON.stringify([loaded.scales, summary.time, summary.mass]));
  for (const values of Object.values(fields.sample)) digest.update(values);
  console.log(name, digest.digest("hex"));
}
