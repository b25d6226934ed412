/** The entry of a worker thread. */
import { workerData } from "node:worker_threads";
import { type Membership, serve } from "../kernel/threads.js";
import { createSchedule } from "../schedule.js";
import type { Domain } from "../state/domain.js";

const member: Membership<Domain> = workerData;
serve(await createSchedule(member.data, member.thread), member);
