// The harness serves its folder and nothing above it.
import assert from "node:assert/strict";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import test from "node:test";
import { launchChromium, openPage, serveFolder } from "./harness.mjs";

test("Chromium reads the served folder, and nothing above it", async (context) => {
  const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "trscheck-harness-"));
  context.after(() => fs.rmSync(scratch, { recursive: true }));
  fs.mkdirSync(path.join(scratch, "site"));
  fs.writeFileSync(path.join(scratch, "site", "index.html"), "<title>Served</title>");
  fs.writeFileSync(path.join(scratch, "private.txt"), "private");
  const server = await serveFolder(path.join(scratch, "site"));
  context.after(server.close);
  const browser = await launchChromium();
  context.after(() => browser.close());

  const page = await openPage(browser);
  await page.goto(server.url);
  assert.equal(await page.title(), "Served");
  assert.equal(await page.evaluate(async () => (await fetch("..%2Fprivate.txt")).status), 404);
});
