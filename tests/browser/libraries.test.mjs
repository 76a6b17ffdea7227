// The small sites in `libraries/` use real libraries. Chromium proves each rule's label, `--live`
// or `--dead`, and `prune` must keep exactly the live ones.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { after, before, describe, test } from "node:test";
import { findBinary, launchChromium, openPage, serveFolder } from "./harness.mjs";

const HERE = import.meta.dirname;

/** A step clicks an element, and may then wait for one that shows that the click has worked. */
const HTMX = { folder: "htmx", steps: [["#load"], ["#more", ".detail"], ["#about", ".story"]] };

/** `vendor` is copied from node_modules into the site's folder of that name. */
const SITES = {
  "htmx-2": { ...HTMX, vendor: ["htmx-2/dist/htmx.min.js"] },
  "htmx-4": { ...HTMX, vendor: ["htmx.org/dist/htmx.min.js"] },
  turbo: {
    vendor: ["@hotwired/turbo/dist/turbo.es2017-umd.js"],
    steps: [
      ["#edit", ".editor"],
      ["#stream", ".entry"],
      ["#next", ".years"],
    ],
  },
  alpine: { vendor: ["alpinejs/dist/cdn.min.js"], steps: [["#show"], ["#pull"]] },
  "petite-vue": {
    vendor: ["petite-vue/dist/petite-vue.iife.js"],
    steps: [["#raise"], ["#finish"]],
  },
  vue: {
    vendor: ["vue/dist/vue.global.prod.js"],
    steps: [["#toggle", ".chip:not(.fold-enter-active)"], ["#toggle"]],
  },
  marked: { vendor: ["marked/lib/marked.umd.js"], steps: [["h3"], ["#recipe"]] },
  "svg-inject": { vendor: ["@iconfu/svg-inject/dist/svg-inject.min.js"], steps: [["#weather"]] },
  lit: {
    vendor: ["lit", "lit-html", "lit-element", "@lit/reactive-element"],
    steps: [["#finish"]],
  },
};

const PATIENCE_MS = 30_000;

function labelled(css, label) {
  return [...css.matchAll(new RegExp(`^(.+) \\{ --${label}:`, "gm"))].map(
    ([, selector]) => selector,
  );
}

function writeSite(root, folder, vendor) {
  fs.cpSync(path.join(HERE, "libraries", folder), root, { recursive: true });
  for (const source of vendor) {
    const copy = path.join(root, "vendor", path.basename(source));
    fs.cpSync(path.join(HERE, "node_modules", source), copy, { recursive: true });
  }
}

/** Runs in the page before its scripts, and gathers in `matched` the selectors that ever match. */
function watch(selectors) {
  const roots = [document];
  const observer = new MutationObserver(() => {
    const matches = (selector) => roots.some((root) => root.querySelector(selector));
    selectors.filter(matches).forEach((selector) => window.matched.add(selector));
  });
  const observe = (root) =>
    observer.observe(root, { subtree: true, childList: true, attributes: true });
  const { attachShadow } = Element.prototype;
  Element.prototype.attachShadow = function (options) {
    roots.push(attachShadow.call(this, options));
    observe(roots.at(-1));
    return roots.at(-1);
  };
  window.matched = new Set();
  observe(document);
}

async function matchedInChromium(root, steps, live, dead) {
  const [server, page] = await Promise.all([serveFolder(root), openPage(browser)]);
  try {
    page.setDefaultTimeout(PATIENCE_MS);
    await page.addInitScript(watch, [...live, ...dead]);
    await page.goto(`${server.url}index.html`, { waitUntil: "networkidle" });
    for (const [control, result] of steps) {
      await page.click(control);
      if (result) await page.waitForSelector(result, { state: "attached" });
    }
    // If the wait runs out, the caller's comparison names what is missing.
    const hasAll = (wanted) => wanted.every((selector) => window.matched.has(selector));
    await page.waitForFunction(hasAll, live).catch(() => {});
    return await page.evaluate(() => [...window.matched]);
  } finally {
    await Promise.all([page.close(), server.close()]);
  }
}

let scratch, browser;

before(async () => {
  scratch = fs.mkdtempSync(path.join(os.tmpdir(), "trscheck-libraries-"));
  browser = await launchChromium();
});

after(async () => {
  await browser?.close();
  fs.rmSync(scratch, { recursive: true });
});

for (const [name, { folder = name, vendor, steps }] of Object.entries(SITES)) {
  describe(name, () => {
    const css = fs.readFileSync(path.join(HERE, "libraries", folder, "style.css"), "utf8");
    const [live, dead] = [labelled(css, "live"), labelled(css, "dead")];
    let root;
    before(() => {
      root = path.join(scratch, name);
      writeSite(root, folder, vendor);
    });

    test("Chromium matches the live selectors and no dead one", async () => {
      assert.ok(live.length > 0 && dead.length > 0);
      assert.deepEqual((await matchedInChromium(root, steps, live, dead)).sort(), live.toSorted());
    });

    for (const [given, ...flags] of [["."], ["index.html"], [".", "--effort", "0"]]) {
      test(`prune ${[given, ...flags].join(" ")} keeps just the live selectors`, () => {
        const out = fs.mkdtempSync(path.join(scratch, "out-"));
        execFileSync(findBinary(), ["prune", given, "--out-dir", out, ...flags], { cwd: root });
        const pruned = fs.readFileSync(path.join(out, "style.css"), "utf8");
        const lost = live.filter((selector) => !labelled(pruned, "live").includes(selector));
        // Without copies of functions, only the live selectors are promised.
        const keptDead = flags.includes("--effort") ? [] : labelled(pruned, "dead");
        assert.deepEqual({ lost, keptDead }, { lost: [], keptDead: [] });
      });
    }
  });
}
