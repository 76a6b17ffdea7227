// Proves the labels of tests/translator/cases: Chromium matches each live selector at some time,
// and never a dead one.
import assert from "node:assert/strict";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { after, before, describe, test } from "node:test";
import { PROJECT_ROOT, launchChromium, openPage, serveFolder } from "./harness.mjs";

const CASES = path.join(PROJECT_ROOT, "tests/translator/cases");
const MODULES = path.join(PROJECT_ROOT, "tests/browser/node_modules");
const JQUERY_URL = /https:\/\/code\.jquery\.com\/jquery-(\d)[\w.]*\.js/g;
const JQUERY_MAJORS = [1, 2, 3, 4];

/** Splits text at the lines that start with the marker, into [title, body] pairs. */
function sections(text, marker) {
  const parts = text.split(new RegExp(`^${marker} `, "m")).slice(1);
  return parts.map((part) => [part.split("\n", 1)[0].trim(), part.slice(part.indexOf("\n") + 1)]);
}

function readCases(topic) {
  const lines = (text = "") => text.split("\n").filter((line) => line.trim());
  return sections(fs.readFileSync(path.join(CASES, topic), "utf8"), "===").map(([name, body]) => {
    const { live, dead, flags, ...files } = Object.fromEntries(sections(body, "---"));
    return { name, files, live: lines(live), dead: lines(dead) };
  });
}

function writeSite(folder, files) {
  for (const [name, text] of Object.entries(files)) {
    const file = path.join(folder, name);
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(file, text.replace(JQUERY_URL, "/jquery-$1.js"));
  }
  fs.writeFileSync(path.join(folder, "case.css"), "");
  fs.appendFileSync(path.join(folder, "index.html"), '<link rel="stylesheet" href="case.css">');
}

/** Runs in the page before its scripts. Defines `exercise`, which gives the selectors that matched. */
function watch(selectors) {
  const matched = new Set();
  const look = () => {
    for (const selector of selectors) if (document.querySelector(selector)) matched.add(selector);
  };
  const everything = { subtree: true, childList: true, attributes: true, characterData: true };
  new MutationObserver(look).observe(document, everything);

  const pause = () => new Promise((resume) => setTimeout(resume, 20));
  const use = (element) => {
    const fire = (event) => (element.dispatchEvent(event), look());
    fire(new MouseEvent("mouseover", { bubbles: true }));
    fire(new MouseEvent("mouseenter"));
    element.focus?.();
    if (element.matches("input, select, textarea")) {
      for (const type of ["input", "change"]) fire(new Event(type, { bubbles: true }));
    }
    fire(new MouseEvent("click", { bubbles: true, cancelable: true }));
  };
  window.exercise = async (live) => {
    // Two rounds reach what the first click made; more are only for a slow request or timer.
    const waiting = () => live.some((selector) => !matched.has(selector));
    for (let round = 0; round < 2 || (round < 50 && waiting()); round++) {
      await pause();
      if (round < 4) document.querySelectorAll("body *").forEach(use);
      await pause();
      look();
    }
    return [...matched];
  };
}

let root, server, browser;

before(async () => {
  root = fs.mkdtempSync(path.join(os.tmpdir(), "trscheck-cases-"));
  for (const major of JQUERY_MAJORS) {
    const library = path.join(MODULES, `jquery-${major}/dist/jquery.min.js`);
    fs.copyFileSync(library, path.join(root, `jquery-${major}.js`));
  }
  [server, browser] = await Promise.all([serveFolder(root), launchChromium()]);
});

after(async () => {
  await Promise.all([browser?.close(), server?.close()]);
  fs.rmSync(root, { recursive: true });
});

for (const topic of fs.readdirSync(CASES)) {
  describe(topic, () => {
    // One tab serves a whole topic, since opening one costs more than running a case.
    let page;
    before(async () => {
      page = await openPage(browser);
      await page.goto(`${server.url}jquery-1.js`); // window.name survives only within an origin
      await page.addInitScript(`if (window === top && name) (${watch})(JSON.parse(name))`);
    });
    after(() => page.close());

    for (const { name, files, live, dead } of readCases(topic)) {
      test(name, async () => {
        const folder = fs.mkdtempSync(path.join(root, "site-"));
        writeSite(folder, files);
        await page.evaluate((list) => (window.name = JSON.stringify(list)), [...live, ...dead]);
        await page.goto(`${server.url}${path.basename(folder)}/index.html`);
        const matched = await page.evaluate((wanted) => window.exercise(wanted), live);
        assert.deepEqual(matched.sort(), [...live].sort());
      });
    }
  });
}
