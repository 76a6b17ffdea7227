#!/usr/bin/env node
// Looks for a selector that Chromium matches and `trscheck prune` removes.
import { parseArgs } from "node:util";
import { findBinary } from "../harness.mjs";
import { describeFailure, describeTotals, runBatch } from "./batch.mjs";

const USAGE = `Usage: node soundness/run.mjs [OPTIONS]
  --seed N     the first page's seed; the next page has the next (default 1)
  --count N    how many pages to test (default 200)
  --bin FILE   the trscheck binary (default $TRSCHECK_BIN, or Cargo's newest build)
  --shrink N   how many failures to shrink, print and keep (default 3)
  --keep DIR   where to keep them (default tests/browser/failures)`;

const PROGRESS_EVERY = 250;

function readOptions() {
  const option = (fallback) => ({ type: "string", ...(fallback && { default: fallback }) });
  const { values } = parseArgs({
    options: {
      seed: option("1"),
      count: option("200"),
      bin: option(),
      shrink: option("3"),
      keep: option(),
    },
  });
  const whole = (name) => {
    if (!/^\d+$/.test(values[name])) throw new Error(`--${name} must be a whole number`);
    return Number(values[name]);
  };
  const [seed, count, shrunk] = ["seed", "count", "shrink"].map(whole);
  return { seed, count, shrunk, keep: values.keep, binary: findBinary(values.bin) };
}

function showProgress({ totals, failures }) {
  if (totals.pages % PROGRESS_EVERY === 0)
    console.error(`${totals.pages} pages, ${failures.length} failed`);
}

let options;
try {
  options = readOptions();
} catch (error) {
  console.error(`error: ${error.message}\n${USAGE}`);
  process.exit(2);
}
const result = await runBatch({ ...options, onPage: showProgress });
for (const failure of result.failures) console.log(describeFailure(failure));
console.log(describeTotals(result));
process.exitCode = result.failures.length > 0 ? 1 : 0;
