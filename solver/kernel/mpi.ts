/** The system's own MPI, through a thin shim that mpicc builds on first use. Only the main thread calls it. */
import { availableParallelism, cpus } from "node:os";
import { InputError, messageOf } from "../errors.js";
import { compilerVersion, loadLibrary } from "./compiler.js";
import type { Ranks } from "./ranks.js";

const SHIM = `
#include <mpi.h>
void shim_start(int *place) {
  int provided;
  MPI_Init_thread(0, 0, MPI_THREAD_FUNNELED, &provided);
  MPI_Comm_rank(MPI_COMM_WORLD, &place[0]);
  MPI_Comm_size(MPI_COMM_WORLD, &place[1]);
}
void shim_counts(int own, int *all) { MPI_Allgather(&own, 1, MPI_INT, all, 1, MPI_INT, MPI_COMM_WORLD); }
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
  readonly size: number;
  /** The cores that this rank can call its own. */
  readonly cores: number;
  /** Names of the compiler wrapper, the likeliest first. */
  readonly compilers: readonly string[];
}

/** [size, rank, ranks on this node, Debian's name for the matching wrapper], for Open MPI, MPICH and Slurm. */
const LAUNCHERS = [
  ["OMPI_COMM_WORLD_SIZE", "OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_LOCAL_SIZE", "mpicc.openmpi"],
  ["PMI_SIZE", "PMI_RANK", "MPI_LOCALNRANKS", "mpicc.mpich"],
  ["SLURM_STEP_NUM_TASKS", "SLURM_PROCID", "SLURM_NTASKS_PER_NODE", "mpicc"],
];

/** Nothing unless a launcher has started several copies of this process. */
export function launchOf(env: NodeJS.ProcessEnv = process.env): Launch | undefined {
  const [size, rank, local, wrapper] = LAUNCHERS.find(([name]) => env[name] !== undefined) ?? [];
  if (!size || !(Number(env[size]) > 1)) return undefined;
  const isBound = availableParallelism() < cpus().length;
  const cores = Math.max(1, Math.floor(availableParallelism() / (isBound ? 1 : Number(env[local]) || 1)));
  const compilers = env.MPICC ? [env.MPICC] : env.SLURM_JOB_ID ? ["mpicc"] : [wrapper, "mpicc"];
  return { rank: Number(env[rank]), size: Number(env[size]), cores, compilers };
}

export interface World extends Ranks {
  finish(): void;
  /** Ends every rank at once. */
  abort(status: number): void;
}

function loadShim({ compilers, size }: Launch): ReturnType<typeof loadLibrary> {
  const compiler = compilers.find((name) => compilerVersion(name) !== undefined);
  const remedy =
    "Install MPI's development files (on Debian: libopenmpi-dev or libmpich-dev), load the cluster's MPI module, or set MPICC";
  if (!compiler) throw new InputError(`${size} ranks were started, but there is no mpicc to connect them. ${remedy}.`);
  try {
    return loadLibrary(SHIM, compiler);
  } catch (error) {
    throw new InputError(`${size} ranks were started, but they cannot be connected: ${messageOf(error)}. ${remedy}.`);
  }
}

export function joinWorld(launch: Launch): World {
  const shim = loadShim(launch);
  const counts = shim.func("void shim_counts(int, void *)");
  const gather = shim.func("void shim_gather(void *, int, void *, void *, void *)");
  const shift = shim.func("void shim_shift(void *, int, int, void *, int, int)");
  const place = new Int32Array(2);
  shim.func("void shim_start(void *)")(place);
  const [rank, size] = place;
  if (size !== launch.size) {
    throw new InputError(
      `${launch.size} ranks were started, but MPI sees ${size}. Set MPICC to the mpicc of the launcher's own MPI, or give srun --mpi=pmix.`,
    );
  }
  return {
    rank,
    size,
    allGather(data) {
      const [sizes, offsets] = [new Int32Array(size), new Int32Array(size + 1)];
      counts(data.length, sizes);
      for (let k = 0; k < size; k++) offsets[k + 1] = offsets[k] + sizes[k];
      const all = new Uint8Array(offsets[size] + 1);
      gather(data, data.length, all, sizes, offsets);
      return Array.from(sizes, (_, k) => all.slice(offsets[k], offsets[k + 1]));
    },
    shift: (send, to, receive, from) => shift(send, send.length, to, receive, receive.length, from),
    finish: shim.func("void shim_finish(void)"),
    abort: shim.func("void shim_abort(int)"),
  };
}
