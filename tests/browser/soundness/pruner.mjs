// The checker's side of the test: which rules `trscheck prune` removes.
import { execFile } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { promisify } from "node:util";
import * as render from "./render.mjs";

const TIMEOUT_MS = 60_000;

/** Writes the page as a site that stands alone. Gives its files, but for jQuery. */
export function writeSite(folder, page) {
  const files = {
    ...render.renderSite(page),
    [render.STYLESHEET_FILE]: render.renderStylesheet(page.rules),
  };
  render.writeFiles(folder, files);
  if (page.jquery > 0) {
    fs.copyFileSync(
      render.jquerySource(page.jquery),
      path.join(folder, render.jqueryFile(page.jquery)),
    );
  }
  return files;
}

/** Gives `removed`, with a Boolean for each rule, or an `error` if the command failed. */
export async function prune(binary, scratch, page) {
  const folder = fs.mkdtempSync(path.join(scratch, "prune-"));
  const [site, out] = [path.join(folder, "site"), path.join(folder, "out")];
  writeSite(site, page);
  const args = ["prune", path.join(site, render.PAGE_FILE), "--root", site, "--out-dir", out];
  try {
    await promisify(execFile)(binary, args, { timeout: TIMEOUT_MS });
    const pruned = fs.readFileSync(path.join(out, render.STYLESHEET_FILE), "utf8");
    return { removed: page.rules.map((_, index) => !pruned.includes(render.ruleMark(index))) };
  } catch (error) {
    return {
      error: error.killed ? `no answer in ${TIMEOUT_MS / 1000} s` : error.stderr || error.message,
    };
  } finally {
    fs.rmSync(folder, { recursive: true });
  }
}
