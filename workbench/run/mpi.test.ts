import { beforeEach, expect, test } from "vitest";
import { replaceInFs } from "../testing.fixture.js";
import { joinWorld, launchOf } from "./mpi.js";

/** Process 100 has a terminal, and process 200 a pipe. */
const INPUTS = { "/proc/100/fd/0": "/dev/pts/3", "/proc/200/fd/0": "pipe:[7]" };
beforeEach(() => replaceInFs("readlinkSync", () => (path) => INPUTS[path] ?? expect.fail()));

const TASK = { SLURM_JOB_ID: "5", SLURM_STEP_NUM_TASKS: "4", SLURM_PROCID: "0" };
const SHELL = { ...TASK, SLURM_PTY_PORT: "4000", SLURM_TASK_PID: "100" };

test.each([
  ["the shell of srun --pty", SHELL],
  ["that shell, with srun's PMI", { ...SHELL, PMI_SIZE: "4", PMI_RANK: "0", PMIX_RANK: "0" }],
  ["that shell, where its process cannot be seen", { ...SHELL, SLURM_TASK_PID: "300" }],
  ["a user who says so", { ...TASK, DARCYLAB_MPI: "0" }],
  ["one task under PMIx", { ...TASK, SLURM_STEP_NUM_TASKS: "1", PMIX_RANK: "0" }],
])("%s is no launch", (_, env) => expect(launchOf(env)).toBeUndefined());

test.each([
  ["srun", TASK, 0, 4],
  ["srun from that shell", { ...SHELL, SLURM_TASK_PID: "200" }, 0, 4],
  ["srun --pty of this very process", { ...SHELL, SLURM_TASK_PID: `${process.pid}` }, 0, 4],
  ["mpirun from that shell", { ...SHELL, OMPI_COMM_WORLD_SIZE: "2", OMPI_COMM_WORLD_RANK: "1" }, 1, 2],
  ["PMIx alone", { PMIX_RANK: "3" }, 3, undefined],
  ["PMI alone", { PMI_RANK: "0" }, 0, undefined],
  ["PALS alone", { PALS_RANKID: "2" }, 2, undefined],
])("%s is a launch", (_, env, rank, size) => expect(launchOf(env)).toMatchObject({ rank, size }));

/** An MPI that answers with this rank, size and thread support, and whose ranks each bring 1 GiB. */
const mpi = (...place) => ({
  func: (signature) =>
    ({ start: (into) => into.set(place), counts: (_, all) => all.fill(2 ** 30) })[/shim_(\w+)/.exec(signature)[1]],
});

test("ranks that MPI does not connect, or an MPI without threads, are refused", () => {
  expect(joinWorld(launchOf({ PMIX_RANK: "2" }), mpi(2, 3, 1))).toMatchObject({ rank: 2, size: 3 });
  expect(() => joinWorld(launchOf({ PMIX_RANK: "2" }), mpi(0, 1, 1))).toThrow(/as rank 2, but MPI sees 1/);
  expect(() => joinWorld(launchOf(TASK), mpi(0, 1, 1))).toThrow(/4 ranks were started.*DARCYLAB_MPI=0/);
  expect(() => joinWorld(launchOf(TASK), mpi(0, 4, 0))).toThrow(/MPI_THREAD_FUNNELED/);
});

test("a message that MPI cannot count is refused", () => {
  const world = joinWorld(launchOf({ PMIX_RANK: "0" }), mpi(0, 2, 1));
  expect(() => world.allGather(new Uint8Array(1))).toThrow(/2147483648 bytes/);
  expect(() => world.shift({ length: 2 ** 31 }, 1, new Uint8Array(1), 1)).toThrow(/up to 2 GiB/);
});

test("launchers are told by their variables, and one without mpicc gets a remedy", () => {
  expect(launchOf({})).toBeUndefined();
  expect(launchOf({ OMPI_COMM_WORLD_SIZE: "1" })).toBeUndefined();
  expect(launchOf({ SLURM_JOB_ID: "5", SLURM_NTASKS: "4" })).toBeUndefined();
  expect(launchOf({ PMI_SIZE: "3", PMI_RANK: "2" })).toMatchObject({
    rank: 2,
    size: 3,
    compilers: ["mpicc.mpich", "mpicc"],
  });
  expect(() => joinWorld(launchOf({ PMI_SIZE: "2", PMI_RANK: "0", MPICC: "no-such-mpicc" }))).toThrow(
    /no mpicc.*libopenmpi-dev/,
  );
});
