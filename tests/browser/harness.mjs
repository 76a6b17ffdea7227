// What every browser test needs: the binary, a folder served on loopback, and a Chromium that
// can reach nothing else.
import fs from "node:fs";
import http from "node:http";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";

export const PROJECT_ROOT = fileURLToPath(new URL("../..", import.meta.url));

const LOOPBACK = "127.0.0.1";
const CHROMIUM_NAMES = ["chromium", "chromium-browser", "google-chrome"];
const CHROMIUM_FLAGS = [
  "--disable-gpu",
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  `--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE ${LOOPBACK}`,
];
const CONTENT_TYPES = {
  ".css": "text/css",
  ".html": "text/html",
  ".js": "text/javascript",
  ".json": "application/json",
  ".mjs": "text/javascript",
  ".svg": "image/svg+xml",
};

const isFile = (file) => fs.existsSync(file) && fs.statSync(file).isFile();

/** The `trscheck` binary: the one given, else $TRSCHECK_BIN, else Cargo's newest build. */
export function findBinary(given = process.env.TRSCHECK_BIN) {
  if (given) {
    if (!isFile(given)) throw new Error(`there is no binary at ${given}`);
    return path.resolve(given);
  }
  const target = process.env.CARGO_TARGET_DIR ?? path.join(PROJECT_ROOT, "target");
  const name = process.platform === "win32" ? "trscheck.exe" : "trscheck";
  const builds = ["release", "debug"].map((profile) => path.resolve(target, profile, name));
  const [newest] = builds
    .filter(isFile)
    .sort((a, b) => fs.statSync(b).mtime - fs.statSync(a).mtime);
  if (!newest) throw new Error("trscheck is not built: run `cargo build`, or set TRSCHECK_BIN");
  return newest;
}

function findChromium() {
  if (process.env.CHROMIUM) return process.env.CHROMIUM;
  const folders = (process.env.PATH ?? "").split(path.delimiter);
  const places = CHROMIUM_NAMES.flatMap((name) => folders.map((folder) => path.join(folder, name)));
  const found = places.find(isFile);
  if (!found) throw new Error("Chromium is not on PATH: install it, or set CHROMIUM to its path");
  return found;
}

/** Starts a headless Chromium in which no host but loopback resolves. */
export function launchChromium() {
  return chromium.launch({ executablePath: findChromium(), args: CHROMIUM_FLAGS });
}

/** Opens a page in a context of its own, and aborts its requests to anywhere but loopback. */
export async function openPage(browser, contextOptions = {}) {
  const page = await browser.newPage(contextOptions);
  const isOutside = (url) => url.protocol !== "file:" && url.hostname !== LOOPBACK;
  await page.context().route(isOutside, (route) => route.abort());
  return page;
}

/** The file that a request names, or nothing if it is missing or outside the folder. */
function fileFor(folder, requestUrl) {
  let file;
  try {
    file = path.join(folder, decodeURIComponent(new URL(requestUrl, "http://host").pathname));
  } catch {
    return undefined;
  }
  const inside = (candidate) => candidate.startsWith(folder + path.sep);
  return [file, path.join(file, "index.html")].filter(inside).find(isFile);
}

/** Serves a folder on a free loopback port. Gives its `url`, with a final slash, and `close`. */
export async function serveFolder(folder) {
  const server = http.createServer((request, response) => {
    const file = fileFor(path.resolve(folder), request.url);
    if (!file) return response.writeHead(404).end();
    const type = CONTENT_TYPES[path.extname(file).toLowerCase()] ?? "application/octet-stream";
    response.writeHead(200, { "content-type": type }).end(fs.readFileSync(file));
  });
  await new Promise((listening) => server.listen(0, LOOPBACK, listening));
  const close = () => {
    server.closeAllConnections();
    return new Promise((closed) => server.close(closed));
  };
  return { url: `http://${LOOPBACK}:${server.address().port}/`, close };
}
