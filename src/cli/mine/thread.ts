// The body of a thread that mines one job after another.
import { parentPort } from "node:worker_threads";
import { type Job, runJob } from "./jobs.ts";

parentPort?.on("message", (job: Job) => parentPort?.postMessage(runJob(job)));
