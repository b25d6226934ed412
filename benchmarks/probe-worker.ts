/** The entry of a thread of the bandwidth probe. */
import { workerData } from "node:worker_threads";
import { type Membership, serve } from "../solver/kernel/threads.js";
import { type ProbeData, probeJobs } from "./probe.js";

const member: Membership<ProbeData> = workerData;
serve(await probeJobs(member.data), member);
