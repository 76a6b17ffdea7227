#!/usr/bin/env node
// Looks for a selector that Chromium matches and `trscheck prune` removes.
import path from "node:path";
import { parseArgs } from "node:util";
import { findBinary } from "../harness.mjs";
import { runBatch, scoreSaved } from "./batch.mjs";
import { EFFORTS } from "./pruner.mjs";
import { describeFailure, describeTotals } from "./tally.mjs";

const USAGE = `Usage: node soundness/run.mjs [OPTIONS]
  --seed N     the first page's seed; the next page has the next (default 1)
  --count N    how many pages to test (default 200, or all that were saved)
  --bin FILE   the trscheck binary (default $TRSCHECK_BIN, or Cargo's newest build)
  --effort E   test only this effort: default, 0, or none to observe and not prune
  --save DIR   keep each site, and what Chromium matched on it, in this folder
  --saved DIR  test the pages kept there, without Chromium and without shrinking
  --shrink N   how many failures to shrink, print and keep (default 3)
  --keep DIR   where to keep them (default tests/browser/failures)`;

const PROGRESS_EVERY = 250;

function readEfforts(effort) {
  if (effort === undefined) return Object.keys(EFFORTS);
  if (effort === "none") return [];
  if (!Object.hasOwn(EFFORTS, effort)) throw new Error("--effort must be default, 0 or none");
  return [effort];
}

function readOptions() {
  const names = ["seed", "count", "bin", "effort", "save", "saved", "shrink", "keep"];
  const { values } = parseArgs({
    options: Object.fromEntries(names.map((name) => [name, { type: "string" }])),
  });
  const whole = (name, fallback) => {
    if (values[name] === undefined) return fallback;
    if (!/^\d+$/.test(values[name])) throw new Error(`--${name} must be a whole number`);
    return Number(values[name]);
  };
  if (values.save && values.saved) throw new Error("give --save or --saved, not both");
  const efforts = readEfforts(values.effort);
  return {
    seed: whole("seed", 1),
    count: whole("count", values.saved ? Infinity : 200),
    shrunk: whole("shrink", 3),
    efforts,
    keep: values.keep,
    save: values.save && path.resolve(values.save),
    saved: values.saved && path.resolve(values.saved),
    binary: efforts.length > 0 ? findBinary(values.bin) : undefined,
  };
}

function showProgress({ totals, failures }) {
  if (totals.pages % PROGRESS_EVERY === 0)
    console.error(`${totals.pages} pages, ${failures.length} failures`);
}

let options;
try {
  options = readOptions();
} catch (error) {
  console.error(`error: ${error.message}\n${USAGE}`);
  process.exit(2);
}
try {
  const tally = await (options.saved ? scoreSaved : runBatch)({ ...options, onPage: showProgress });
  for (const failure of tally.failures) console.log(describeFailure(failure));
  console.log(describeTotals(tally));
  process.exitCode = tally.failures.length > 0 ? 1 : 0;
} catch (error) {
  console.error(`error: ${error.message}`);
  process.exitCode = 2;
}
