import { join } from "node:path";
import { type Command, Option } from "commander";
import type { BenchFlags } from "./bench-modes.js";
import { addCommand, type Exit, SOLVER_FLAGS, wholeNumber } from "./options.js";

const OTHER_MODES = ["against", "record", "range", "calibrate", "scaling"];

export function addBench(program: Command, exit: Exit): void {
  addCommand(program, "bench [benchmark...]", {
    summary: "measure the speed, gate it against a commit, or track it; in a project of your own, of its workloads",
    example: "bench uniform-128-f32-t2 rock answers commands",
    flags: SOLVER_FLAGS,
  })
    .addOption(
      new Option(
        "--against <ref>",
        "exit 1 unless this tree is shown to be at most 5 % slower than that commit",
      ).conflicts(["record", "range", "calibrate"]),
    )
    .addOption(new Option("--record", "append the results to the history").conflicts(["range", "calibrate", "loaded"]))
    .addOption(new Option("--range <a..b>", "fill the history with the commits after A up to B").conflicts("calibrate"))
    .option("--rounds <n>", "with --against, the most rounds (default: 24)", wholeNumber(2, 1000))
    .option(
      "--calibrate <runs>",
      "measure the gate's false alarms, and its catches of an 8 % slowdown",
      wholeNumber(1, 1000),
    )
    .addOption(new Option("--idle", "with --calibrate, do not repeat it under load").conflicts("loaded"))
    .option("--scaling", "the uniform medium from 64³ to 256³")
    .addOption(new Option("--mpi", "two ranks against two threads").conflicts(OTHER_MODES))
    .addOption(
      new Option(
        "--data <dir>",
        "where the benchmark berea finds its image; alone, what acceleration gains on it",
      ).conflicts("mpi"),
    )
    .option("--timeout <seconds>", "after which a benchmark is taken to hang", wholeNumber(1, 1e6), 1200)
    .option("--loaded", "measure while another process holds a core")
    .option("--history <file>", "in place of benchmarks/history.jsonl")
    .option("--out <dir>", "where the report goes", join("reports", "out", "bench"))
    .action(async (names: string[], flags: BenchFlags) => {
      exit.status = await (await import("./bench-modes.js")).bench(names, flags);
    });
}
