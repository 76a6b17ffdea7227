// Runs generated pages in the browser and through `prune`, and compares the two.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { randomPage } from "./generate/page.mjs";
import { Observer } from "./observer.mjs";
import { prune, writeSite } from "./pruner.mjs";
import { shrink } from "./shrink.mjs";

/** Pages spend much of their time waiting for timers, so several run at once. */
const PAGES_AT_ONCE = 4;

const FAILURES_FOLDER = fileURLToPath(new URL("../failures", import.meta.url));

class Batch {
  totals = {
    pages: 0,
    statements: 0,
    threw: 0,
    selectors: 0,
    matched: 0,
    later: 0,
    described: 0,
    removed: 0,
  };
  /** Each has its `page`, and either the `rule` that was wrongly removed or `prune`'s `error`. */
  failures = [];

  constructor(binary, scratch, observer) {
    Object.assign(this, { binary, scratch, observer });
  }

  async test(seed) {
    const generated = randomPage(seed);
    const { rules, statements, threw } = await this.observer.observe(generated, { describe: true });
    const page = { ...generated, rules };
    const { removed = [], error } = await prune(this.binary, this.scratch, page);
    const count = (test) => rules.filter(test).length;
    const counts = {
      pages: 1,
      statements,
      threw,
      selectors: rules.length,
      matched: count((rule) => rule.matched),
      later: count((rule) => rule.matched === "later"),
      described: count((rule) => rule.described),
      removed: count((_, index) => removed[index]),
    };
    for (const key of Object.keys(counts)) this.totals[key] += counts[key];
    const wrong = rules.filter((rule, index) => rule.matched && removed[index]);
    const [rule] = wrong.sort((a, b) => a.before.length - b.before.length);
    if (error || rule) this.failures.push({ page, rule, error });
  }

  /** The failure's page, with only what it takes to fail. */
  async shrink({ page, rule, error }) {
    const pruned = (candidate) => prune(this.binary, this.scratch, candidate);
    if (error) return shrink(page, async (candidate) => (await pruned(candidate)).error);
    const isWrong = async (candidate, query) => {
      const index = candidate.rules.findIndex((other) => other.query === query);
      if (index < 0 || !(await pruned(candidate)).removed?.[index]) return false;
      return (await this.observer.observe(candidate, { describe: false })).rules[index].matched;
    };
    // The verdict can depend on the other selectors, as they decide which names matter.
    const alone = { ...page, rules: [rule] };
    const start = (await isWrong(alone, rule.query)) ? alone : page;
    return shrink(start, (candidate) => isWrong(candidate, rule.query));
  }
}

/**
 * Tests the pages of `count` seeds from `seed`. The first `shrunk` failures are shrunk, and each
 * is kept as a site in a folder of `keep`. Gives the `totals`, and the `failures` by seed.
 */
export async function runBatch({
  binary,
  seed,
  count,
  shrunk,
  keep = FAILURES_FOLDER,
  onPage = () => {},
}) {
  const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "trscheck-soundness-"));
  let observer;
  try {
    observer = await Observer.start(path.join(scratch, "served"));
    const batch = new Batch(binary, scratch, observer);
    let next = seed;
    const work = async () => {
      while (next < seed + count) {
        await batch.test(next++);
        onPage(batch);
      }
    };
    await Promise.all(Array.from({ length: PAGES_AT_ONCE }, work));

    const failures = batch.failures.sort((a, b) => a.page.seed - b.page.seed);
    for (const failure of failures.slice(0, shrunk)) {
      failure.folder = path.join(keep, `seed-${failure.page.seed}`);
      failure.files = writeSite(failure.folder, await batch.shrink(failure));
    }
    return { totals: batch.totals, failures };
  } finally {
    await observer?.close();
    fs.rmSync(scratch, { recursive: true, force: true });
  }
}

export function describeFailure({ page, rule, error, folder, files }) {
  const fault = error
    ? `prune failed: ${error.trim()}`
    : `removed, but matched ${rule.matched}: ${rule.query}`;
  if (!files) return `seed ${page.seed}: ${fault}`;
  const listing = Object.entries(files).map(([name, text]) => `--- ${name}\n${text.trimEnd()}`);
  return [`seed ${page.seed}: ${fault}`, `shrunk into ${folder}`, ...listing, ""].join("\n");
}

export function describeTotals({ totals, failures }) {
  const unmatched = totals.selectors - totals.matched;
  return [
    `${totals.pages} pages ran ${totals.statements} statements, of which ${totals.threw} threw`,
    `${totals.selectors} selectors, of which ${totals.described} were written from a changed document`,
    `${totals.matched} matched, ${totals.later} of them only after scripts; ${unmatched} never did`,
    `${totals.removed} removed`,
    `${failures.length} pages failed`,
  ].join("\n");
}
