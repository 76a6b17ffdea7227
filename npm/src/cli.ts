#!/usr/bin/env node
// The `trscheck` command: runs the executable, and ends as it does.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { constants } from "node:os";
import { binaryPath } from "./binary.js";

const BAD_USAGE = 2;
const KILLED = 128;

try {
  const child = spawn(binaryPath(), process.argv.slice(2), { stdio: "inherit" });
  // A terminal sends Ctrl-C to both processes, and the REPL outlives it.
  process.on("SIGINT", () => process.stdin.isTTY || child.kill("SIGINT"));
  for (const signal of ["SIGTERM", "SIGHUP"] as const) process.on(signal, () => child.kill(signal));
  await once(child, "exit");
  process.exitCode = child.signalCode
    ? KILLED + constants.signals[child.signalCode]
    : (child.exitCode ?? BAD_USAGE);
} catch (error) {
  console.error(`error: ${error instanceof Error ? error.message : error}`);
  process.exitCode = BAD_USAGE;
}
