// The browser's side of the test: which selectors match at some moment of a page's life.
import fs from "node:fs";
import path from "node:path";
import { launchChromium, serveFolder } from "../harness.mjs";
import { plainRule } from "./generate/selectors.mjs";
import {
  JQUERY_VERSIONS,
  jqueryFile,
  jquerySource,
  PAGE_FILE,
  renderSite,
  writeFiles,
} from "./render.mjs";

const SLOW_CODE = /import\(|\.load\(|requestAnimationFrame|javascript:/;

const PATIENCE_MS = 120_000;

/** The pages share one thread, so a script that never ends stops them all. */
function inTime(promise, message) {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(new Error(message)), PATIENCE_MS);
    promise.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}

export class Observer {
  #folder;
  #server;
  #browser;
  #driver;
  #visits = 0;

  /** Serves `folder`, which it fills. */
  static async start(folder) {
    const observer = new Observer();
    observer.#folder = folder;
    for (const source of ["driver", "random.mjs"]) {
      fs.cpSync(new URL(source, import.meta.url), path.join(folder, source), { recursive: true });
    }
    for (const version of JQUERY_VERSIONS) {
      fs.copyFileSync(jquerySource(version), path.join(folder, jqueryFile(version)));
    }
    observer.#browser = await launchChromium();
    observer.#server = await serveFolder(folder);
    // Not `openPage`: intercepting requests is slow. No outside host resolves in any case.
    observer.#driver = await observer.#browser.newPage();
    await observer.#driver.goto(`${observer.#server.url}driver/`);
    return observer;
  }

  /**
   * Runs the page. Gives its `rules`, each with `matched`: "at load", "later" or nothing.
   * With `describe`, rules written from the changing document follow the page's own.
   */
  async observe(page, { describe }) {
    const name = `page-${this.#visits++}`;
    const files = renderSite(page, { probed: true });
    writeFiles(path.join(this.#folder, name), files);
    const observed = this.#driver.evaluate((request) => window.observe(request), {
      url: `/${name}/${PAGE_FILE}`,
      queries: page.rules.map((rule) => rule.query),
      seed: describe ? page.seed : undefined,
      slow: Object.values(files).some((text) => SLOW_CODE.test(text)),
    });
    const seen = await inTime(observed, `the page of seed ${page.seed}, or one beside it, hangs`);
    fs.rmSync(path.join(this.#folder, name), { recursive: true });
    const when = ({ query }) =>
      (seen.atLoad.includes(query) && "at load") || (seen.later.includes(query) && "later");
    const rules = [
      ...page.rules.map((rule) => ({ ...rule, matched: when(rule) })),
      ...seen.described.map((query) => ({
        ...plainRule(query),
        matched: "later",
        described: true,
      })),
    ];
    return { rules, statements: seen.statements, threw: seen.threw };
  }

  async close() {
    await this.#browser.close();
    await this.#server.close();
  }
}
