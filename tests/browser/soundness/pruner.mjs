// The checker's side of the test: which rules `trscheck prune` removes.
import { execFile } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { promisify } from "node:util";
import * as render from "./render.mjs";

const TIMEOUT_MS = 60_000;

/** The flags of each effort that is tested. */
export const EFFORTS = { default: [], 0: ["--effort", "0"] };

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

/** Calls `use` with a new folder inside `scratch`, which lasts until it is done. */
export async function inFolder(scratch, use) {
  const folder = fs.mkdtempSync(path.join(scratch, "prune-"));
  try {
    return await use(folder);
  } finally {
    fs.rmSync(folder, { recursive: true });
  }
}

/** Gives `removed`, with a Boolean for each rule, or an `error` if the command failed. */
export function prune({ binary, scratch, effort }, site, rules) {
  return inFolder(scratch, async (out) => {
    const args = ["prune", path.join(site, render.PAGE_FILE), "--root", site, "--out-dir", out];
    try {
      await promisify(execFile)(binary, [...args, ...EFFORTS[effort]], { timeout: TIMEOUT_MS });
      const pruned = fs.readFileSync(path.join(out, render.STYLESHEET_FILE), "utf8");
      return { removed: rules.map((_, index) => !pruned.includes(render.ruleMark(index))) };
    } catch (error) {
      const late = `no answer in ${TIMEOUT_MS / 1000} s`;
      return { error: error.killed ? late : error.stderr || error.message };
    }
  });
}
