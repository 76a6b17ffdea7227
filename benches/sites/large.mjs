// Measures `trscheck prune` on two real sites made large. See README.md.
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import {
  installPackages,
  medianSeconds,
  peakBytes,
  readArguments,
  runBenchmark,
  showCount,
  showSeconds,
  startTable,
} from "./measure.mjs";
import { peer, trscheck } from "./pruners.mjs";
import { installSite } from "./real-sites.mjs";
import { RECIPES } from "./recipes.mjs";
import { readMatched, scorePruned } from "./selectors.mjs";

const MIB = 2 ** 20;
const COPIED_PAGES = 1000;
const MOST_BYTES_FOR_PAGES = 300 * MIB;
const BUNDLE_GROWTH = 10;
const MOST_BUNDLE_RATIO = 12;

/** Copies the guide, each time with other headings, ids and links to them. */
function copyPages(site) {
  const guide = fs.readFileSync(path.join(site.root, "guide/index.html"), "utf8");
  const headings = [...guide.matchAll(/<h\d id="([^"]+)">([^<]+)/g)];
  if (headings.length === 0) throw new Error("the guide has no headings to vary");
  for (let copy = 1; copy <= COPIED_PAGES; copy++) {
    let html = guide;
    for (const [, id, text] of headings) {
      html = html
        .replace(new RegExp(`(?<=id="|href="#)${id}(?=")`, "g"), `${id}-${copy}`)
        .replace(new RegExp(`(?<=>\\s*)${text}(?=\\s*<)`, "g"), `${text} ${copy}`);
    }
    const page = path.join(site.root, `guide-${copy}/index.html`);
    fs.mkdirSync(path.dirname(page));
    fs.writeFileSync(page, html);
    site.pages.push(page);
  }
}

/** Links copies of the application into its bundle, each with a class prefix of its own. */
function growBundle({ root, pages }) {
  installPackages(RECIPES);
  const { buildSync } = createRequire(path.join(RECIPES, "package.json"))("esbuild");
  const entry = path.join(
    root,
    /<script[^>]* src="([^"]+)"/.exec(fs.readFileSync(pages[0], "utf8"))[1],
  );
  const code = fs.readFileSync(entry, "utf8");
  const copies = Array.from({ length: BUNDLE_GROWTH }, (_, copy) => {
    const file = `${entry}-${copy}.mjs`;
    fs.writeFileSync(file, copy === 0 ? code : code.replaceAll("bp6", `copy${copy}`));
    return file;
  });
  // The lazy chunks stay apart, and import from the first copy.
  const link = (file, copy) =>
    `${copy === 0 ? "export * from" : "import"} ${JSON.stringify(file)};`;
  buildSync({
    stdin: { contents: copies.map(link).join("\n"), resolveDir: root },
    external: ["*.js"],
    outfile: entry,
    format: "esm",
    bundle: true,
    minify: true,
    logLevel: "error",
  });
  copies.forEach((file) => fs.rmSync(file));
  if (fs.statSync(entry).size < 0.9 * BUNDLE_GROWTH * code.length) {
    throw new Error("the bundler merged the copies");
  }
}

/** Prints a row for the site, as `enlarge` leaves it. Gives trscheck's costs, and PurgeCSS's time. */
function measure({ bin, runs, scratch, printRow }, label, name, enlarge = () => {}) {
  const site = installSite(name, path.join(fs.mkdtempSync(path.join(scratch, "site-")), name));
  enlarge(site);
  const pruners = [trscheck(bin, site), peer("PurgeCSS", site)];
  const commands = pruners.map(({ command }) => command);
  const [bytes, peerBytes] = commands.map(peakBytes);
  const { removed, broken } = scorePruned(site.root, readMatched(name), pruners[0].output);
  const [seconds, peerSeconds] = medianSeconds(commands, runs);
  const costs = (time, memory) => [showSeconds(time), `${Math.round(memory / MIB)} MiB`];
  printRow([label, showCount(removed), ...costs(seconds, bytes), ...costs(peerSeconds, peerBytes)]);
  const missed = broken.map((selector) => `keeping ${selector} with ${label}`);
  return { seconds, bytes, peerSeconds, missed };
}

/** Each gives the targets that it missed. */
const BENCHMARKS = {
  pages(setting) {
    const label = `${showCount(COPIED_PAGES)} more pages`;
    const { seconds, bytes, peerSeconds, missed } = measure(
      setting,
      label,
      "mkdocs-material",
      copyPages,
    );
    if (seconds > peerSeconds) missed.push(`${label} in PurgeCSS's time`);
    if (bytes > MOST_BYTES_FOR_PAGES)
      missed.push(`${label} within ${MOST_BYTES_FOR_PAGES / MIB} MiB`);
    return missed;
  },

  bundle(setting) {
    const label = `${BUNDLE_GROWTH} times the bundle`;
    const usual = measure(setting, "The usual bundle", "react-blueprint");
    const grown = measure(setting, label, "react-blueprint", growBundle);
    const tooCostly = Object.entries({ seconds: "time", bytes: "memory" })
      .filter(([cost]) => grown[cost] > MOST_BUNDLE_RATIO * usual[cost])
      .map(([, cost]) => `${label} in ${MOST_BUNDLE_RATIO} times the ${cost}`);
    return [...usual.missed, ...grown.missed, ...tooCostly];
  },
};

await runBenchmark((scratch) => {
  const options = readArguments(Object.keys(BENCHMARKS));
  const printRow = startTable([
    "Site".padEnd(19),
    "Removed",
    "trscheck",
    "Memory",
    "PurgeCSS",
    "Memory",
  ]);
  return options.names.flatMap((name) => BENCHMARKS[name]({ ...options, scratch, printRow }));
});
