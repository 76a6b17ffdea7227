// Times `trscheck prune` against other pruners on real sites. See README.md.
import fs from "node:fs";
import path from "node:path";
import {
  HERE,
  medianSeconds,
  readArguments,
  run,
  runBenchmark,
  showSeconds,
  startTable,
} from "./measure.mjs";
import { SITES, installSite } from "./real-sites.mjs";

/** How many times faster than PurgeCSS `prune` must be. */
const LEAST_RATIO = 2;
const LEAST_MEAN_RATIO = 8;

function installPeers() {
  if (fs.existsSync(path.join(HERE, "node_modules/.package-lock.json"))) return;
  console.error("installing the peers");
  run(["npm", "ci", "--ignore-scripts"], { cwd: HERE });
}

/** The median seconds of trscheck, then of each peer. */
function timeSite(name, peers, { bin, runs }, scratch) {
  const root = path.join(scratch, name);
  const site = installSite(name, root);
  fs.writeFileSync(`${root}.json`, JSON.stringify(site));
  const out = `${root}-pruned`;
  const peerScript = path.join(HERE, "peer.mjs");
  const commands = [
    [bin, "prune", ...site.pages, "--root", root, "--out-dir", out],
    ...peers.map((peer) => [process.execPath, peerScript, peer, `${root}.json`, `${root}.css`]),
  ];
  // The first round warms the file cache.
  commands.forEach((command) => run(command));
  const unwritten = site.sheets.find((sheet) => !fs.existsSync(sheet.replace(root, out)));
  if (unwritten) throw new Error(`prune did not write ${unwritten}`);
  return medianSeconds(commands, runs);
}

const geometricMean = (numbers) => numbers.reduce((a, b) => a * b) ** (1 / numbers.length);

runBenchmark((scratch) => {
  const options = readArguments(Object.keys(SITES), { uncss: { type: "boolean" } });
  const peers = options.uncss ? ["PurgeCSS", "UnCSS"] : ["PurgeCSS"];
  installPeers();

  const printRow = startTable(["Site", "trscheck", ...peers.flatMap((peer) => [peer, "Ratio"])]);
  const missed = [];
  const ratiosBySite = options.names.map((name) => {
    const [own, ...theirs] = timeSite(name, peers, options, scratch);
    const ratios = theirs.map((seconds) => seconds / own);
    const cells = theirs.flatMap((seconds, peer) => [
      showSeconds(seconds),
      ratios[peer].toFixed(1),
    ]);
    printRow([name, showSeconds(own), ...cells]);
    if (ratios[0] < LEAST_RATIO) missed.push(`${LEAST_RATIO} times PurgeCSS's speed on ${name}`);
    return ratios;
  });
  const means = peers.map((_, peer) => geometricMean(ratiosBySite.map((ratios) => ratios[peer])));
  printRow(["Geometric mean", "", ...means.flatMap((mean) => ["", mean.toFixed(1)])]);
  if (options.names.length === Object.keys(SITES).length && means[0] < LEAST_MEAN_RATIO) {
    missed.push(`${LEAST_MEAN_RATIO} times PurgeCSS's speed in geometric mean`);
  }
  return missed;
});
