import { tryScenes } from "../../scenes/trials.js";
import { movedTwins } from "../../scenes/twins.js";
import { defineStudy } from "../../study.js";

export default defineStudy({
  title: "Random scenes, turned, mirrored and shifted",
  claim: "No axis, side or place on a periodic axis is special, whatever a case holds.",
  oracle: "The same scene after one of the 48 turns and mirrors of the grid, and a shift along its periodic axes.",
  method:
    "Small scenes are drawn from all keys of a case. Both twins go through check and run, and every number of every written file is compared, over the greatest of its dimension. A difference below 1e-9 is given as 1e-9.",
  evidence: "invariant",
  inQuick: false,
  seconds: 20,
  run: (lab) =>
    tryScenes(lab, { name: "scene-symmetry", counts: { quick: 24, default: 48, full: 60 }, ...movedTwins(lab) }),
});
