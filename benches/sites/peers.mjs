// Scores `trscheck prune` against other pruners on real sites: what each removes, what it breaks,
// and how long it takes. See README.md.
import path from "node:path";
import {
  medianSeconds,
  readArguments,
  run,
  runBenchmark,
  showCount,
  showSeconds,
  startTable,
} from "./measure.mjs";
import { peer, trscheck } from "./pruners.mjs";
import { installSite, SITES } from "./real-sites.mjs";
import { readMatched, scorePruned } from "./selectors.mjs";

/** How many times faster than PurgeCSS `prune` must be. */
const LEAST_RATIO = 2;
const LEAST_MEAN_RATIO = 8;

/** The site's number of `pages`, and the score and `seconds` of trscheck and then of each peer. */
function measureSite(name, peers, { bin, runs }, scratch) {
  const root = path.join(scratch, name);
  const matched = readMatched(name);
  const sheets = Object.keys(matched).map((sheet) => path.join(root, sheet));
  if (sheets.length === 0) throw new Error(`${name} has no record: run observe.mjs ${name}`);
  const site = { ...installSite(name, root), sheets };
  const pruners = [trscheck(bin, site), ...peers.map((other) => peer(other, site))];
  // The round that is scored also warms the file cache.
  const scores = pruners.map(({ command, output }) => {
    run(command);
    return scorePruned(root, matched, output);
  });
  const commands = pruners.map(({ command }) => command);
  const times = medianSeconds(commands, runs);
  const results = scores.map((score, index) => ({ ...score, seconds: times[index] }));
  return { name, pages: site.pages.length, results };
}

function printScores(sites, peers) {
  const printRow = startTable(["Site", "Pages", "Selectors", "Unseen", "trscheck", ...peers]);
  const cell = ({ removed, broken }) =>
    showCount(removed) + (broken.length > 0 ? `, **${broken.length}**` : "");
  for (const { name, pages, results } of sites) {
    const counts = [pages, results[0].selectors, results[0].unseen];
    printRow([name, ...counts.map(showCount), ...results.map(cell)]);
  }
}

const geometricMean = (numbers) => numbers.reduce((a, b) => a * b) ** (1 / numbers.length);

/** How many times faster than a peer trscheck is on a site. */
const speedUp = ({ results }, peerIndex) => results[peerIndex + 1].seconds / results[0].seconds;

const meanSpeedUp = (sites, peerIndex) => geometricMean(sites.map((it) => speedUp(it, peerIndex)));

function printTimes(sites, peers) {
  const printRow = startTable(["Site", "trscheck", ...peers.flatMap((other) => [other, "Ratio"])]);
  for (const site of sites) {
    const [own, ...theirs] = site.results.map(({ seconds }) => showSeconds(seconds));
    const cells = theirs.flatMap((time, index) => [time, speedUp(site, index).toFixed(1)]);
    printRow([site.name, own, ...cells]);
  }
  const means = peers.flatMap((_, index) => ["", meanSpeedUp(sites, index).toFixed(1)]);
  printRow(["Geometric mean", "", ...means]);
}

await runBenchmark((scratch) => {
  const options = readArguments(Object.keys(SITES), { uncss: { type: "boolean" } });
  const peers = options.uncss ? ["PurgeCSS", "UnCSS"] : ["PurgeCSS"];
  const sites = options.names.map((name) => measureSite(name, peers, options, scratch));
  printScores(sites, peers);
  console.log();
  printTimes(sites, peers);

  const missed = sites.flatMap((site) => [
    ...site.results[0].broken.map((selector) => `keeping ${selector} on ${site.name}`),
    ...(speedUp(site, 0) < LEAST_RATIO
      ? [`${LEAST_RATIO} times PurgeCSS's speed on ${site.name}`]
      : []),
  ]);
  if (sites.length === Object.keys(SITES).length && meanSpeedUp(sites, 0) < LEAST_MEAN_RATIO) {
    missed.push(`${LEAST_MEAN_RATIO} times PurgeCSS's speed in geometric mean`);
  }
  return missed;
});
