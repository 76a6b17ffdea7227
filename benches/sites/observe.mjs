// Drives Chromium over the sites, and records the selectors that it matches. See README.md.
import fs from "node:fs";
import path from "node:path";
import { parseArgs } from "node:util";
import { watchSelectors, workControls } from "./in-page.mjs";
import { chooseNames, HERE, installPackages, runBenchmark } from "./measure.mjs";
import { installSite, SITES } from "./real-sites.mjs";
import { browserTest, readMatched, readSelectors, writeMatched } from "./selectors.mjs";

installPackages(path.join(HERE, "../../tests/browser"));
const { launchChromium, openPage, serveFolder } = await import("../../tests/browser/harness.mjs");

const VIEWPORTS = [
  { width: 1366, height: 768 },
  { width: 390, height: 740 },
];
const ACTIONS_PER_VISIT = 70;

/** Adds to `matched` what one visit to each page finds at each width. */
async function observeSite(browser, name, root, matched) {
  const site = installSite(name, root);
  const tests = site.sheets.map((file) => [
    path.relative(root, file),
    readSelectors(fs.readFileSync(file, "utf8")).map(browserTest),
  ]);
  const unmatched = ([sheet, all]) => {
    const known = new Set(matched[sheet]);
    return [sheet, all.filter(({ text }) => !known.has(text))];
  };
  const server = await serveFolder(root);
  try {
    for (const file of site.pages) {
      for (const viewport of VIEWPORTS) {
        const page = await openPage(browser, { viewport });
        await page.addInitScript(watchSelectors, Object.fromEntries(tests.map(unmatched)));
        await page.goto(server.url + path.relative(root, file));
        const work = { actions: ACTIONS_PER_VISIT, typed: SITES[name].typed ?? "new" };
        for (const [sheet, texts] of Object.entries(await page.evaluate(workControls, work))) {
          matched[sheet] = [...(matched[sheet] ?? []), ...texts];
        }
        await page.close();
      }
    }
  } finally {
    await server.close();
  }
}

await runBenchmark(async (scratch) => {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: { afresh: { type: "boolean" } },
  });
  const names = chooseNames(Object.keys(SITES), positionals);
  const browser = await launchChromium();
  try {
    for (const name of names) {
      const matched = values.afresh ? {} : readMatched(name);
      await observeSite(browser, name, path.join(scratch, name), matched);
      writeMatched(name, matched);
      console.log(`${name}: ${Object.values(readMatched(name)).flat().length} selectors matched`);
    }
  } finally {
    await browser.close();
  }
  return [];
});
