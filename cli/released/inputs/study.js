export default {
  title: "A study of a user's own",
  claim: "Halving h quarters the error of a central difference.",
  oracle: "The derivative of the sine.",
  method: "Two spacings.",
  run(lab) {
    const error = (h) => Math.abs((Math.sin(1 + h) - Math.sin(1 - h)) / (2 * h) - Math.cos(1));
    lab.within("ratio", error(0.1) / error(0.05), 4, { relative: 0.01 });
    lab.table("Errors", ["h", "error"], [[0.1, error(0.1)]]);
  },
};
