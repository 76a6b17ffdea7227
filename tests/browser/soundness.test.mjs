// A quick batch of generated pages. `node soundness/run.mjs` runs as many as you like.
import assert from "node:assert/strict";
import test from "node:test";
import { findBinary } from "./harness.mjs";
import { runBatch } from "./soundness/batch.mjs";
import { describeFailure, describeTotals } from "./soundness/tally.mjs";

test("prune keeps every selector that Chromium matches", async (context) => {
  const result = await runBatch({ binary: findBinary(), seed: 1, count: 150, shrunk: 1 });
  context.diagnostic(describeTotals(result).replaceAll("\n", "; "));
  assert.ok(result.failures.length === 0, result.failures.map(describeFailure).join("\n"));

  // Keeping everything would pass too, as would scripts that never ran.
  const { selectors, later } = result.totals;
  const removed = Math.min(...result.removed.values());
  assert.ok(later > selectors / 10, "too few selectors matched only after scripts");
  assert.ok(removed > selectors / 10, "too few selectors were removed");
});
