// Runs many generated pages: in the browser and through `prune`, or from saved observations.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { randomPage } from "./generate/page.mjs";
import { Observer } from "./observer.mjs";
import { EFFORTS, inFolder, prune, writeSite } from "./pruner.mjs";
import { shrink } from "./shrink.mjs";
import { Tally } from "./tally.mjs";

/** Pages spend much of their time waiting for timers, so several run at once. */
const PAGES_AT_ONCE = 4;

const FAILURES_FOLDER = fileURLToPath(new URL("../failures", import.meta.url));

const siteFolder = (folder, seed) => path.join(folder, `seed-${seed}`);

/** Beside the site and not in it, where a pruner might read it. */
const observationFile = (folder, seed) => `${siteFolder(folder, seed)}.json`;

const seedsFrom = (seed, count) => Array.from({ length: count }, (_, index) => seed + index);

async function forEachSeed(seeds, atOnce, visit) {
  const queue = seeds.values();
  const work = async () => {
    for (const seed of queue) await visit(seed);
  };
  await Promise.all(Array.from({ length: atOnce }, work));
}

/** The failure's page, with only what it takes to fail. */
function shrinkFailure(tools, observer, { seed, effort, rules, rule, error }) {
  const page = { ...randomPage(seed), rules };
  const pruned = (candidate) =>
    inFolder(tools.scratch, (site) => {
      writeSite(site, candidate);
      return prune({ ...tools, effort }, site, candidate.rules);
    });
  if (error) return shrink(page, async (candidate) => (await pruned(candidate)).error);
  const isWrong = async (candidate) => {
    const index = candidate.rules.findIndex((other) => other.query === rule.query);
    if (index < 0 || !(await pruned(candidate)).removed?.[index]) return false;
    return (await observer.observe(candidate, { describe: false })).rules[index].matched;
  };
  // The verdict can depend on the other selectors, as they decide which names matter.
  const alone = { ...page, rules: [rule] };
  return isWrong(alone).then((fails) => shrink(fails ? alone : page, isWrong));
}

/**
 * Tests the pages of `count` seeds from `seed`, each observed once and pruned at all `efforts`.
 * With `save`, the sites and their observations stay in that folder. The first `shrunk` failures
 * are shrunk, and each is kept as a site in a folder of `keep`. Gives a `Tally`.
 */
export function runBatch({
  binary,
  seed,
  count,
  shrunk,
  save,
  efforts = Object.keys(EFFORTS),
  keep = FAILURES_FOLDER,
  onPage = () => {},
}) {
  return inFolder(os.tmpdir(), async (scratch) => {
    const tools = { binary, scratch };
    const tally = new Tally(efforts);
    const observer = await Observer.start(path.join(scratch, "served"));
    try {
      await forEachSeed(seedsFrom(seed, count), PAGES_AT_ONCE, async (next) => {
        const page = randomPage(next);
        const observation = { seed: next, ...(await observer.observe(page, { describe: true })) };
        const site = siteFolder(save ?? scratch, next);
        writeSite(site, { ...page, rules: observation.rules });
        if (save) fs.writeFileSync(observationFile(save, next), JSON.stringify(observation));
        await tally.add(tools, site, observation);
        if (!save) fs.rmSync(site, { recursive: true });
        onPage(tally);
      });
      for (const failure of tally.failures.slice(0, shrunk)) {
        failure.folder = `${siteFolder(keep, failure.seed)}-effort-${failure.effort}`;
        failure.files = writeSite(failure.folder, await shrinkFailure(tools, observer, failure));
      }
      return tally;
    } finally {
      await observer.close();
    }
  });
}

/** Tests the pages that were saved in the folder `saved`, with no browser. Gives a `Tally`. */
export function scoreSaved({
  binary,
  saved,
  seed = 0,
  count = Infinity,
  efforts = Object.keys(EFFORTS),
  onPage = () => {},
}) {
  const seeds = fs
    .readdirSync(saved)
    .map((name) => Number(/^seed-(\d+)\.json$/.exec(name)?.[1]))
    .filter((found) => found >= seed && found < seed + count)
    .sort((a, b) => a - b);
  if (seeds.length === 0) throw new Error(`${saved} has no observations of these seeds`);
  return inFolder(os.tmpdir(), async (scratch) => {
    const tally = new Tally(efforts);
    await forEachSeed(seeds, os.availableParallelism(), async (next) => {
      const observation = JSON.parse(fs.readFileSync(observationFile(saved, next), "utf8"));
      await tally.add({ binary, scratch }, siteFolder(saved, next), observation);
      onPage(tally);
    });
    return tally;
  });
}
