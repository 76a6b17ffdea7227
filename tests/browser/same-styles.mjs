// Checks that Chromium computes the same styles with pruned and original stylesheets, at load and
// after each interaction that changes the page.
//
//   node same-styles.mjs ROOT [PAGE...] [--actions N] [-- FLAGS FOR PRUNE]
//
// Both sets of stylesheets are loaded into one page and switched within a single task, so timers
// and animations cannot make the two sides differ.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { findBinary, launchChromium, openPage, serveFolder } from "./harness.mjs";

const VIEWPORTS = [
  { width: 1280, height: 800 },
  { width: 400, height: 700 },
];
const DEFAULT_ACTIONS = 40;

/** Runs in the page. Gives the number of comparisons and the differences that they found. */
async function compareWhileExploring({ prunedOrigin, actions }) {
  const pause = (milliseconds) => new Promise((done) => setTimeout(done, milliseconds));
  const links = [...document.querySelectorAll("link[rel~=stylesheet i]")].filter(
    (link) => link.sheet && !link.sheet.disabled && link.href.startsWith(location.origin),
  );
  const twins = await Promise.all(
    links.map(async (link) => {
      const twin = link.cloneNode();
      for (const name of ["id", "integrity", "crossorigin"]) twin.removeAttribute(name);
      twin.href = link.href.replace(location.origin, prunedOrigin);
      link.after(twin);
      await new Promise((loaded, failed) => {
        twin.onload = loaded;
        twin.onerror = () => (twin.sheet ? loaded() : failed(new Error(`no ${twin.href}`)));
      });
      return twin;
    }),
  );
  const use = (isPruned) => {
    for (const link of links) link.sheet.disabled = isPruned;
    for (const twin of twins) twin.sheet.disabled = !isPruned;
    // A running transition would hide a difference behind its starting value.
    for (const running of document.getAnimations())
      if (running instanceof CSSTransition) running.finish();
  };
  const properties = [...getComputedStyle(document.documentElement)];
  const readStyles = () =>
    [...document.querySelectorAll("*")].flatMap((element) =>
      ["", "::before", "::after"].map((pseudo) => {
        const style = getComputedStyle(element, pseudo);
        const read = pseudo && style.content === "none" ? [] : properties;
        return { element, pseudo, values: read.map((name) => style.getPropertyValue(name)) };
      }),
    );
  const describe = (element) => [element.localName, ...element.classList].join(".");
  const result = { comparisons: 0, differences: new Set() };
  const compare = () => {
    // From a cached layout Chromium may give 0 for an `auto` margin, so both sides get a fresh one.
    use(true);
    document.documentElement.getBoundingClientRect();
    use(false);
    const original = readStyles();
    use(true);
    readStyles().forEach(({ element, pseudo, values }, at) => {
      const wanted = original[at].values;
      const differs = (_, index) =>
        values[index]?.replaceAll(prunedOrigin, location.origin) !== wanted[index];
      const name = properties.find(differs);
      if (name) result.differences.add(`${describe(element)}${pseudo}: ${name}`);
    });
    use(false);
    result.comparisons++;
  };

  // Comparing is slow, so it waits for an element unlike any seen before.
  const seen = new Set();
  const compareIfNew = () => {
    const count = seen.size;
    for (const element of document.querySelectorAll("*")) {
      const ancestors = [element.parentElement, element.parentElement?.parentElement].filter(
        Boolean,
      );
      seen.add(
        [...ancestors.map(describe), describe(element), element.getAttributeNames()].join(" "),
      );
    }
    if (seen.size > count) compare();
  };
  compareIfNew();
  scrollTo({ top: document.body.scrollHeight / 2, behavior: "instant" });
  await pause(100);
  compareIfNew();

  const clicks = new Map();
  const targets =
    "button,summary,input,textarea,label,a[href^='#'],a:not([href]),[onclick],[data-lightbox]";
  for (let action = 0; action < actions; action++) {
    const rank = (element) => (clicks.get(element) ?? 0) + (element.checkVisibility() ? 0 : 2);
    const [element] = [...document.querySelectorAll(targets)].sort((a, b) => rank(a) - rank(b));
    if (!element) break;
    clicks.set(element, (clicks.get(element) ?? 0) + 1);
    element.focus({ preventScroll: true });
    if (element.matches("textarea,input:not([type]),input[type=text]")) {
      element.value = "some text";
      for (const type of ["input", "change"])
        element.dispatchEvent(new Event(type, { bubbles: true }));
      const enter = { key: "Enter", keyCode: 13, which: 13, bubbles: true };
      for (const type of ["keydown", "keypress", "keyup"])
        element.dispatchEvent(new KeyboardEvent(type, enter));
    }
    for (const type of ["mouseover", "mousedown", "mouseup", "click", "dblclick"])
      element.dispatchEvent(
        new MouseEvent(type, { bubbles: true, cancelable: true, view: window }),
      );
    await pause(30);
    compareIfNew();
  }
  return { ...result, differences: [...result.differences], sheets: links.length };
}

/** Compares `pages` of the site at `root` with the stylesheets in the folder `pruned`. */
export async function compareStyles(browser, { root, pruned, pages, actions = DEFAULT_ACTIONS }) {
  const [site, twin] = await Promise.all([serveFolder(root), serveFolder(pruned)]);
  const results = [];
  try {
    for (const name of pages)
      for (const viewport of VIEWPORTS) {
        const page = await openPage(browser, { viewport });
        let isLoaded = false;
        await page.route("**/*", (route) => {
          const request = route.request();
          const jquery = /^https:\/\/code\.jquery\.com\/jquery-(\d)/.exec(request.url());
          if (jquery) {
            const copy = new URL(
              `node_modules/jquery-${jquery[1]}/dist/jquery.js`,
              import.meta.url,
            );
            return route.fulfill({ path: fileURLToPath(copy) });
          }
          if (isLoaded && request.isNavigationRequest()) return route.fulfill({ status: 204 });
          // Each side would load its fonts at its own pace, and so lay text out differently.
          return request.resourceType() === "font" ? route.abort() : route.fallback();
        });
        await page.goto(site.url + name);
        isLoaded = true;
        const prunedOrigin = new URL(twin.url).origin;
        results.push({
          name,
          width: viewport.width,
          ...(await page.evaluate(compareWhileExploring, { prunedOrigin, actions })),
        });
        await page.close();
      }
  } finally {
    await Promise.all([site.close(), twin.close()]);
  }
  return results;
}

/** Prunes into a new temporary folder, which the caller removes. */
export function pruneSite(root, pages, flags = []) {
  const out = fs.mkdtempSync(path.join(os.tmpdir(), "trscheck-pruned-"));
  const inputs = pages.map((page) => path.join(root, page));
  execFileSync(findBinary(), [
    "prune",
    ...inputs,
    "--root",
    root,
    "--out-dir",
    out,
    "--quiet",
    ...flags,
  ]);
  return out;
}

async function main() {
  const split = process.argv.includes("--") ? process.argv.indexOf("--") : process.argv.length;
  const options = { actions: { type: "string", default: String(DEFAULT_ACTIONS) } };
  const { values, positionals } = parseArgs({
    args: process.argv.slice(2, split),
    options,
    allowPositionals: true,
  });
  const [root, ...named] = positionals;
  if (!root)
    throw new Error("usage: same-styles.mjs ROOT [PAGE...] [--actions N] [-- FLAGS FOR PRUNE]");
  const pages = named.length
    ? named
    : fs.readdirSync(root).filter((name) => /\.html?$/i.test(name));
  const pruned = pruneSite(root, pages, process.argv.slice(split + 1));
  const browser = await launchChromium();
  try {
    for (const result of await compareStyles(browser, {
      root,
      pruned,
      pages,
      actions: Number(values.actions),
    })) {
      const { name, width, sheets, comparisons, differences } = result;
      console.log(
        `${name} at ${width}px: ${sheets} stylesheets, ${comparisons} comparisons, ${differences.length} differences`,
      );
      for (const difference of differences.slice(0, 10)) console.log(`  ${difference}`);
      if (differences.length) process.exitCode = 1;
    }
  } finally {
    await browser.close();
    fs.rmSync(pruned, { recursive: true });
  }
}

if (process.argv[1] === fileURLToPath(import.meta.url)) await main();
