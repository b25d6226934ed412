import { tryScenes } from "../../scenes/trials.js";
import { rescaledTwins } from "../../scenes/twins.js";
import { defineStudy } from "../../study.js";

export default defineStudy({
  title: "Random scenes in other units and other words",
  claim: "Every number that check prints or run writes has its dimension, and two ways to say a thing give one result.",
  oracle: "Dimensional analysis: the same scene with all lengths, times and masses multiplied by three random factors.",
  method:
    "The twin also has unit strings, the other of two keys (gelTime for alpha, ringAngle for radial, and so on), and its images saved in other ways. Every number of every written file is compared, over the greatest of its dimension. A difference below 1e-9 is given as 1e-9.",
  evidence: "invariant",
  inQuick: false,
  seconds: 22,
  run: (lab) =>
    tryScenes(lab, { name: "scene-units", counts: { quick: 18, default: 36, full: 48 }, ...rescaledTwins(lab) }),
});
