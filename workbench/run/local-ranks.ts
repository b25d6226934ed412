/** Starts ranks on this machine, for the study and the benchmark of MPI. They talk through shared memory and loopback only. */
import { spawnSync } from "node:child_process";
import { RunError } from "../../solver/errors.js";
import { compilerVersion } from "./compiler-version.js";

const LOCAL = {
  OMPI_ALLOW_RUN_AS_ROOT: "1",
  OMPI_ALLOW_RUN_AS_ROOT_CONFIRM: "1",
  OMPI_MCA_rmaps_base_oversubscribe: "1",
  PRTE_MCA_rmaps_default_mapping_policy: ":oversubscribe",
  OMPI_MCA_pml: "ob1",
  OMPI_MCA_btl: "^tcp,openib,ofi,uct",
  OMPI_MCA_oob_tcp_if_include: "127.0.0.0/8",
  UCX_TLS: "self,sm",
};

const launcher = (): string => process.env.MPIRUN || "mpirun";

export function hasMpi(): boolean {
  return (
    spawnSync(launcher(), ["--version"]).status === 0 && compilerVersion(process.env.MPICC || "mpicc") !== undefined
  );
}

/** The command and environment that run Node with these arguments on so many ranks. */
export function localRanks(
  count: number,
  args: readonly string[],
): { command: string; args: string[]; env: NodeJS.ProcessEnv } {
  // There may be more ranks than cores, so a rank must yield while it waits.
  return {
    command: launcher(),
    args: ["-n", `${count}`, process.execPath, ...args],
    env: { ...process.env, ...LOCAL, OMPI_MCA_mpi_yield_when_idle: "1" },
  };
}

/** Returns what the ranks print. */
export function runOnRanks(count: number, nodeArgs: readonly string[]): string {
  const { command, args, env } = localRanks(count, nodeArgs);
  const { status, stdout, stderr } = spawnSync(command, args, {
    env,
    encoding: "utf8",
    stdio: ["ignore", "pipe", "pipe"],
    timeout: 600_000,
  });
  if (status === 0) return stdout;
  throw new RunError(`${command} -n ${count} failed: ${stderr.trim().slice(0, 1000)}`);
}
