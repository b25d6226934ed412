/** Runs a command alone, or as one of the ranks that an MPI launcher has started. The first rank speaks for all. */
import { setTimeout } from "node:timers/promises";
import { ALONE, type Ranks } from "../solver/kernel/ranks.js";
import { joinWorld, launchOf, type World } from "../workbench/run/mpi.js";
import type { CaseOptions } from "../workbench/run/run-case.js";
import { type CommonFlags, complain, tell } from "./options.js";
import { withProgress } from "./progress.js";

export interface Member {
  readonly ranks: Ranks;
  readonly isFirst: boolean;
  tell(text: string): void;
  /** Gives `work` the options that this place in the team implies, with a progress bar on the first rank. */
  working<T>(
    work: (options: Pick<CaseOptions, "ranks" | "threads" | "onNotice" | "onProgress">) => Promise<T>,
  ): Promise<T>;
}

function memberOf(ranks: Ranks, threads: number | undefined): Member {
  const isFirst = ranks.rank === 0;
  return {
    ranks,
    isFirst,
    tell: isFirst ? tell : () => {},
    working: (work) =>
      isFirst
        ? withProgress((onProgress) => work({ ranks, threads, onProgress, onNotice: tell }))
        : work({ ranks, threads }),
  };
}

/** Returns the exit status. A rank that fails ends all the others, which may be waiting for it. */
export async function onRanks(flags: CommonFlags, work: (member: Member) => Promise<number>): Promise<number> {
  const launch = launchOf();
  if (!launch) return work(memberOf(ALONE, flags.threads));
  let world: World | undefined;
  try {
    world = joinWorld(launch);
    const status = await work(memberOf(world, flags.threads ?? launch.cores));
    world.finish();
    return status;
  } catch (error) {
    // Most faults strike every rank. The others hold back, so that the first one's message is the only one. Where
    // the launcher gave no size, the first cannot tell that others failed to join it, so they must speak.
    if (launch.rank > 0) await setTimeout(world ? 2000 + 50 * launch.rank : 1000);
    const status = complain(error, launch.rank > 0 && launch.size && !world ? () => {} : tell);
    world?.abort(status);
    return status;
  }
}
