import { pathToFileURL } from "node:url";
import { compiledModule } from "../../../solver/root.js";
import { findStudies } from "../../catalogue.js";
import { EQUATIONS } from "../../equations.js";
import { inTurn } from "../../numerics.js";
import { defineStudy } from "../../study.js";

export default defineStudy({
  title: "From each of the paper's equations to its file and its studies",
  claim: "Every numbered equation has a place in the code, and at least one study with an oracle.",
  oracle: "The numbering of Mendoza, Wittel & Herrmann's paper.",
  method:
    "Each study lists the equations that it tests. The table is made from those lists, and each file is loaded to see that it exports the name.",
  evidence: "regression",
  seconds: 1,
  async run(lab) {
    const entries = await findStudies([]);
    const rows = await inTurn(Object.entries(EQUATIONS), async ([number, [subject, file, name]]) => ({
      cells: [Number(number), subject, `${file}.ts: ${name}`],
      studies: entries.filter(({ study }) => study.equations?.includes(Number(number))).map((entry) => entry.name),
      exists: name in (await import(pathToFileURL(compiledModule(`${file}.js`)).href)),
    }));
    lab.atMost("equations with no study", rows.filter(({ studies }) => studies.length === 0).length, 0);
    lab.atMost("equations whose code has moved", rows.filter(({ exists }) => !exists).length, 0);
    lab.table(
      "The paper's equations",
      ["number", "subject", "code", "studies"],
      rows.map(({ cells, studies }) => [...cells, studies.join(", ")]),
    );
  },
});
