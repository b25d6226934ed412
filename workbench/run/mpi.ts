/** The system's own MPI, through a thin shim that mpicc builds on first use. Only the main thread calls it. */
import { readlinkSync } from "node:fs";
import { availableParallelism, cpus } from "node:os";
import { InputError, messageOf, RunError } from "../../solver/errors.js";
import { loadLibrary } from "../../solver/kernel/compiler.js";
import type { Ranks } from "../../solver/kernel/ranks.js";
import { compilerVersion } from "./compiler-version.js";

const SHIM = `
#include <mpi.h>
void shim_start(int *place) {
  int provided;
  MPI_Init_thread(0, 0, MPI_THREAD_FUNNELED, &provided);
  MPI_Comm_rank(MPI_COMM_WORLD, &place[0]);
  MPI_Comm_size(MPI_COMM_WORLD, &place[1]);
  place[2] = provided >= MPI_THREAD_FUNNELED;
}
void shim_counts(double own, double *all) { MPI_Allgather(&own, 1, MPI_DOUBLE, all, 1, MPI_DOUBLE, MPI_COMM_WORLD); }
void shim_gather(void *own, int count, void *all, int *counts, int *offsets) {
  MPI_Allgatherv(own, count, MPI_BYTE, all, counts, offsets, MPI_BYTE, MPI_COMM_WORLD);
}
void shim_shift(void *send, int sent, int to, void *receive, int received, int from) {
  MPI_Sendrecv(send, sent, MPI_BYTE, to < 0 ? MPI_PROC_NULL : to, 0,
               receive, received, MPI_BYTE, from < 0 ? MPI_PROC_NULL : from, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
}
void shim_finish(void) { MPI_Finalize(); }
void shim_abort(int status) { MPI_Abort(MPI_COMM_WORLD, status); }
`;

export interface Launch {
  readonly rank: number;
  /** Some launchers give only the rank. Then MPI itself is asked. */
  readonly size?: number;
  /** The cores that this rank can call its own. */
  readonly cores: number;
  /** Names of the compiler wrapper, the likeliest first. */
  readonly compilers: readonly string[];
}

/** [size, rank, ranks on this node, Debian's name for the matching wrapper]: Open MPI, MPICH, PALS, Slurm, any PMI or PMIx. */
const LAUNCHERS = [
  ["OMPI_COMM_WORLD_SIZE", "OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_LOCAL_SIZE", "mpicc.openmpi"],
  ["PMI_SIZE", "PMI_RANK", "MPI_LOCALNRANKS", "mpicc.mpich"],
  ["", "PALS_RANKID", "PALS_LOCAL_SIZE", "mpicc"],
  ["SLURM_STEP_NUM_TASKS", "SLURM_PROCID", "SLURM_NTASKS_PER_NODE", "mpicc"],
  ["", "PMI_RANK", "MPI_LOCALNRANKS", "mpicc.mpich"],
  ["", "PMIX_RANK", "", "mpicc"],
];

export const TO_RUN_ALONE = "If this is no MPI job, set DARCYLAB_MPI=0.";

/**
 * The shell of `srun --pty` hands its task's variables down to every command, though no other rank runs that command.
 * An srun that is started from it inherits SLURM_PTY_PORT in turn, but its tasks have no terminal.
 */
function isInSlurmShell(env: NodeJS.ProcessEnv): boolean {
  const hasOtherLauncher = env.OMPI_COMM_WORLD_SIZE ?? env.MPI_LOCALNRANKS ?? env.PALS_RANKID;
  if (hasOtherLauncher !== undefined || env.SLURM_PROCID !== "0" || env.SLURM_TASK_PID === `${process.pid}`)
    return false;
  try {
    return readlinkSync(`/proc/${Number(env.SLURM_TASK_PID)}/fd/0`).startsWith("/dev/pts/");
  } catch {
    return env.SLURM_PTY_PORT !== undefined;
  }
}

/** Nothing unless a launcher has, or may have, started several copies of this process. */
export function launchOf(env: NodeJS.ProcessEnv = process.env): Launch | undefined {
  const launcher = LAUNCHERS.find(([size, rank]) => env[size || rank]);
  if (!launcher || env.DARCYLAB_MPI === "0" || isInSlurmShell(env)) return undefined;
  const [size, rank, local, wrapper] = launcher;
  if (size && !(Number(env[size]) > 1)) return undefined;
  const isBound = availableParallelism() < cpus().length;
  const cores = Math.max(1, Math.floor(availableParallelism() / (isBound ? 1 : Number(env[local]) || 1)));
  const compilers = env.MPICC ? [env.MPICC] : env.SLURM_JOB_ID ? ["mpicc"] : [wrapper, "mpicc"];
  return { rank: Number(env[rank]), size: size ? Number(env[size]) : undefined, cores, compilers };
}

export interface World extends Ranks {
  finish(): void;
  /** Ends every rank at once. */
  abort(status: number): void;
}

type Shim = Pick<ReturnType<typeof loadLibrary>, "func">;

const started = ({ rank, size }: Launch): string =>
  size ? `${size} ranks were started` : `This process was started as rank ${rank}`;

function loadShim(launch: Launch): Shim {
  const compiler = launch.compilers.find((name) => compilerVersion(name) !== undefined);
  const remedy = `Install MPI's development files (on Debian: libopenmpi-dev or libmpich-dev), load the cluster's MPI module, or set MPICC. ${TO_RUN_ALONE}`;
  if (!compiler) throw new InputError(`${started(launch)}, but there is no mpicc to connect the ranks. ${remedy}`);
  try {
    return loadLibrary(SHIM, compiler);
  } catch (error) {
    throw new InputError(`${started(launch)}, but the ranks cannot be connected: ${messageOf(error)}. ${remedy}`);
  }
}

/** MPI counts in a C int, which would wrap round in silence. */
function counted(bytes: number): number {
  if (bytes < 2 ** 31) return bytes;
  throw new RunError(
    `The ranks would exchange ${bytes} bytes at once, and MPI counts only up to 2 GiB. Use a grid with smaller layers, or --precision f32.`,
  );
}

export function joinWorld(launch: Launch, shim: Shim = loadShim(launch)): World {
  const counts = shim.func("void shim_counts(double, void *)");
  const gather = shim.func("void shim_gather(void *, int, void *, void *, void *)");
  const shift = shim.func("void shim_shift(void *, int, int, void *, int, int)");
  const place = new Int32Array(3);
  shim.func("void shim_start(void *)")(place);
  const [rank, size, allowsThreads] = place;
  if (size !== (launch.size ?? size) || launch.rank >= size) {
    throw new InputError(
      `${started(launch)}, but MPI sees ${size}. Set MPICC to the mpicc of the launcher's own MPI, or give srun --mpi=pmix. ${TO_RUN_ALONE}`,
    );
  }
  if (!allowsThreads) {
    throw new InputError(
      "This MPI does not allow MPI_THREAD_FUNNELED, and Node always has threads. Load an MPI that is built with thread support.",
    );
  }
  return {
    rank,
    size,
    allGather(data) {
      const [sizes, offsets] = [new Float64Array(size), new Int32Array(size + 1)];
      counts(data.length, sizes);
      for (let k = 0; k < size; k++) offsets[k + 1] = counted(offsets[k] + sizes[k]);
      const all = new Uint8Array(offsets[size] + 1);
      gather(data, data.length, all, Int32Array.from(sizes), offsets);
      return Array.from(sizes, (_, k) => all.slice(offsets[k], offsets[k + 1]));
    },
    shift: (send, to, receive, from) => shift(send, counted(send.length), to, receive, counted(receive.length), from),
    finish: shim.func("void shim_finish(void)"),
    abort: shim.func("void shim_abort(int)"),
  };
}
