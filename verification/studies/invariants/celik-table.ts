import { gridConvergence } from "../../gci.js";
import { CELIK_TABLE } from "../../oracles/published.js";
import { defineStudy } from "../../study.js";

export default defineStudy({
  title: "Celik's worked examples of the grid convergence index",
  claim: "The order, the extrapolated value and the index of converge and gci are those of the published procedure.",
  oracle:
    "Celik et al., J. Fluids Eng. 130, 078001 (2008), all three columns of table 1, to the digits that are printed.",
  method: "The cell size is N^(−1/2). The third column oscillates, and must be named as such.",
  evidence: "oracle",
  seconds: 0,
  run(lab) {
    for (const { name, cells, values, order, extrapolated, gci } of CELIK_TABLE) {
      const found = gridConvergence(values.map((value, k) => ({ h: cells[k] ** -0.5, value })));
      lab.within(`${name}: order`, found.order ?? Number.NaN, order, { absolute: 0.005 });
      lab.within(`${name}: extrapolated value`, found.extrapolated ?? Number.NaN, extrapolated, { absolute: 5e-5 });
      lab.within(`${name}: GCI`, found.gciFine ?? Number.NaN, gci, { absolute: 5e-4 });
      lab.within(`${name}: is given an error bar`, Number(found.errorBar !== null), Number(name !== "oscillating"), {
        absolute: 0,
      });
    }
  },
});
