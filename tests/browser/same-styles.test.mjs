// Pruning the example sites changes no computed style.
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import test, { after } from "node:test";
import { PROJECT_ROOT, launchChromium } from "./harness.mjs";
import { compareStyles, pruneSite } from "./same-styles.mjs";

const EXAMPLES = path.join(PROJECT_ROOT, "examples", "sites");
const pages = ["index.html"];
const browser = await launchChromium();
after(() => browser.close());

function prune(context, root) {
  const pruned = pruneSite(root, pages, ["--keyframes", "--font-face"]);
  context.after(() => fs.rmSync(pruned, { recursive: true }));
  return pruned;
}

for (const entry of fs
  .readdirSync(EXAMPLES, { withFileTypes: true })
  .filter((it) => it.isDirectory()))
  test(`${entry.name} looks the same once pruned`, async (context) => {
    const root = path.join(EXAMPLES, entry.name);
    const pruned = prune(context, root);
    const size = (folder) => fs.statSync(path.join(folder, "style.css")).size;
    assert.ok(size(pruned) < size(root), "nothing was pruned");
    for (const { sheets, comparisons, differences } of await compareStyles(browser, {
      root,
      pruned,
      pages,
      actions: 20,
    })) {
      assert.ok(sheets > 0 && comparisons > 1, "no interaction changed the page");
      assert.deepEqual(differences, []);
    }
  });

test("losing a rule that only a click needs is noticed", async (context) => {
  const root = path.join(EXAMPLES, "form");
  const pruned = prune(context, root);
  const sheet = path.join(pruned, "style.css");
  fs.writeFileSync(sheet, fs.readFileSync(sheet, "utf8").replace(".guest .remove", ".nothing"));
  const differences = async (actions) =>
    (await compareStyles(browser, { root, pruned, pages, actions })).flatMap(
      (result) => result.differences,
    );
  assert.deepEqual(await differences(0), []);
  assert.match((await differences(5)).join("\n"), /^button\.remove: /m);
});
